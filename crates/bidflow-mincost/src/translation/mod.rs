//! From the user's network to an instance of integers with finite capacities, and from its optimum or its failure back to a
//! proof in the user's units.

pub(crate) mod exact_supplies;
pub(crate) mod limited_supplies;
pub(crate) mod mapping;
pub(crate) mod small_amounts;
pub(crate) mod stranded;
