//! ε-scaling (Bertsekas, *Auction Algorithms for Network Flow Problems: A Tutorial Introduction*, §10.1.1).

use bidflow_graph::{InputError, Short};

/// How ε changes from phase to phase. It affects the time that a solve takes, never its objective.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Scaling {
    /// The solver picks the first ε and the divisor, and raises ε when a phase stalls.
    #[default]
    Adaptive,
    /// ε starts from the range of the costs and is divided by this number, at least 2, after each phase.
    Fixed(f64),
}

impl Scaling {
    /// The divisor, with `default` for adaptive scaling.
    #[doc(hidden)]
    pub fn divisor(self, default: f64) -> Result<f64, InputError> {
        match self {
            Self::Adaptive => Ok(default),
            Self::Fixed(divisor) if divisor >= 2.0 && divisor.is_finite() => Ok(divisor),
            Self::Fixed(divisor) => {
                Err(InputError::Conflict(format!("the ε divisor is {}, but must be 2 or more", Short(divisor))))
            }
        }
    }
}

/// The course of ε through one solve. It may rise during the first phase, and only falls afterwards.
#[derive(Clone, Debug)]
pub struct Schedule {
    epsilon: f64,
    ceiling: f64,
    divisor: f64,
    growth: f64,
    rises: u32,
}

impl Schedule {
    /// Starts at `guess` if scaling is adaptive, and near `range` otherwise.
    pub fn new(scaling: Scaling, guess: f64, range: f64, divisor: f64) -> Result<Self, InputError> {
        let divisor = scaling.divisor(divisor)?;
        let ceiling = range / divisor;
        let epsilon = if scaling == Scaling::Adaptive { guess.min(ceiling) } else { ceiling };
        Ok(Self { epsilon, ceiling, divisor, growth: 4.0, rises: 0 })
    }

    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// Lets stalls in the first phase take ε beyond the range, where that is only a guess.
    pub fn allow_up_to(&mut self, ceiling: f64) {
        self.ceiling = ceiling;
    }

    /// Raises ε because a phase has stalled. The steps grow, so that any range is crossed in a few dozen.
    pub fn stalled(&mut self) {
        self.rises += 1;
        if self.rises > 12 {
            self.growth = (self.growth * self.growth).min(1e30);
        }
        self.epsilon = (self.epsilon * self.growth).min(self.ceiling).max(self.epsilon);
    }

    /// Moves to the next phase, whose ε is at least `least`. Returns false if ε was already there.
    pub fn advance(&mut self, least: f64) -> bool {
        let more = self.epsilon > least;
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
    fn fixed_scaling_starts_from_the_range_and_is_validated() {
        assert_eq!(Schedule::new(Scaling::Fixed(10.0), 1.0, 50.0, 5.0).unwrap().epsilon(), 5.0);
        assert!(Scaling::Fixed(1.0).divisor(5.0).is_err() && Scaling::Fixed(f64::NAN).divisor(5.0).is_err());
    }
}
