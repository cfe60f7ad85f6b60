//! Zip archives: workbooks, NumPy's `.npz`, and single packed files.

mod choice;
mod npz;
mod ods;
mod workbook;
mod xlsx;

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use self::choice::choose;
use self::workbook::Sheet;
use crate::error::quoted;
use crate::options::Options;
use crate::stream::MAX_TABLE_BYTES;
use crate::unpack::check_growth;
use crate::{Document, Error};

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";
/// How Excel's old and its encrypted workbooks begin.
pub(crate) const COMPOUND_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

pub(crate) enum Unzipped {
    Sheet(Sheet),
    Sparse(Box<Document>),
    /// The bytes of a file that may be of any other format.
    Member(Vec<u8>),
}

struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::whole(format_args!("the archive cannot be read: {error}"))
}

impl<'a> Archive<'a> {
    /// Checks that the members together keep to the limits, and to the sizes that they declare.
    fn new(bytes: &'a [u8]) -> Result<Self, Error> {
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

    fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    fn member(&mut self, name: &str) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.0
            .by_name(name)
            .map_err(|_| damaged(format_args!("it lacks {}", quoted(name))))?
            .read_to_end(&mut bytes)
            .map_err(damaged)?;
        Ok(bytes)
    }
}

pub(crate) fn open(bytes: &[u8], options: &Options) -> Result<Unzipped, Error> {
    let mut archive = Archive::new(bytes)?;
    if archive.has("xl/workbook.xml") {
        xlsx::read(bytes, options).map(Unzipped::Sheet)
    } else if archive.has("content.xml") && archive.has("mimetype") {
        ods::read(&mut archive, bytes.len(), options).map(Unzipped::Sheet)
    } else if archive.has("format.npy") && archive.has("shape.npy") {
        let mut document = npz::read_sparse(&mut archive, options)?;
        if let Some(sheet) = &options.sheet {
            document
                .reading
                .warns(format_args!("it holds one sparse array, so --sheet {} chose nothing", quoted(sheet)));
        }
        Ok(Unzipped::Sparse(document.into()))
    } else {
        let files = archive.0.file_names().flatten().filter(|name| !name.ends_with('/') && !is_from_the_system(name));
        let names: Vec<String> = files.map(|name| name.into()).collect();
        let chosen = choose(&names, &mut |_| Ok(true), options)?;
        archive.member(&names[chosen]).map(Unzipped::Member)
    }
}

/// Whether a member is one that macOS or Windows keeps in a folder for itself.
fn is_from_the_system(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let is_known = [".DS_Store", "Thumbs.db", "desktop.ini"].iter().any(|known| known.eq_ignore_ascii_case(name));
    is_known || name.starts_with("._") || path.starts_with("__MACOSX")
}
