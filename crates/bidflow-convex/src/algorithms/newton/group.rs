//! The state of a few links in the barrier method, and the arithmetic of a step for them.
//!
//! Each bound is a *wall*, which keeps its flow at some room and presses on it with some force. At the optimum a link's
//! slope less its price difference is the net force, and room times force is zero.

use crate::lanes::{LANES, Lanes};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Wall {
    /// Kept apart from the flow, whose rounding would swallow it.
    pub(super) room: Lanes,
    pub(super) force: Lanes,
    /// The force that the step aims at if the room stays.
    pub(super) aim: Lanes,
    /// Whether the last step shrank the room by a greater factor than the force.
    pub(super) is_closing: [bool; LANES],
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Group {
    pub(super) ends: [[u32; 2]; LANES],
    pub(super) flow: Lanes,
    pub(super) slope: Lanes,
    pub(super) curvature: Lanes,
    /// What the step adds to the flow.
    pub(super) change: Lanes,
    pub(super) lower: Wall,
    pub(super) upper: Wall,
}

/// The shares of a step that flows and prices take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lengths {
    pub(super) flows: f64,
    pub(super) prices: f64,
}

impl Wall {
    /// The force that a unit of flow adds.
    #[inline(always)]
    pub(super) fn stiffness(&self, least_force: f64) -> Lanes {
        self.force.greater(Lanes::all(least_force)) / self.room
    }

    /// The change in force that goes with a change in room, given as a share of it, to first order.
    #[inline(always)]
    pub(super) fn force_change(&self, growth: Lanes) -> Lanes {
        self.aim - self.force - self.force * growth
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, room_change: Lanes, lengths: Lengths) {
        let room = self.room + lengths.flows * room_change;
        let force = self.force + lengths.prices * self.force_change(room_change / self.room);
        let opening = room * self.force - force * self.room;
        (self.room, self.force, self.is_closing) = (room, force, opening.0.map(|opening| opening < 0.0));
    }
}

impl Group {
    /// The tails' prices less the heads'.
    #[inline(always)]
    pub(super) fn difference(&self, prices: &[f64]) -> Lanes {
        Lanes::each(|lane| prices[self.ends[lane][0] as usize] - prices[self.ends[lane][1] as usize])
    }

    #[inline(always)]
    pub(super) fn send(&self, flows: Lanes, surplus: &mut [f64]) {
        for (&[tail, head], flow) in self.ends.iter().zip(flows.0) {
            surplus[tail as usize] -= flow;
            surplus[head as usize] += flow;
        }
    }
}
