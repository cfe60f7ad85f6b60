//! A sheet of choices, as an assignment in which an option costs its rank.

use std::collections::HashMap;

use bidflow_graph::SparseMatrix;

use super::arcs::plain;
use crate::error::quoted;
use crate::names::Register;
use crate::options::Options;
use crate::table::candidates::Choices;
use crate::table::cells::{Class, Row, class};
use crate::table::companion;
use crate::{Content, Document, Error, Names, Numeric, Reading};

pub(crate) fn choices(sheet: &Choices<'_>, options: &Options, reading: Reading) -> Result<Document, Error> {
    if options.maximize {
        return Err(Error::whole(
            "a first choice has the least rank, so --maximize does not apply to a sheet of choices",
        ));
    }
    let (mut rows, mut row) = (sheet.data.clone(), Row::default());
    let (mut people, mut offered, mut entries) = (Vec::new(), Register::default(), Vec::new());
    // People type their choices, so `art` is `Art`.
    let mut spellings = HashMap::new();
    while rows.read(&mut row)? {
        let fault = |cause: String| Error::at(row.line, cause);
        for &(column, rank) in &sheet.ranks {
            match class(row.cell(column)) {
                Class::Broken => return Err(fault(format!("the choice {} is no option", quoted(row.cell(column))))),
                Class::Empty => {}
                Class::Blank if !row.cell(column).eq_ignore_ascii_case("x") => {}
                _ => {
                    let name = spellings.entry(plain(row.cell(column))).or_insert_with(|| row.cell(column).to_owned());
                    entries.push((people.len(), offered.index(name).map_err(fault)? as usize, rank as i64));
                }
            }
        }
        people.push(sheet.name.as_ref().map_or(Ok(""), |name| row.name(name.0)).map_err(fault)?.to_owned());
    }
    // Options that nobody has chosen have places too.
    if let Some(listed) = companion::demand_names(options, |name| offered.has(name)) {
        let with_places = Names::words(listed.to_vec());
        if let Some(name) = offered.words().iter().find(|name| with_places.find(name).is_none()) {
            return Err(Error::whole(format_args!("{} is chosen, but the list of places lacks it", quoted(name))));
        }
        listed.iter().try_for_each(|name| offered.index(name).map(drop)).map_err(Error::whole)?;
    }
    let names = match &sheet.name {
        Some((_, heading)) => Names::words(people).under(heading),
        None => Names::counting(people.len()),
    };
    let offered = offered.into_names();
    let matrix = SparseMatrix::new(names.count(), offered.count(), entries).map_err(Error::whole)?;
    let mut document =
        Document { reading, ..Document::matrix(Content::Sparse(Numeric::Integer(matrix)), names, offered) };
    document.terms.rows_choose = true;
    Ok(document)
}
