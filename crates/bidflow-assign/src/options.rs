//! The options that assignment and transportation share.

use std::sync::Arc;

use bidflow_graph::{InputError, Short};
use bidflow_internal::Control;
use bidflow_price::Scaling;

use crate::costs::{COLS, ROWS};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options<A> {
    pub(crate) algorithm: A,
    pub(crate) control: Control,
    pub(crate) scaling: Scaling,
    pub(crate) gap: f64,
    /// Prices to start from, by side.
    pub(crate) start: Option<Arc<[Vec<f64>; 2]>>,
}

impl<A> Options<A> {
    pub(crate) fn check(&self, shape: [usize; 2]) -> Result<(), InputError> {
        self.scaling.fixed_divisor()?;
        if self.gap.is_nan() || self.gap < 0.0 {
            return Err(InputError::Conflict(format!("the gap is {}, but must be zero or more", Short(self.gap))));
        }
        let Some(start) = &self.start else { return Ok(()) };
        for (side, what) in [(ROWS, "row prices to start from"), (COLS, "column prices to start from")] {
            InputError::check_length(what, shape[side], start[side].len())?;
            let mut prices = start[side].iter().enumerate();
            prices.try_for_each(|(index, &price)| InputError::check_finite("starting price", index, price))?;
        }
        Ok(())
    }
}

/// Defines the builder methods of a solver that has these options.
macro_rules! builders {
    () => {
        bidflow_internal::solver_options!(scaling);

        /// Accepts an answer whose proved gap is at most this fraction of its objective.
        #[must_use]
        pub fn gap(mut self, relative: f64) -> Self {
            self.options.gap = relative;
            self
        }

        /// Starts from the prices of an earlier solution of the same shape.
        #[must_use]
        pub fn warm_start<T: Number>(self, earlier: &Solution<T>) -> Self {
            let real = |prices: &[T::Total]| prices.iter().copied().map(bidflow_graph::Total::real).collect();
            self.start_prices(real(&earlier.row_prices), real(&earlier.col_prices))
        }

        /// Starts from these prices, in the convention of [`Solution`]. Any finite ones give a right answer.
        #[must_use]
        pub fn start_prices(mut self, rows: Vec<f64>, cols: Vec<f64>) -> Self {
            self.options.start = Some(std::sync::Arc::new([rows, cols]));
            self
        }
    };
}
pub(crate) use builders;
