//! ε-scaling (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §10.1.1).

use std::ops::RangeInclusive;

use bidflow_graph::InputError;
use bidflow_price::Scaling;

use crate::tuning::{GROWTH, STEADY_RISES};

/// The factor by which a stall raises ε stays below this, so that its square is finite.
const GREATEST_GROWTH: f64 = 1e30;
/// A constant ε is held to this share of itself, which is as many digits as anyone types.
const EPSILON_ROUNDING: f64 = 1e-9;
/// A 64-bit cost times this still fits the 125 bits of a wide price, with room for sums.
const MOST_SCALE: f64 = (1u64 << 56) as f64;

/// The course of ε through one solve. It may rise during the first phase, and only falls afterwards.
#[derive(Clone, Debug)]
pub struct Schedule {
    epsilon: f64,
    ceiling: f64,
    divisor: f64,
    growth: f64,
    rises: u32,
    is_constant: bool,
}

/// The scaling for costs that are `unit` times the user's, with a constant ε kept within `range`.
pub fn in_units(scaling: Scaling, unit: f64, range: RangeInclusive<f64>) -> Scaling {
    match scaling {
        Scaling::Constant(epsilon) => Scaling::Constant((epsilon * unit.abs()).min(*range.end()).max(*range.start())),
        other => other,
    }
}

/// The factor on whole costs, a multiple of `least` and not above `most` if it can be helped, that makes a constant ε a whole
/// number too. `unit` is the user's cost for a whole cost of 1.
pub fn scale_for_epsilon(scaling: Scaling, unit: f64, least: i128, most: f64) -> i128 {
    let Scaling::Constant(epsilon) = scaling else { return least };
    let mut scale = least;
    loop {
        let scaled = epsilon / unit * scale as f64;
        if (scaled - scaled.round()).abs() <= scaled * EPSILON_ROUNDING || 10.0 * scale as f64 > most.min(MOST_SCALE) {
            return scale;
        }
        scale *= 10;
    }
}

impl Schedule {
    /// Starts at `guess` if scaling is adaptive, and near `range` otherwise.
    pub fn new(scaling: Scaling, guess: f64, range: f64, divisor: f64) -> Result<Self, InputError> {
        let divisor = scaling.fixed_divisor()?.unwrap_or(divisor);
        let ceiling = range / divisor;
        let (epsilon, ceiling, is_constant) = match scaling {
            Scaling::Adaptive => (guess.min(ceiling), ceiling, false),
            Scaling::Constant(epsilon) => (epsilon, epsilon, true),
            _ => (ceiling, ceiling, false),
        };
        Ok(Self { epsilon, ceiling, divisor, growth: GROWTH as f64, rises: 0, is_constant })
    }

    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// Lets stalls in the first phase take ε beyond the range, where that is only a guess.
    pub fn allow_up_to(&mut self, ceiling: f64) {
        if !self.is_constant {
            self.ceiling = ceiling;
        }
    }

    /// Raises ε because a phase has stalled. The steps grow, so that any range is crossed in a few dozen.
    pub fn stalled(&mut self) {
        self.rises += 1;
        if self.rises > STEADY_RISES {
            self.growth = (self.growth * self.growth).min(GREATEST_GROWTH);
        }
        self.epsilon = (self.epsilon * self.growth).min(self.ceiling).max(self.epsilon);
    }

    /// Moves to the next phase, whose ε is at least `least`. Returns false if ε was already there.
    pub fn advance(&mut self, least: f64) -> bool {
        let more = self.epsilon > least && !self.is_constant;
        self.epsilon = (self.epsilon / self.divisor).max(least);
        self.ceiling = self.epsilon;
        more
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rises_only_in_the_first_phase() {
        let mut schedule = Schedule::new(Scaling::Adaptive, 1.0, 50.0, 5.0).unwrap();
        (0..3).for_each(|_| schedule.stalled());
        assert_eq!(schedule.epsilon(), 10.0);
        assert!(schedule.advance(1.0));
        schedule.stalled();
        assert_eq!(schedule.epsilon(), 2.0);
        assert!(schedule.advance(1.0) && !schedule.advance(1.0));
    }

    #[test]
    fn a_scale_holds_a_constant_epsilon_unless_it_would_be_too_wide() {
        let scale = |epsilon, most| scale_for_epsilon(Scaling::Constant(epsilon), 1.0, 8, most);
        assert_eq!([scale(0.0, 1e30), scale(0.25, 1e30), scale(0.01, 1e30), scale(0.01, 100.0)], [8, 8, 800, 80]);
    }

    #[test]
    fn fixed_scaling_starts_from_the_range_and_is_validated() {
        assert_eq!(Schedule::new(Scaling::Fixed(10.0), 1.0, 50.0, 5.0).unwrap().epsilon(), 5.0);
        assert!(Scaling::Fixed(1.0).fixed_divisor().is_err() && Scaling::Fixed(f64::NAN).fixed_divisor().is_err());
    }
}
