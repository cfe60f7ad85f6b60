//! The strategies of `Auto`. Each routes surplus towards the deficits, so any can go on from the flow of another.

pub(crate) mod search_trees;

use crate::options::Options;
use crate::residual::Residual;

/// One stage of a solve.
pub(crate) struct Job<'a, F> {
    pub(crate) options: &'a Options,
    pub(crate) residual: &'a mut Residual<F>,
    /// The passes that the search trees get, unless they do not suit or have run out of budget before.
    pub(crate) tree_passes: &'a mut Option<f64>,
}
