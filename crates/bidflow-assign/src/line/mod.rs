//! Matching on one score: each row takes up to a number of columns within a caliper. It serves the Python package.
//!
//! The answer has the most pairs, then the most rows with a pair, and then the least total distance. Some such answer keeps
//! the order of both sides, so it is found by dynamic programming. That runs only in a band around an earlier answer: a
//! negative cycle shifts each pair by at most two places, so an answer that its band cannot improve is optimal. The first
//! band comes from the problem with every second row and column. A pass takes O(n), and each size needs a few.

mod band;
mod points;
mod proof;

use bidflow_graph::{InputError, VerifyError};

use self::band::Choice;
use self::points::Line;

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scores or the caliper are not valid.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The answer has failed its own check.
    #[error(transparent)]
    Refuted(#[from] VerifyError),
}

/// Pairs whose proof has been checked.
#[derive(Debug)]
pub struct Matching {
    /// Each pair's row and column. Neither falls along the list.
    pub pairs: Vec<(usize, usize)>,
    /// The pairs that were read.
    pub work: u64,
}

/// Matches two lists of rising scores. A distance that only rounding takes past the `caliper` is within it.
///
/// # Errors
/// If a list does not rise, a score is not finite, or the caliper is negative or NaN.
pub fn solve(rows: &[f64], cols: &[f64], each: usize, caliper: f64) -> Result<Matching, Error> {
    for scores in [rows, cols] {
        scores.iter().enumerate().try_for_each(|(place, &score)| InputError::check_finite("score", place, score))?;
        if !scores.is_sorted() {
            return Err(InputError::Conflict("the scores must rise".into()).into());
        }
    }
    if caliper.is_nan() || caliper < 0.0 {
        return Err(InputError::Conflict("the caliper must be zero or more".into()).into());
    }
    let (line, mut work) = (Line::new(rows, cols, each, caliper), 0);
    let pairs = optimize(&line, &mut work).pairs();
    proof::check(&line, &pairs, &proof::prices(&line, &pairs))?;
    Ok(Matching { pairs, work })
}

fn optimize(line: &Line, work: &mut u64) -> Choice {
    let mut choice = if line.rows.len().min(line.cols.len()) > 1 {
        optimize(&line.halved(), work).doubled(line)
    } else {
        Choice::empty(line)
    };
    // A doubled choice may break the caliper, so it is only a guide, and has no gain to beat.
    let mut gain = -1;
    loop {
        let (better, greater) = band::best_near(line, &choice, work);
        if greater == gain {
            return choice;
        }
        (choice, gain) = (better, greater);
    }
}
