//! What a file can leave open, and the settings that answer each question.

/// What would settle an [`Error::Ambiguous`](crate::Error::Ambiguous).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Whether a mark parts cells or stands within a number.
    Delimiter,
    /// Whether commas part the cells, or are decimal marks between spaces.
    CommaOrSpace,
    /// Whether each line is a name and an amount, or one number.
    NameOrNumber,
    /// Which mark is the decimal one.
    DecimalMark,
    /// Whether the first row holds names.
    Header,
    /// Whether the first column holds names.
    RowNames,
    /// Both of those.
    HeaderAndRowNames,
    /// Whether the table is a list of pairs or a matrix.
    ListOrMatrix,
    /// Which columns hold the ends of the arcs or pairs.
    EndColumns,
    /// Which of two columns has a role.
    ColumnRole,
    /// What a column of numbers without a role holds.
    LeftOverColumn,
    /// Whether a column holds costs or capacities.
    CostOrCapacity,
    /// Which column holds the amounts.
    MassColumn,
    /// Which columns of a table of points hold coordinates, and which masses.
    PointColumns,
    /// Which of two lines at the edge of a matrix holds the amounts.
    RivalMargins,
    /// Whether the last row holds costs, sums or demands.
    MarginRow,
    /// Whether the last column holds costs, sums or supplies.
    MarginColumn,
    /// Whether numbers without a heading, around a matrix, are its supplies and demands.
    Margins,
}

impl Question {
    pub(crate) const ALL: &[Self] = &[
        Self::Delimiter,
        Self::CommaOrSpace,
        Self::NameOrNumber,
        Self::DecimalMark,
        Self::Header,
        Self::RowNames,
        Self::HeaderAndRowNames,
        Self::ListOrMatrix,
        Self::EndColumns,
        Self::ColumnRole,
        Self::LeftOverColumn,
        Self::CostOrCapacity,
        Self::MassColumn,
        Self::PointColumns,
        Self::RivalMargins,
        Self::MarginRow,
        Self::MarginColumn,
        Self::Margins,
    ];

    /// The command's flags that answer it; [`Reader`](crate::Reader) has methods of the same names.
    pub fn settings(self) -> &'static str {
        match self {
            Self::Delimiter => "--delimiter",
            Self::CommaOrSpace => "--delimiter comma or --delimiter space",
            Self::NameOrNumber => "--delimiter or --decimal",
            Self::DecimalMark => "--decimal point or --decimal comma",
            Self::Header => "--header yes or --header no",
            Self::RowNames => "--row-names yes or --row-names no",
            Self::HeaderAndRowNames => "--header and --row-names, each yes or no",
            Self::ListOrMatrix => "--column from=NAME and --column to=NAME, or --row-names yes",
            Self::EndColumns => "--column from=NAME and --column to=NAME",
            Self::ColumnRole => "--column ROLE=NAME",
            Self::LeftOverColumn => "--column ROLE=NAME or --column ignore=NAME",
            Self::CostOrCapacity => "--column cost=NAME or --column capacity=NAME",
            Self::MassColumn => "--column mass=NAME",
            Self::PointColumns => "--column mass=NAME, coordinate=NAME or ignore=NAME",
            Self::RivalMargins => "--column ignore=NAME or --column cost=NAME",
            Self::MarginRow => "--row-names yes, or --column ignore=NAME or demand=NAME",
            Self::MarginColumn => "--header yes, or --column ignore=NAME or supply=NAME",
            Self::Margins => "--problem transport or --problem assignment, or --column supply=NAME and demand=NAME",
        }
    }
}
