//! Transportation with capacities on pairs, and lower limits on lines.

mod network;
mod pivots;
mod solve;

pub(super) use self::solve::solve;
