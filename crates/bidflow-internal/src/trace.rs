//! How a plain method reports its steps. Without an observer each report is one test of a pointer.

use std::fmt;
use std::sync::Arc;

use bidflow_price::{Action, Event, Place};

use crate::width::Scalar;

pub type Observer = Arc<dyn Fn(&Event) + Send + Sync>;

/// The observer, and what turns a method's numbers into the user's.
#[derive(Clone)]
pub struct Trace {
    observer: Option<Observer>,
    /// The method's numbers for a cost of 1, and for an amount of 1.
    pub per_cost: f64,
    pub per_amount: f64,
    /// While a part of a matrix is solved: by side, the user's number for each of its lines.
    pub lines: Option<Arc<[Vec<usize>; 2]>>,
    epsilon: f64,
}

/// A row or a column, by side.
pub fn line(side: usize, index: usize) -> Place {
    if side == 0 { Place::Row(index) } else { Place::Column(index) }
}

impl Trace {
    #[inline]
    pub fn new(observer: Option<Observer>) -> Self {
        Self { observer, per_cost: 1.0, per_amount: 1.0, lines: None, epsilon: 0.0 }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.observer.is_some()
    }

    #[inline]
    fn report(&self, action: Action, fill: impl FnOnce(&mut Event)) {
        if let Some(observer) = &self.observer {
            let mut event = Event::default();
            (event.action, event.epsilon) = (action, self.epsilon);
            fill(&mut event);
            [event.at, event.to] = [event.at, event.to].map(|place| place.map(|place| self.in_whole(place)));
            observer(&event);
        }
    }

    fn in_whole(&self, place: Place) -> Place {
        match (place, &self.lines) {
            (Place::Row(row), Some(lines)) => Place::Row(lines[0][row]),
            (Place::Column(col), Some(lines)) => Place::Column(lines[1][col]),
            _ => place,
        }
    }

    /// Adding zero turns a negative zero into a plain one.
    fn cost<P: Scalar>(&self, value: P) -> f64 {
        value.real() / self.per_cost + 0.0
    }

    /// Changes ε within a phase.
    pub fn set_epsilon<P: Scalar>(&mut self, epsilon: P) {
        self.epsilon = self.cost(epsilon).abs();
    }

    pub fn phase<P: Scalar>(&mut self, epsilon: P) {
        self.set_epsilon(epsilon);
        self.report(Action::Phase, |_| {});
    }

    pub fn start_prices<P: Scalar>(&self, place: impl Fn(usize) -> Place, prices: &[P]) {
        if !self.is_on() {
            return;
        }
        for (index, &price) in prices.iter().enumerate().filter(|(_, price)| !price.is_zero() && !price.is_unlimited())
        {
            self.report(Action::StartPrice, |event| {
                (event.at, event.price) = (Some(place(index)), Some(self.cost(price)));
            });
        }
    }

    /// `prices` are the partner's present one, and the offer.
    #[inline]
    pub fn bid<P: Scalar>(&self, [bidder, partner]: [Place; 2], [old, new]: [P; 2], amount: Option<i128>) {
        self.report(Action::Bid, |event| {
            (event.at, event.to) = (Some(bidder), Some(partner));
            (event.price, event.change) = (Some(self.cost(new)), Some(self.cost(new - old)));
            event.amount = amount.map(|amount| amount as f64 / self.per_amount);
        });
    }

    /// A rise or a fall, unless the two prices are equal.
    #[inline]
    pub fn price<P: Scalar>(&self, at: Place, prices: [P; 2]) {
        self.price_for(at, prices, None);
    }

    #[inline]
    pub fn price_for<P: Scalar>(&self, at: Place, [old, new]: [P; 2], winner: Option<Place>) {
        if self.is_on() && new != old {
            let change = self.cost(new - old);
            self.report(if change > 0.0 { Action::PriceRise } else { Action::PriceFall }, |event| {
                (event.at, event.to) = (Some(at), winner);
                (event.price, event.change) = (Some(self.cost(new)), Some(change.abs()));
            });
        }
    }

    #[inline]
    pub fn push<F: Scalar>(&self, from: usize, to: usize, amount: F) {
        self.report(Action::Push, |event| {
            (event.at, event.to) = (Some(Place::Node(from)), Some(Place::Node(to)));
            event.amount = Some(amount.real() / self.per_amount);
        });
    }

    #[inline]
    pub fn extension(&self, from: usize, to: usize) {
        self.report(Action::Extension, |event| (event.at, event.to) = (Some(Place::Node(from)), Some(Place::Node(to))));
    }

    /// A path of one node has nowhere `to` go.
    #[inline]
    pub fn contraction(&self, from: usize, to: Option<usize>) {
        self.report(Action::Contraction, |event| (event.at, event.to) = (Some(Place::Node(from)), to.map(Place::Node)));
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").field("is_on", &self.is_on()).finish_non_exhaustive()
    }
}
