//! Files that begin with their size, as OR-Library's and those of programming contests do.

use crate::options::Options;
use crate::table::cells::{Row, Rows, is_number};
use crate::{Error, Question, Reading};

/// A matrix whose first line is its size. Its lines may break anywhere.
pub(crate) struct Sized<'a> {
    pub(crate) shape: [usize; 2],
    text: &'a str,
    marks: &'static [char],
    /// The number of the line with the size.
    pub(crate) line: u64,
}

fn sizes<'c>(cells: impl Iterator<Item = &'c str>) -> Option<Vec<usize>> {
    cells.take(3).map(|cell| cell.parse().ok()).collect()
}

fn size_or_data(line: u64) -> Error {
    Error::doubt(line, "the first line could be the size, or a row like the others", Question::Header)
}

impl<'a> Sized<'a> {
    pub(crate) fn find(text: &'a str, options: &Options) -> Result<Option<Self>, Error> {
        const MARKS: [&[char]; 3] = [&[' ', '\t'], &[' ', '\t', ';'], &[' ', '\t', ',']];
        let Some((first, line)) = text.lines().zip(1..).find(|line| !line.0.trim().is_empty()) else { return Ok(None) };
        for marks in MARKS.into_iter().filter(|_| options.header != Some(false)) {
            let words = |line: &'a str| line.split(marks).filter(|word| !word.is_empty());
            let shape = match sizes(words(first)).as_deref() {
                Some(&[side]) if side > 1 => [side; 2],
                Some(&[rows, cols]) if rows > 1 && cols > 1 && (rows == cols || !options.wants_graph()) => [rows, cols],
                _ => continue,
            };
            let sized = Self { shape, text, marks, line };
            if Some(sized.cells().count()) == shape[0].checked_mul(shape[1])
                && sized.cells().any(|cell| is_number(cell.0))
            {
                let is_even = text.lines().all(|line| matches!(words(line).count(), 0 | 2));
                return if is_even && options.header.is_none() { Err(size_or_data(line)) } else { Ok(Some(sized)) };
            }
        }
        Ok(None)
    }

    /// Row after row, each with its line.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (&'a str, u64)> {
        let (marks, lines) = (self.marks, self.text.lines().zip(1..).skip(self.line as usize));
        lines.flat_map(move |(text, line)| {
            text.split(marks).filter(|word| !word.is_empty()).map(move |word| (word, line))
        })
    }
}

/// Passes over a first line that counts the nodes and the arcs of the graph below it.
pub(crate) fn skip_counts(rows: &mut Rows<'_>, options: &Options, reading: &mut Reading) -> Result<(), Error> {
    let mut below = rows.clone();
    let Some(first) = below.next()?.filter(|_| options.wants_graph() && options.header != Some(false)) else {
        return Ok(());
    };
    let Some(&[nodes, arcs]) = sizes(first.filled()).as_deref() else { return Ok(()) };
    let (mut ahead, mut row, mut count, mut are_wider) = (below.clone(), Row::default(), 0, true);
    while ahead.read(&mut row)? {
        if count == arcs || !(0..2).all(|end| row.cell(end).parse().is_ok_and(|node: usize| node <= nodes)) {
            return Ok(());
        }
        (count, are_wider) = (count + 1, are_wider && row.used() > 2);
    }
    if count == arcs && !are_wider && options.header.is_none() {
        return Err(size_or_data(first.line));
    } else if count == arcs && are_wider {
        reading.ignores(format_args!("line {} (the size)", first.line));
        *rows = below;
    }
    Ok(())
}
