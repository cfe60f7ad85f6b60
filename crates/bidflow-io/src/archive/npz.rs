//! SciPy's sparse arrays, as `save_npz` writes them.

use bidflow_graph::{InputError, MAX_ARCS, MAX_NODES};

use super::members::Archive;
use crate::arcs::ArcList;
use crate::number::{Value, forbidden};
use crate::options::Options;
use crate::{Document, Error, Numeric, coordinates, npy};

fn array(archive: &mut Archive<'_>, name: &str) -> Result<Numeric<Vec<i64>, Vec<f64>>, Error> {
    let bytes = archive.member(&format!("{name}.npy"))?;
    let read = npy::read(Box::new(&bytes[..]), bytes.len() as u64, true);
    read.map(|matrix| matrix.by_rows()).map_err(|error| Error::whole(format_args!("its array '{name}': {error}")))
}

/// An array of whole numbers from zero up to `most`.
fn indices(archive: &mut Archive<'_>, name: &str, most: usize) -> Result<Vec<u32>, Error> {
    let fault = || Error::whole(format_args!("its array '{name}' has a number that is no index up to {most}"));
    let Numeric::Integer(values) = array(archive, name)? else { return Err(fault()) };
    values
        .into_iter()
        .map(|value| u32::try_from(value).ok().filter(|&index| index as usize <= most).ok_or_else(fault))
        .collect()
}

/// Each entry's line, from where the lines start.
fn expanded(starts: &[u32], lines: usize, entries: usize) -> Result<Vec<u32>, Error> {
    if starts.len() != lines + 1 || starts[0] != 0 || !starts.is_sorted() || starts[lines] as usize != entries {
        return Err(Error::whole("its array 'indptr' does not fit its shape and its data"));
    }
    Ok(starts
        .windows(2)
        .zip(0..)
        .flat_map(|(range, line)| std::iter::repeat_n(line, (range[1] - range[0]) as usize))
        .collect())
}

pub(super) fn read_sparse(archive: &mut Archive<'_>, options: &Options) -> Result<Document, Error> {
    // The name is the array's last letters, as bytes or as wide characters.
    let format: Vec<u8> = archive.member("format.npy")?.into_iter().filter(|&byte| byte != 0).collect();
    let format = format.last_chunk().filter(|name| [b"csr", b"csc", b"coo"].contains(name)).ok_or_else(|| {
        Error::whole("only CSR, CSC and COO arrays are read, since the others pad with zeros: save it after tocsr()")
    })?;
    let [rows, cols] = indices(archive, "shape", MAX_NODES)?[..] else {
        return Err(Error::whole("the sparse array does not have 2 dimensions"));
    };
    let (rows, cols) = (rows as usize, cols as usize);
    let data: Vec<Value> = match array(archive, "data")? {
        Numeric::Integer(values) => values.into_iter().map(Value::Integer).collect(),
        Numeric::Real(values) => values.into_iter().map(Value::Real).collect(),
    };
    InputError::check_size("entries", data.len(), MAX_ARCS).map_err(Error::whole)?;
    let mut get = |name: &str| indices(archive, name, MAX_ARCS);
    let (tails, heads) = match format {
        b"csr" => (expanded(&get("indptr")?, rows, data.len())?, get("indices")?),
        b"csc" => (get("indices")?, expanded(&get("indptr")?, cols, data.len())?),
        _ => match get("coords") {
            Ok(mut both) => (both.drain(..both.len() / 2).collect(), both),
            Err(_) => (get("row")?, get("col")?),
        },
    };
    if [(&tails, rows), (&heads, cols)]
        .iter()
        .any(|(list, count)| list.len() != data.len() || list.iter().any(|&index| index as usize >= *count))
    {
        return Err(Error::whole("its indices do not fit its shape and its data"));
    }
    let mut list = ArcList { tails, heads, ..ArcList::default() };
    for (entry, value) in data.into_iter().enumerate() {
        if !value.real().is_finite() && value.real() != forbidden(options.maximize) {
            return Err(Error::whole(format_args!(
                "the entry at row {}, column {} is {}",
                list.tails[entry] + 1,
                list.heads[entry] + 1,
                value.real()
            )));
        }
        list.cost.push(value, 0);
    }
    coordinates::document(list, rows, cols, options)
}
