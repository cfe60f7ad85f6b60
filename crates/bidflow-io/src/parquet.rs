//! A Parquet file, as the text of a table.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ::parquet::file::reader::{FileReader, SerializedFileReader};
use ::parquet::record::Field;
use bytes::Bytes;

use crate::Error;
use crate::number::Value;
use crate::stream::MAX_TABLE_BYTES;
use crate::table::quote;
use crate::unpack::check_growth;

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::whole(format_args!("the Parquet file cannot be read: {error}"))
}

/// Split by tabs, with the columns' names on the first line.
pub(crate) fn text(bytes: Vec<u8>) -> Result<String, Error> {
    // The crate asserts some of what a sound file guarantees.
    catch_unwind(AssertUnwindSafe(|| read(bytes.into()))).unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn read(bytes: Bytes) -> Result<String, Error> {
    let packed = bytes.len() as u64;
    let file = SerializedFileReader::new(bytes).map_err(damaged)?;
    let columns = file.metadata().row_groups().iter().flat_map(|group| group.columns());
    check_growth(packed, columns.map(|column| column.uncompressed_size() as u64).fold(0, u64::saturating_add))?;
    let fields = file.metadata().file_metadata().schema().get_fields();
    if fields.is_empty() || fields.iter().any(|field| field.is_group()) {
        return Err(damaged("it must have plain columns, with no lists or structures"));
    }
    // That is what pandas calls an index without a name.
    let heading = |name: &str| quote(if name.starts_with("__index_level_") { "index" } else { name });
    let mut text = fields.iter().map(|field| heading(field.name())).collect::<Vec<_>>().join("\t") + "\n";
    for row in file.get_row_iter(None).map_err(damaged)? {
        text += &row.map_err(damaged)?.get_column_iter().map(|(_, field)| cell(field)).collect::<Vec<_>>().join("\t");
        text.push('\n');
        check_growth(packed, text.len() as u64)?;
        if text.len() >= MAX_TABLE_BYTES {
            return Err(Error::whole("the table is larger than the limit of 4 GiB"));
        }
    }
    Ok(text)
}

fn cell(field: &Field) -> String {
    match field {
        Field::Null => String::new(),
        Field::Str(text) => quote(text),
        Field::Double(value) => Value::text_of(*value),
        Field::Float(value) => Value::text_of((*value).into()),
        other => other.to_string(),
    }
}
