//! What a model keeps: nodes by the user's keys, and arcs by handles. Each stays in its slot until it is removed, and a solve
//! numbers them in the order of their slots.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::fmt::Debug;
use std::hash::Hash;

use bidflow_graph::{Handle, InputError};

/// A list with gaps, which new items fill.
#[derive(Clone, Debug)]
struct Slots<V> {
    items: Vec<Option<V>>,
    free: Vec<usize>,
}

impl<V> Slots<V> {
    fn new() -> Self {
        Self { items: Vec::new(), free: Vec::new() }
    }

    fn next(&self) -> usize {
        self.free.last().copied().unwrap_or(self.items.len())
    }

    fn insert(&mut self, item: V) {
        match self.free.pop() {
            Some(slot) => self.items[slot] = Some(item),
            None => self.items.push(Some(item)),
        }
    }

    fn remove(&mut self, slot: usize) -> Option<V> {
        self.items[slot].take().inspect(|_| self.free.push(slot))
    }

    /// For each slot that is in use, how many before it are.
    fn numbers(&self) -> Vec<usize> {
        let number =
            |used: &mut usize, item: &Option<V>| Some(std::mem::replace(used, *used + usize::from(item.is_some())));
        self.items.iter().scan(0, number).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Node<K, V> {
    pub key: K,
    pub data: V,
    /// All its arcs, among some that have been removed.
    arcs: Vec<Handle>,
}

#[derive(Clone, Debug)]
pub struct Nodes<K, V> {
    /// What errors call one.
    noun: &'static str,
    slot_of: HashMap<K, usize>,
    slots: Slots<Node<K, V>>,
}

impl<K: Clone + Hash + Eq + Debug, V> Nodes<K, V> {
    pub fn new(noun: &'static str) -> Self {
        Self { noun, slot_of: HashMap::new(), slots: Slots::new() }
    }

    pub fn count(&self) -> usize {
        self.slot_of.len()
    }

    pub fn add(&mut self, key: K, data: V) -> Result<(), InputError> {
        if self.slot_of.contains_key(&key) {
            return Err(InputError::Duplicate { what: self.noun, key: format!("{key:?}") });
        }
        self.slot_of.insert(key.clone(), self.slots.next());
        self.slots.insert(Node { key, data, arcs: Vec::new() });
        Ok(())
    }

    pub fn slot<Q: Hash + Eq + Debug + ?Sized>(&self, key: &Q) -> Result<usize, InputError>
    where
        K: Borrow<Q>,
    {
        self.slot_of
            .get(key)
            .copied()
            .ok_or_else(|| InputError::Absent { what: self.noun, key: Some(format!("{key:?}")) })
    }

    /// Removes a node with its arcs.
    pub fn remove<A>(&mut self, slot: usize, arcs: &mut Arcs<A>) {
        if let Some(node) = self.slots.remove(slot) {
            self.slot_of.remove(&node.key);
            node.arcs.into_iter().for_each(|handle| _ = arcs.remove(handle));
        }
    }

    /// Notes that an arc ends at a node. Removed ones are dropped when the list would have to grow.
    pub fn attach<A>(&mut self, slot: usize, handle: Handle, arcs: &Arcs<A>) {
        let own = &mut self[slot].arcs;
        if own.len() == own.capacity() {
            own.retain(|&handle| arcs.get(handle).is_ok());
            own.reserve(own.len());
        }
        own.push(handle);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Node<K, V>> {
        self.slots.items.iter().flatten()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Node<K, V>> {
        self.slots.items.iter_mut().flatten()
    }

    /// Each slot's number in a solve.
    pub fn numbers(&self) -> Vec<usize> {
        self.slots.numbers()
    }

    /// The keys of the nodes that have these numbers in a solve.
    pub fn keys(&self, numbers: &[usize]) -> Vec<&K> {
        let keys: Vec<&K> = self.iter().map(|node| &node.key).collect();
        numbers.iter().filter_map(|&number| keys.get(number).copied()).collect()
    }
}

const IN_USE: &str = "a slot comes from a key or an arc, which go when their node does";

impl<K, V> std::ops::Index<usize> for Nodes<K, V> {
    type Output = Node<K, V>;

    fn index(&self, slot: usize) -> &Node<K, V> {
        self.slots.items[slot].as_ref().expect(IN_USE)
    }
}

impl<K, V> std::ops::IndexMut<usize> for Nodes<K, V> {
    fn index_mut(&mut self, slot: usize) -> &mut Node<K, V> {
        self.slots.items[slot].as_mut().expect(IN_USE)
    }
}

#[derive(Clone, Debug)]
pub struct Arc<V> {
    pub handle: Handle,
    /// The slots of its two nodes.
    pub ends: [usize; 2],
    pub data: V,
}

#[derive(Clone, Debug)]
pub struct Arcs<V>(Slots<Arc<V>>);

impl<V> Default for Arcs<V> {
    fn default() -> Self {
        Self(Slots::new())
    }
}

impl<V> Arcs<V> {
    pub fn count(&self) -> usize {
        self.0.items.len() - self.0.free.len()
    }

    pub fn add(&mut self, ends: [usize; 2], data: V) -> Handle {
        let handle = Handle::fresh(self.0.next());
        self.0.insert(Arc { handle, ends, data });
        handle
    }

    pub fn get(&self, handle: Handle) -> Result<&Arc<V>, InputError> {
        let found = self.0.items.get(handle.slot()).and_then(Option::as_ref);
        found.filter(|arc| arc.handle == handle).ok_or(InputError::Stale(handle))
    }

    pub fn get_mut(&mut self, handle: Handle) -> Result<&mut Arc<V>, InputError> {
        let found = self.0.items.get_mut(handle.slot()).and_then(Option::as_mut);
        found.filter(|arc| arc.handle == handle).ok_or(InputError::Stale(handle))
    }

    pub fn remove(&mut self, handle: Handle) -> Result<(), InputError> {
        self.get(handle)?;
        self.0.remove(handle.slot());
        Ok(())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<V>> + Clone {
        self.0.items.iter().flatten()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Arc<V>> {
        self.0.items.iter_mut().flatten()
    }
}
