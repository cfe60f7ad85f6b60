//! Running out of memory is reported as bad input, rather than by an abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::OnceLock;

struct Reporting;

static PROBLEM_FILE: OnceLock<String> = OnceLock::new();

/// Names the file in the message.
pub(crate) fn blame(file: String) {
    PROBLEM_FILE.get_or_init(|| crate::table::printable(&file) + ": ");
}

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

#[inline]
fn checked(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        // Standard error is unbuffered, so this allocates nothing.
        let file = PROBLEM_FILE.get().map_or("", String::as_str);
        let _ = writeln!(std::io::stderr(), "bidflow: {file}the problem is too big for the memory available");
        crate::unfinished::abandon_without_waiting();
        std::process::exit(crate::exit::BAD_INPUT.into());
    }
    pointer
}

// SAFETY: every call goes unchanged to the system allocator, and nothing here unwinds.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller upholds the same contract.
        checked(unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}
