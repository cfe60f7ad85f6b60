//! Samples that repeat from run to run.

/// 2³² divided by the golden ratio. Its multiples spread evenly, and avoid the periods of regular data.
pub const GOLDEN: u32 = 0x9e37_79b9;

/// `count` positions below `len`, which is at most 2³².
pub fn positions(count: usize, len: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count as u32).map(move |pick| ((u64::from(pick.wrapping_mul(GOLDEN)) * len as u64) >> 32) as usize)
}

/// `count` positions below `len` that are as if drawn at random: some are neighbours, and no stride shows in them.
pub fn scattered(count: usize, len: usize) -> impl Iterator<Item = usize> + Clone {
    (1..=count as u64).map(move |pick| ((u128::from(mixed(pick)) * len as u128) >> 64) as usize)
}

/// Puts the items in an order that is as if drawn at random.
pub fn shuffle<V>(items: &mut [V]) {
    for place in 1..items.len() {
        items.swap(place, ((u128::from(mixed(place as u64)) * (place as u128 + 1)) >> 64) as usize);
    }
}

/// A number in which each bit depends on all bits of `seed` (Steele, Lea and Flood's SplitMix).
#[inline]
pub fn mixed(seed: u64) -> u64 {
    let bits = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
