//! The heap. It starts on huge pages, and running out of it is reported as bad input, rather than by an abort.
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

/// Puts the start of the heap on huge pages, and keeps it when it is free. A solve of a few milliseconds otherwise spends up
/// to 40% of its time in page faults.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn prepare_heap() {
    /// The largest block that glibc serves from the heap. It settles on these two thresholds by itself, once a program
    /// has freed such a block.
    const LARGEST_BLOCK: usize = 32 << 20;
    const PAGE: usize = 4096;
    let size = LARGEST_BLOCK - PAGE;
    // SAFETY: the settings change only where blocks come from. The advice covers whole pages inside the block, and changes
    // no byte of it.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_BLOCK as libc::c_int);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGEST_BLOCK as libc::c_int);
        let block = libc::malloc(size);
        if !block.is_null() {
            libc::madvise(block.map_addr(|address| address.next_multiple_of(PAGE)), size - PAGE, libc::MADV_HUGEPAGE);
            libc::free(block);
        }
    }
}

/// Does nothing on this system.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn prepare_heap() {}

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
