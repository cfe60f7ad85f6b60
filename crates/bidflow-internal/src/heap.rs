//! A priority queue for label-setting searches, whose keys may be floats.

/// A four-way min-heap of `(key, item)`. Searches push a node again rather than lower its key.
#[derive(Clone, Debug)]
pub struct MinHeap<K, V = u32> {
    slots: Vec<(K, V)>,
}

impl<K, V> Default for MinHeap<K, V> {
    fn default() -> Self {
        Self { slots: Vec::new() }
    }
}

impl<K: Copy + PartialOrd, V: Copy> MinHeap<K, V> {
    pub fn clear(&mut self) {
        self.slots.clear();
    }

    /// The entries in no particular order.
    pub fn entries(&self) -> &[(K, V)] {
        &self.slots
    }

    /// Drops the entries that `keep` refuses.
    pub fn retain(&mut self, keep: impl Fn(K, V) -> bool) {
        let mut kept = std::mem::take(&mut self.slots);
        kept.retain(|&(key, item)| keep(key, item));
        kept.into_iter().for_each(|(key, item)| self.push(key, item));
    }

    #[inline]
    pub fn peek(&self) -> Option<(K, V)> {
        self.slots.first().copied()
    }

    #[inline]
    pub fn push(&mut self, key: K, item: V) {
        let mut hole = self.slots.len();
        self.slots.push((key, item));
        while hole > 0 && key < self.slots[(hole - 1) / 4].0 {
            self.slots[hole] = self.slots[(hole - 1) / 4];
            hole = (hole - 1) / 4;
        }
        self.slots[hole] = (key, item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(K, V)> {
        let last = self.slots.pop()?;
        let Some(top) = self.peek() else { return Some(last) };
        let mut hole = 0;
        loop {
            let first = 4 * hole + 1;
            let least = if let Some(four) = self.slots.get(first..first + 4) {
                // Index arithmetic rather than branches: these comparisons cannot be predicted.
                let (a, b) = (usize::from(four[1].0 < four[0].0), 2 + usize::from(four[3].0 < four[2].0));
                first + std::hint::select_unpredictable(four[b].0 < four[a].0, b, a)
            } else {
                let lesser = |a: usize, b: usize| if self.slots[b].0 < self.slots[a].0 { b } else { a };
                let Some(least) = (first..self.slots.len()).reduce(lesser) else { break };
                least
            };
            if self.slots[least].0 >= last.0 {
                break;
            }
            self.slots[hole] = self.slots[least];
            hole = least;
        }
        self.slots[hole] = last;
        Some(top)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pops_in_order() {
        let mut keys: Vec<u32> = (0..500u32).map(|i| i.wrapping_mul(2_654_435_761) % 97).collect();
        let mut heap = MinHeap::default();
        keys.iter().for_each(|&key| heap.push(key, ()));
        keys.sort_unstable();
        assert_eq!(std::iter::from_fn(|| heap.pop()).map(|(key, ())| key).collect::<Vec<_>>(), keys);
    }
}
