//! A workspace that has grown allocates nothing.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use bidflow_assign::{Matrix, Problem, Solver, Workspace};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_second_solve_allocates_nothing() {
    for (rows, cols) in [(8, 8), (100, 20), (300, 300), (310, 290)] {
        let entries: Vec<_> = (0..rows * cols).map(|at| ((at / cols * (at % cols)) as f64).sqrt()).collect();
        let matrix = Matrix::new(rows, cols, entries).unwrap();
        for problem in [Problem::new(&matrix), Problem::new(&matrix).cost_limit(90.0)] {
            let (solver, mut workspace) = (Solver::new(), Workspace::new());
            workspace.solve(&solver, problem).unwrap();
            let before = ALLOCATIONS.get();
            workspace.solve(&solver, problem).unwrap();
            assert_eq!(ALLOCATIONS.get(), before, "{rows}×{cols}");
        }
    }
}
