//! What the user has said about a file.

/// The mark between a number's whole part and its fraction. The other mark then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What is not set here is worked out from the file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) maximize: bool,
    pub(crate) delimiter: Option<u8>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) header: Option<bool>,
    pub(crate) row_names: Option<bool>,
}
