//! The most memory that a solve holds at once, with its input.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use bidflow_mincost::{FlowArc, Network, solve};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

fn hold(bytes: isize) {
    HELD.set(HELD.get() + bytes);
    PEAK.set(PEAK.get().max(HELD.get()));
}

struct Weighing;

// SAFETY: every call goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Weighing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        hold(layout.size() as isize);
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        hold(size as isize - layout.size() as isize);
        // SAFETY: the caller upholds the same contract.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        hold(-(layout.size() as isize));
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Weighing = Weighing;

/// A grid whose upper half supplies the lower, with amounts in multiples of `unit`.
fn grid(unit: i64) -> Network<i64> {
    const WIDTH: usize = 90;
    const NODES: usize = WIDTH * WIDTH;
    let supplies: Vec<_> = (0..NODES).map(|node| if node < NODES / 2 { unit } else { -unit }).collect();
    let (mut network, mut rng) = (Network::with_supplies(&supplies).unwrap(), ChaCha8Rng::seed_from_u64(1));
    let across = (1..NODES).filter(|node| node % WIDTH > 0).map(|node| (node - 1, node));
    let edges = across.chain((WIDTH..NODES).map(|node| (node - WIDTH, node)));
    for (tail, head) in edges.flat_map(|(one, other)| [(one, other), (other, one)]) {
        let arc = FlowArc::cost(rng.random_range(1..1000)).capacity(unit * rng.random_range(50..200));
        network.add_arc(tail, head, arc).unwrap();
    }
    network
}

#[test]
fn both_methods_together_stay_within_their_bytes_an_arc() {
    for (unit, most) in [(1, 110), (1 << 32, 140)] {
        let before = HELD.get();
        let network = grid(unit);
        PEAK.set(HELD.get());
        let stats = solve(&network).unwrap().stats;
        assert_eq!((&*stats.algorithm, stats.finish.as_deref()), ("short-paths", Some("network-simplex")));
        let bytes = (PEAK.get() - before) as usize / network.graph().arc_count();
        assert!(bytes < most, "{bytes} bytes an arc");
    }
}
