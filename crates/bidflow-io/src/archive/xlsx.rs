//! Excel workbooks.

use std::io::Cursor;
use std::ops::ControlFlow;

use calamine::{Data, DataRef, Reader, SheetType, Xlsx};

use super::workbook::{Book, Cells, Growth, Sheet, damaged, is_number, read_chosen};
use crate::Error;
use crate::options::Options;

struct Excel<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    names: &'a [String],
    growth: Growth,
}

pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Sheet, Error> {
    let book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let worksheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    read_chosen(&names, &mut Excel { book, names: &names, growth: Growth::of(bytes.len()) }, options)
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
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let text_bytes = match cell.get_value() {
                DataRef::Empty => continue,
                DataRef::SharedString(text) => text.len(),
                DataRef::String(text) => text.len(),
                _ => 0,
            };
            self.growth.add(1, text_bytes as u64)?;
            if visit(cell.get_position(), cell.get_value().clone().into()).is_break() {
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
        Ok(cells)
    }
}
