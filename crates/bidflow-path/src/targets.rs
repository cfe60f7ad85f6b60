//! The targets that a search has yet to reach.

pub(crate) struct Targets {
    /// In order; `None` if the search is to cover everything.
    nodes: Option<Vec<(usize, bool)>>,
    left: usize,
}

impl Targets {
    pub(crate) fn new(targets: Option<&[usize]>) -> Self {
        let mut nodes: Option<Vec<_>> = targets.map(|targets| targets.iter().map(|&node| (node, false)).collect());
        nodes.iter_mut().for_each(|nodes| {
            nodes.sort_unstable();
            nodes.dedup();
        });
        Self { left: nodes.as_ref().map_or(usize::MAX, Vec::len), nodes }
    }

    /// Marks a node as reached. Returns whether it is a target that was not yet.
    #[inline]
    fn take(&mut self, node: usize) -> bool {
        let Some(nodes) = &mut self.nodes else { return false };
        let new = nodes.binary_search(&(node, false)).map(|place| nodes[place].1 = true).is_ok();
        self.left -= usize::from(new);
        new
    }

    /// Marks a node as reached. Returns whether all targets are.
    #[inline]
    pub(crate) fn strike(&mut self, node: usize) -> bool {
        self.take(node);
        self.left == 0
    }
}
