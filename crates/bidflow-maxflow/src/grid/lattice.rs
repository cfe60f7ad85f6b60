//! The residual graph of a grid. A neighbour is the node plus a stride, so only rooms are stored.
//!
//! The cells lie row after row between two borders, which keep every neighbour in range. A cell at the edge has some other
//! node in place of a missing neighbour, with no room either way.

use std::ops::Range;

use bidflow_graph::Number;
use bidflow_graph::memory::{filled, prefetch};
use bidflow_internal::Monitor;
use bidflow_internal::residual::ResidualArc;
use bidflow_price::Stop;

use super::Grid;
use crate::network::{Amount, Network};

/// Where the cells and their arcs lie.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) border: usize,
    degree: usize,
}

impl Layout {
    pub(super) fn of<T: Number>(grid: &Grid<T>) -> Self {
        let strides = (0..grid.directions.len()).map(|direction| grid.stride(direction).unsigned_abs());
        Self { border: strides.max().unwrap_or_default(), degree: 2 * grid.directions.len() }
    }

    /// The tail and the place of a cell's arc in a direction, or against it.
    #[inline]
    pub(super) fn arc(self, cell: usize, direction: usize, is_against: bool) -> (usize, usize) {
        let node = self.border + cell;
        (node, node * self.degree + 2 * direction + usize::from(is_against))
    }
}

/// What one of a node's arcs adds to its number, and to the place of its first arc for the arc's mate. Both wrap round.
#[derive(Clone, Copy)]
struct Step {
    to_head: u32,
    to_mate: u32,
}

pub(super) struct Lattice<F> {
    steps: Vec<Step>,
    border: usize,
    rooms: Vec<F>,
    surplus: Vec<F>,
}

impl<F: Amount> Lattice<F> {
    /// The graph with no flow. Weights and terminal weights are put on the `scale`.
    pub(super) fn new<T: Number>(grid: &Grid<T>, scale: impl Fn(T) -> F, monitor: &mut Monitor) -> Result<Self, Stop> {
        let layout @ Layout { border, degree } = Layout::of(grid);
        let step = |slot: usize| {
            let stride = grid.stride(slot / 2) * if slot.is_multiple_of(2) { 1 } else { -1 };
            Step { to_head: stride as u32, to_mate: (stride * degree as isize + (slot ^ 1) as isize) as u32 }
        };
        let mut surplus = filled(grid.terminals.len() + 2 * border, F::zero());
        for (cell, (surplus, &weight)) in surplus[border..].iter_mut().zip(&grid.terminals).enumerate() {
            *surplus = if grid.has(cell) { scale(weight) } else { F::zero() };
        }
        let mut rooms = filled(surplus.len() * degree, F::zero());
        for (direction, given) in grid.directions.iter().enumerate() {
            let [forward, backward] = given.weights();
            grid.for_each_pair(direction, |cell, neighbour| {
                rooms[layout.arc(cell, direction, false).1] = scale(forward.at(cell));
                rooms[layout.arc(neighbour, direction, true).1] = scale(backward.at(cell));
            });
            monitor.tick(2 * surplus.len())?;
        }
        Ok(Self { steps: (0..degree).map(step).collect(), border, rooms, surplus })
    }

    #[inline(always)]
    fn arc_by(&self, tail: usize, step: Step, room: F) -> ResidualArc<F> {
        let mate = ((tail * self.steps.len()) as u32).wrapping_add(step.to_mate);
        // With no check that could panic, a room that the caller ignores is not loaded.
        let back = self.rooms.get(mate as usize).copied().unwrap_or_default();
        ResidualArc { head: (tail as u32).wrapping_add(step.to_head), mate, room, back, cost: () }
    }
}

impl<F: Amount> Network for Lattice<F> {
    type Amount = F;

    #[inline(always)]
    fn surplus(&self) -> &[F] {
        &self.surplus
    }

    #[inline(always)]
    fn surplus_mut(&mut self) -> &mut [F] {
        &mut self.surplus
    }

    fn arc_count(&self) -> usize {
        self.rooms.len()
    }

    #[inline(always)]
    fn places(&self, node: usize) -> Range<usize> {
        node * self.steps.len()..(node + 1) * self.steps.len()
    }

    #[inline(always)]
    fn arc(&self, tail: usize, place: usize) -> ResidualArc<F> {
        self.arc_by(tail, self.steps[place - tail * self.steps.len()], self.rooms[place])
    }

    #[inline(always)]
    fn arcs_from(&self, tail: usize, place: usize) -> impl Iterator<Item = ResidualArc<F>> {
        let places = self.places(tail);
        let steps = self.steps[place - places.start..].iter();
        steps.zip(&self.rooms[place..places.end]).map(move |(&step, &room)| self.arc_by(tail, step, room))
    }

    #[inline(always)]
    fn set_rooms(&mut self, tail: usize, place: usize, [room, back]: [F; 2]) {
        let mate = self.arc(tail, place).mate as usize;
        (self.rooms[place], self.rooms[mate]) = (room, back);
    }

    fn border(&self) -> Option<usize> {
        Some(self.border)
    }

    fn region(&self, nodes: &Range<usize>) -> Option<Self> {
        let (border, degree) = (self.border, self.steps.len());
        let padded = |values: &[F], width: usize| {
            let mut copy = filled((nodes.len() + 2 * border) * width, F::zero());
            copy[border * width..][..nodes.len() * width]
                .copy_from_slice(&values[nodes.start * width..nodes.end * width]);
            copy
        };
        let (rooms, surplus) = (padded(&self.rooms, degree), padded(&self.surplus, 1));
        let mut region = Self { steps: self.steps.clone(), border, rooms, surplus };
        self.leaving(nodes)
            .for_each(|(_, place)| region.rooms[place + border * degree - nodes.start * degree] = F::zero());
        Some(region)
    }

    fn merge(&mut self, nodes: &Range<usize>, region: &Self) {
        let (border, degree) = (self.border, self.steps.len());
        let kept: Vec<_> = self.leaving(nodes).map(|(_, place)| (place, self.rooms[place])).collect();
        let inner = &region.rooms[border * degree..][..nodes.len() * degree];
        self.rooms[nodes.start * degree..nodes.end * degree].copy_from_slice(inner);
        kept.into_iter().for_each(|(place, room)| self.rooms[place] = room);
        self.surplus[nodes.clone()].copy_from_slice(&region.surplus[border..][..nodes.len()]);
    }

    fn prefetch_places(&self, _: usize) {}

    #[inline(always)]
    fn prefetch_arcs(&self, node: usize) {
        prefetch(&self.rooms, self.places(node).start);
    }

    fn prefetch_head(&self, _: usize) {}
}
