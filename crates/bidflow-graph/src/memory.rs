//! Large arrays. Solvers touch them at random, so page faults and address translation cost as much as the work.

/// The bytes that most processors fetch together.
pub const CACHE_LINE: usize = 64;

/// An empty vector with room for `capacity` items, on huge pages where the system offers them.
pub fn reserved<T>(capacity: usize) -> Vec<T> {
    let mut vector = Vec::with_capacity(capacity);
    advise_huge_pages(vector.spare_capacity_mut());
    vector
}

/// `len` copies of `value`, placed as by [`reserved`].
pub fn filled<T: Clone>(len: usize, value: T) -> Vec<T> {
    let mut vector = reserved(len);
    vector.resize(len, value);
    vector
}

/// The items of `items`, placed as by [`reserved`].
pub fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut vector = reserved(items.len());
    vector.extend(items);
    vector
}

/// Makes `vector` hold `len` copies of `value`, and allocates only if it has too little room.
pub fn refill<T: Clone>(vector: &mut Vec<T>, len: usize, value: T) {
    if vector.capacity() < len {
        *vector = reserved(len);
    }
    vector.clear();
    vector.resize(len, value);
}

/// Asks for huge pages under memory that has not been touched yet.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn advise_huge_pages<T>(spare: &[T]) {
    const HUGE_PAGE: usize = 2 << 20;

    let address = spare.as_ptr() as usize;
    let (start, end) = (address.next_multiple_of(HUGE_PAGE), (address + size_of_val(spare)) / HUGE_PAGE * HUGE_PAGE);
    if start < end {
        // SAFETY: the range lies inside the slice, and this advice changes no byte of it.
        unsafe { libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE) };
    }
}

/// Does nothing on this system.
#[cfg(not(target_os = "linux"))]
pub fn advise_huge_pages<T>(_: &[T]) {}

/// Starts loading `items[index]` into the cache. Any index is harmless.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults and has no effect on the program's state, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, index);
}
