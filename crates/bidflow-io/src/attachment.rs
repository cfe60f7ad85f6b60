//! Reading the amounts that came in a problem's own file.

use crate::options::Options;
use crate::{Amounts, Attachment, Error, Names, Reading, Role, table};

impl Attachment {
    /// Such as `sheet 'Sites'`.
    pub fn part(&self) -> &str {
        &self.part
    }

    /// Reads the amounts of one `side`, or without one the supplies of a network, as
    /// [`Reader::read_amounts`](crate::Reader::read_amounts) does.
    ///
    /// # Errors
    /// If the table is malformed, or open to two readings.
    pub fn read(&self, names: &Names, side: Option<Role>) -> Result<Amounts, Error> {
        table::read_amounts(
            &self.text,
            &Options { side, ..self.options.clone() },
            names,
            side.is_none(),
            Reading::default(),
        )
    }
}
