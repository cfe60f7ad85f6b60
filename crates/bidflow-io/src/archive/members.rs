//! The members of a zip archive, none of which can be read before all have kept to the limits on size.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::Error;
use crate::error::quoted;
use crate::stream::MAX_TABLE_BYTES;
use crate::unpack::check_growth;

pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::whole(format_args!("the archive cannot be read: {error}"))
}

impl<'a> Archive<'a> {
    /// Checks that the members together keep to the limits, and to the sizes that they declare.
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut total = 0u64;
        for index in 0..zip.len() {
            let member = zip.by_index(index).map_err(damaged)?;
            let declared = member.size();
            total = total.saturating_add(declared);
            check_growth(bytes.len() as u64, total)?;
            if total > MAX_TABLE_BYTES as u64 {
                return Err(Error::whole("the archive unpacks to more than the limit of 4 GiB"));
            } else if io::copy(&mut member.take(declared + 1), &mut io::sink()).map_err(damaged)? != declared {
                return Err(damaged("a member has another size than it declares"));
            }
        }
        Ok(Self(zip))
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    /// The names of the members that are not folders.
    pub(super) fn files(&self) -> impl Iterator<Item = String> {
        self.0.file_names().flatten().filter(|name| !name.ends_with('/')).map(|name| name.into())
    }

    pub(super) fn member(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.0
            .by_name(name)
            .map_err(|_| damaged(format_args!("it lacks {}", quoted(name))))?
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
        Ok(bytes)
    }
}
