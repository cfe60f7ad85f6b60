//! Samples that repeat from run to run.

/// 2³² divided by the golden ratio. Its multiples spread evenly, and avoid the periods of regular data.
pub const GOLDEN: u32 = 0x9e37_79b9;

/// `count` positions below `len`, which is at most 2³².
pub fn positions(count: usize, len: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count as u32).map(move |pick| ((u64::from(pick.wrapping_mul(GOLDEN)) * len as u64) >> 32) as usize)
}
