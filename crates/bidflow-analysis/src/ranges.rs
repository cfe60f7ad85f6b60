//! The cheapest cycle through each arc, each way. A plan stays optimal for as long as no cycle has a negative cost.

use bidflow_graph::{Adjacency, Total};

use crate::Error;
use crate::control::Watch;
use crate::model::Model;
use crate::residual::{Forest, Residual};
use crate::search::{Graph, Search};

/// By way, the reduced cost of the cheapest path back: from the arc's head to its tail, and from its tail to its head.
pub(crate) type WaysBack<N> = [Option<N>; 2];

pub(crate) struct Cycles<'c, N> {
    pub(crate) model: &'c Model<N>,
    pub(crate) residual: &'c Residual<N>,
    pub(crate) forest: &'c Forest,
    /// The steps between the forest's trees.
    pub(crate) contracted: &'c Graph<N>,
}

impl<N: Total> Cycles<'_, N> {
    pub(crate) fn ways_back(&self, arcs: &[usize], watch: &mut Watch<'_>) -> Result<Vec<WaysBack<N>>, Error> {
        let (free, bound): (Vec<usize>, Vec<usize>) =
            (0..arcs.len()).partition(|&place| self.residual.is_free(arcs[place]));
        let mut found = vec![[None; 2]; arcs.len()];
        let tree = |place: usize, end: usize| self.forest.tree[self.model.arcs[arcs[place]].ends[end]];
        // The way back from the head also tells what more capacity is worth.
        let wanted = bound.iter().flat_map(|&place| [(place, 0), (place, 1)]).filter(|&(place, way)| {
            self.residual.has_room[arcs[place]][way] || (way == 0 && self.residual.reduced[arcs[place]] < N::zero())
        });
        let trees = self.forest.sizes.len();
        let queries = Adjacency::new(
            trees,
            wanted.map(|(place, way)| (tree(place, 1 - way) as u32, (place, way, tree(place, way)))),
        );
        let sources: Vec<usize> = (0..trees).filter(|&source| !queries.of(source).is_empty()).collect();
        watch.total = sources.len() + free.len();

        // An arc at a bound is on no path back, so one search from a tree serves all such arcs.
        let (mut search, mut is_target) = (Search::new(trees), vec![false; trees]);
        for source in sources {
            let targets = queries.of(source).iter().map(|query| query.2);
            let targets: Vec<usize> =
                targets.filter(|&target| !std::mem::replace(&mut is_target[target], true)).collect();
            search.reach_each(self.contracted, source, &targets, &is_target);
            queries.of(source).iter().for_each(|&(place, way, target)| found[place][way] = search.distance(target));
            targets.into_iter().for_each(|target| is_target[target] = false);
            watch.step()?;
        }

        if !free.is_empty() {
            let nodes = self.model.supplies.len();
            let graphs =
                [false, true].map(|is_reversed| self.residual.graph(self.model, nodes, |node| node, is_reversed));
            let mut search = Search::new(nodes);
            for place in free {
                found[place] = self.around_free(arcs[place], &graphs, &mut search);
                watch.step()?;
            }
        }
        Ok(found)
    }

    /// Without the arc its tree falls in two, and a path back is one between the parts. Both searches start in the smaller.
    fn around_free(&self, arc: usize, graphs: &[Graph<N>; 2], search: &mut Search<N>) -> WaysBack<N> {
        let (forest, ends) = (self.forest, self.model.arcs[arc].ends);
        let Some(lower) = forest.lower_end(arc, ends) else { return [Some(N::zero()); 2] };
        let (tree, below) = (forest.tree[ends[0]], &forest.subtree[ends[lower]]);
        let starts_below = 2 * below.len() <= forest.sizes[tree];
        let start = if starts_below { lower } else { 1 - lower };
        let is_across =
            |node: usize| forest.tree[node] == tree && below.contains(&forest.subtree[node].start) != starts_below;
        [0, 1].map(|way| search.nearest(&graphs[usize::from(start == way)], ends[start], arc, is_across))
    }

    /// Whether no cycle costs nothing.
    pub(crate) fn is_unique(&self) -> bool {
        let (residual, forest) = (self.residual, self.forest);
        let closes_a_cycle = |arc: usize| {
            let ends = self.model.arcs[arc].ends;
            let is_costless = (0..2).any(|way| residual.has_room[arc][way] && residual.length(arc, way).is_zero());
            is_costless && forest.tree[ends[0]] == forest.tree[ends[1]] && forest.lower_end(arc, ends).is_none()
        };
        // Between trees: take away each that no costless step enters.
        let costless = |tree: usize| self.contracted.0.of(tree).iter().take_while(|step| step.length.is_zero());
        let mut entering = vec![0; forest.sizes.len()];
        (0..entering.len()).flat_map(costless).for_each(|step| entering[step.to as usize] += 1);
        let mut open: Vec<usize> = (0..entering.len()).filter(|&tree| entering[tree] == 0).collect();
        while let Some(tree) = open.pop() {
            for step in costless(tree) {
                entering[step.to as usize] -= 1;
                open.extend((entering[step.to as usize] == 0).then_some(step.to as usize));
            }
        }
        entering.iter().all(|&count| count == 0) && !(0..self.model.arcs.len()).any(closes_a_cycle)
    }
}
