//! The simplex method, one pivot at a time, against its own proof and the list of all cuts.

use proptest::prelude::*;

use super::*;
use crate::{Ending, Monitor};

const NODES: usize = 7;
const BIG: i64 = 1000;

type Given = BoundedArc<i64, i64>;

/// Arcs with a flow anywhere between their bounds.
fn arcs() -> impl Strategy<Value = Vec<Given>> {
    let one = (0..NODES as u32, 1..NODES as u32, -9..20i64, 1..5i64, 0..9i64);
    prop::collection::vec(one, 0..30).prop_map(|drawn| {
        let arc = |(id, (tail, offset, cost, room, flow)): (u32, (u32, u32, i64, i64, i64))| BoundedArc {
            id,
            tail,
            head: (tail + offset) % NODES as u32,
            cost,
            room,
            flow: if flow <= room { flow } else { 0 },
        };
        (0..).zip(drawn).map(arc).collect()
    })
}

fn outflows(arcs: &[Given], flows: &[i64]) -> [i64; NODES] {
    let mut outflows = [0; NODES];
    for (arc, flow) in arcs.iter().zip(flows) {
        outflows[arc.tail as usize] += flow;
        outflows[arc.head as usize] -= flow;
    }
    outflows
}

/// Whether a surplus can be routed: no set of nodes has more of it than there is room out of the set.
fn can_route(arcs: &[Given], surplus: &[i64]) -> bool {
    (0..1u32 << NODES).all(|set| {
        let room = |arc: &Given| match [arc.tail, arc.head].map(|node| set >> node & 1) {
            [1, 0] => arc.room - arc.flow,
            [0, 1] => arc.flow,
            _ => 0,
        };
        (0..NODES).filter(|node| set >> node & 1 == 1).map(|node| surplus[node]).sum::<i64>()
            <= arcs.iter().map(room).sum()
    })
}

fn assert_tree(simplex: &Simplex<i64, i64>) {
    let tree = &simplex.tree;
    for slot in (0..tree.links.len()).filter(|&slot| slot != tree.root()) {
        assert!(tree.links[slot].up > 0 && tree.links[slot].down >= 0, "the tree is not strongly feasible");
        assert!(simplex.arcs.get(tree.arc[slot] as usize).is_none_or(|arc| simplex.reduced(arc) == 0));
    }
    for (slot, link) in tree.links.iter().enumerate() {
        let children = tree.links.iter().filter(|child| child.parent as usize == slot);
        assert_eq!(link.size, 1 + children.map(|child| child.size).sum::<u32>());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_pivot_keeps_the_tree_and_the_last_leaves_a_proof(arcs in arcs(), moved in 0..4i64) {
        let surplus = [moved, 0, 0, 1, 0, -1, -moved];
        let mut simplex = Simplex::new(&surplus, BIG, 0);
        arcs.iter().for_each(|&arc| _ = simplex.add_loose(arc));
        while Monitor::unlimited().within(1, |monitor| simplex.run(monitor)).unwrap() == Ending::OverBudget {
            assert_tree(&simplex);
        }
        prop_assert_eq!(simplex.is_feasible(), can_route(&arcs, &surplus));

        simplex.prune(4);
        assert_tree(&simplex);
        let mut flows = vec![0; arcs.len()];
        simplex.flows().for_each(|(id, flow)| flows[id as usize] = flow);
        let prices: Vec<i64> = simplex.prices().collect();
        for (arc, &flow) in arcs.iter().zip(&flows) {
            let reduced = arc.cost + prices[arc.head as usize] - prices[arc.tail as usize];
            prop_assert!((0..=arc.room).contains(&flow) && (reduced >= 0 || flow == arc.room) && (reduced <= 0 || flow == 0));
        }
        let before = outflows(&arcs, &arcs.iter().map(|arc| arc.flow).collect::<Vec<_>>());
        let conserved = outflows(&arcs, &flows) == std::array::from_fn(|node| before[node] + surplus[node]);
        prop_assert_eq!(conserved, simplex.is_feasible());
    }
}
