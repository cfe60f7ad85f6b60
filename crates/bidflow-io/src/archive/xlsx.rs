//! Excel workbooks.

use std::io::Cursor;
use std::ops::ControlFlow;

use calamine::{Data, DataRef, Reader, SheetType, Xlsx};

use super::members::Archive;
use super::workbook::{Book, Cells, Growth, Sheets, damaged, is_number, read_candidates, spread};
use crate::Error;
use crate::options::Options;

struct Excel<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    names: &'a [String],
    growth: Growth,
    /// Programs that cannot calculate store a zero for each formula, and ask for all to be calculated on opening.
    zeros_are_placeholders: bool,
}

pub(super) fn read(archive: &mut Archive<'_>, bytes: &[u8], options: &Options) -> Result<Sheets, Error> {
    let zeros_are_placeholders =
        memchr::memmem::find(&archive.member("xl/workbook.xml")?, br#"fullCalcOnLoad="1""#).is_some();
    let book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    read_candidates(
        &names,
        &mut Excel { book, names: &names, growth: Growth::of(bytes.len()), zeros_are_placeholders },
        options,
    )
}

impl Excel<'_> {
    /// Shows `visit` the cells that are not empty, until it breaks off. They come one by one, since a range would take
    /// memory for the empty ones too.
    fn scan(
        &mut self,
        sheet: usize,
        visit: &mut dyn FnMut((u32, u32), Data) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let mut reader = self.book.worksheet_cells_reader(&self.names[sheet]).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
            let is_stored =
                cell.value != DataRef::Empty && !(self.zeros_are_placeholders && cell.value == DataRef::Float(0.0));
            let value = cell
                .formula
                .filter(|_| !is_stored)
                .map_or(cell.value, |formula| DataRef::String(format!("={formula}")));
            let text_bytes = match &value {
                DataRef::Empty => continue,
                DataRef::SharedString(text) => text.len(),
                DataRef::String(text) => text.len(),
                _ => 0,
            };
            self.growth.add(1, text_bytes as u64)?;
            if visit(cell.pos, value.into()).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

impl Book for Excel<'_> {
    fn has_numbers(&mut self, sheet: usize) -> Result<bool, Error> {
        let until_a_number =
            &mut |_, data| if is_number(&data) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        Ok(self.scan(sheet, until_a_number)?.is_break())
    }

    fn cells(&mut self, sheet: usize) -> Result<Cells, Error> {
        let mut cells = Cells::new();
        let _ = self.scan(sheet, &mut |position, data| {
            cells.push((position, data));
            ControlFlow::Continue(())
        })?;
        let merged = self.book.merge_cells_by_sheet_name(&self.names[sheet]).map_err(damaged)?;
        spread(&mut cells, &merged.iter().map(|area| [area.start, area.end]).collect::<Vec<_>>(), &mut self.growth)?;
        Ok(cells)
    }
}
