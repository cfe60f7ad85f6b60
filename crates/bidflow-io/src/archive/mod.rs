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

pub(crate) use self::choice::any_could_be_meant;
use self::members::Archive;
#[cfg(feature = "workbooks")]
pub(crate) use self::workbook::{Sheet, Sheets};
use crate::error::quoted;
use crate::options::Options;
use crate::{Document, Error};

pub(crate) enum Unzipped {
    #[cfg(feature = "workbooks")]
    Sheets(Sheets),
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
        if is_xlsx { xlsx::read(&mut archive, bytes, options) } else { ods::read(&mut archive, bytes.len(), options) }
            .map(Unzipped::Sheets)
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
        match &choice::candidates(&names, &mut |_| Ok(true), options)?[..] {
            &[only] => archive.member(&names[only]).map(Unzipped::Member),
            several => Err(any_could_be_meant(several.iter().map(|&member| &names[member]))),
        }
    }
}

/// Whether a member is one that macOS or Windows keeps in a folder for itself.
fn is_from_the_system(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let is_known = [".DS_Store", "Thumbs.db", "desktop.ini"].iter().any(|known| known.eq_ignore_ascii_case(name));
    is_known || name.starts_with("._") || path.starts_with("__MACOSX")
}
