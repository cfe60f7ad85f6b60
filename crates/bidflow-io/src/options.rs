//! What the user has said about a file.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::quoted;

/// The mark between a number's whole part and its fraction. The other mark then groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Defines an enum whose variants have names for people and for the command line.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$about:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$about])* $variant,)+
        }

        impl $type {
            /// Every one of them.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name that [`FromStr`] reads.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                let found = Self::ALL.iter().copied().find(|one| one.name().eq_ignore_ascii_case(text));
                found.ok_or_else(|| Error::whole(format_args!("{} is none of {}", quoted(text), [$($name),+].join(", "))))
            }
        }
    };
}

named! {
    /// The problem that a table is meant to pose.
    ProblemKind {
        /// Rows are matched with columns. Margins of supplies and demands are ignored.
        Assignment = "assignment",
        /// Rows ship to columns, and nothing is passed on.
        Transport = "transport",
        /// A network with supplies.
        MinCostFlow = "min-cost-flow",
        /// A network whose only column of numbers, or whose matrix, holds capacities.
        MaxFlow = "max-flow",
        /// A network whose only column of numbers, or whose matrix, holds lengths.
        Paths = "paths",
    }
}

named! {
    /// What a table's column, or a row in its margin, is for.
    Role {
        /// An arc's tail, or the first of a pair.
        From = "from",
        /// An arc's head, or the second of a pair.
        To = "to",
        /// Costs or lengths.
        Cost = "cost",
        /// Upper limits.
        Capacity = "capacity",
        /// Lower limits.
        Lower = "lower",
        /// The second derivatives of convex costs.
        Quadratic = "quadratic",
        /// Whether an arc goes one way only.
        OneWay = "one-way",
        /// Whether an arc goes both ways.
        TwoWay = "two-way",
        /// The rows' names.
        Name = "name",
        /// What is sent.
        Supply = "supply",
        /// What is taken.
        Demand = "demand",
        /// What is sent or taken.
        Mass = "mass",
        /// A point's place along one axis.
        Coordinate = "coordinate",
        /// Nothing.
        Ignore = "ignore",
        /// The cost of an arc's way back.
        ReverseCost = "reverse-cost",
        /// The capacity of its way back.
        ReverseCapacity = "reverse-capacity",
        /// The most that may flow into a site.
        Throughput = "throughput",
    }
}

/// What is not set here is worked out from the file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) maximize: bool,
    /// The threads that may parse, if more than one.
    pub(crate) threads: usize,
    pub(crate) delimiter: Option<u8>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) header: Option<bool>,
    pub(crate) row_names: Option<bool>,
    pub(crate) encoding: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) problem: Option<ProblemKind>,
    pub(crate) graph: bool,
    pub(crate) undirected: bool,
    /// How many lines that no entry mentions are kept, beyond the usual number.
    pub(crate) empty_lines: usize,
    pub(crate) columns: Vec<(Role, String)>,
    /// Which amounts are wanted from a file that has both supplies and demands.
    pub(crate) side: Option<Role>,
    /// Whether the file is one of amounts.
    pub(crate) are_amounts: bool,
    /// The files of amounts that go with it.
    pub(crate) companions: Vec<Companion>,
}

impl Options {
    pub(crate) fn wants_graph(&self) -> bool {
        self.problem.map_or(self.graph, |problem| !matches!(problem, ProblemKind::Assignment | ProblemKind::Transport))
    }

    /// The role of a graph's only number.
    pub(crate) fn weight_role(&self) -> Role {
        if self.problem == Some(ProblemKind::MaxFlow) { Role::Capacity } else { Role::Cost }
    }
}

/// The names in a file of amounts.
#[derive(Clone, Debug)]
pub(crate) struct Companion {
    /// Supply or demand; or none, for the supplies of a network's nodes.
    pub(crate) side: Option<Role>,
    /// The columns that could hold names: the keyword of the heading, and the cells.
    pub(crate) columns: Vec<(String, Vec<String>)>,
}
