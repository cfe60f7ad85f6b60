//! The steps of a method in plain mode, as its paper names them.

/// What happens in an [`Event`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// A phase begins.
    #[default]
    Phase,
    /// `at` starts with a `price` other than zero.
    StartPrice,
    /// `at` offers `price` for `to`, which is `change` above its present one. In transportation it bids for an `amount`.
    Bid,
    /// An `amount` moves from `at` to `to`.
    Push,
    /// The price of `at` rises by `change`, to `price`. If a bid has raised it, `to` is the winner.
    PriceRise,
    /// The price of `at` falls by `change`, to `price`.
    PriceFall,
    /// A path that ends at `at` is extended to `to`.
    Extension,
    /// A path that ends at `at` is contracted to `to`.
    Contraction,
}

impl Action {
    /// The name by which it is reported.
    pub fn name(self) -> &'static str {
        match self {
            Self::Phase => "phase",
            Self::StartPrice => "start-price",
            Self::Bid => "bid",
            Self::Push => "push",
            Self::PriceRise => "price-rise",
            Self::PriceFall => "price-fall",
            Self::Extension => "extension",
            Self::Contraction => "contraction",
        }
    }
}

/// Something that has a price. A number past the problem's last is one that the solver has added, such as a hub.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Place {
    /// A row of a cost matrix.
    Row(usize),
    /// A column of a cost matrix.
    Column(usize),
    /// A node of a network.
    Node(usize),
    /// The way out of a node, which has a price of its own in the auction for disjoint paths.
    Exit(usize),
}

impl Place {
    /// Its number.
    pub fn index(self) -> usize {
        let (Self::Row(index) | Self::Column(index) | Self::Node(index) | Self::Exit(index)) = self;
        index
    }

    /// What it is: `row`, `column`, `node` or `exit`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Row(_) => "row",
            Self::Column(_) => "column",
            Self::Node(_) => "node",
            Self::Exit(_) => "exit",
        }
    }
}

/// One step. Its [`Action`] says which fields it has. Numbers are in the problem's units.
///
/// Prices are the papers': what a bidder pays, so that competition raises them. Where a matrix's costs are minimised, and for
/// paths, they have the opposite sign to a solution's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What happens.
    pub action: Action,
    /// Where it happens.
    pub at: Option<Place>,
    /// The other end.
    pub to: Option<Place>,
    /// The price that is offered or set.
    pub price: Option<f64>,
    /// How far that is from the price before; never negative.
    pub change: Option<f64>,
    /// The flow or mass.
    pub amount: Option<f64>,
    /// The ε in force.
    pub epsilon: f64,
}
