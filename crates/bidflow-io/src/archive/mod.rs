//! Zip archives: workbooks, NumPy's `.npz`, and single packed files.

mod choice;
mod members;
mod npz;
#[cfg(feature = "workbooks")]
mod ods;
#[cfg(feature = "workbooks")]
mod workbook;
#[cfg(feature = "workbooks")]
mod xlsx;

use self::choice::choose;
use self::members::Archive;
#[cfg(feature = "workbooks")]
use self::workbook::Sheet;
use crate::error::quoted;
use crate::options::Options;
use crate::{Document, Error};

pub(crate) enum Unzipped {
    #[cfg(feature = "workbooks")]
    Sheet(Sheet),
    Sparse(Box<Document>),
    /// The bytes of a file that may be of any other format.
    Member(Vec<u8>),
}

pub(crate) fn open(bytes: &[u8], options: &Options) -> Result<Unzipped, Error> {
    let mut archive = Archive::new(bytes)?;
    let is_xlsx = archive.has("xl/workbook.xml");
    if is_xlsx || (archive.has("content.xml") && archive.has("mimetype")) {
        #[cfg(not(feature = "workbooks"))]
        return Err(Error::lacks_feature("workbooks"));
        #[cfg(feature = "workbooks")]
        if is_xlsx { xlsx::read(bytes, options) } else { ods::read(&mut archive, bytes.len(), options) }
            .map(Unzipped::Sheet)
    } else if archive.has("format.npy") && archive.has("shape.npy") {
        let mut document = npz::read_sparse(&mut archive, options)?;
        if let Some(sheet) = &options.sheet {
            document
                .reading
                .warns(format_args!("it holds one sparse array, so --sheet {} chose nothing", quoted(sheet)));
        }
        Ok(Unzipped::Sparse(document.into()))
    } else {
        let names: Vec<String> = archive.files().filter(|name| !is_from_the_system(name)).collect();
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
