//! The options that assignment and transportation share.

use std::sync::Arc;

use bidflow_graph::{InputError, Short};
use bidflow_internal::Control;
use bidflow_price::Scaling;

use crate::costs::{COLS, ROWS};

/// The bytes that copies of costs may take, unless the user says otherwise: 16,000 points a side.
const DEFAULT_MEMORY: usize = 1 << 31;

#[derive(Clone, Debug, Default)]
pub(crate) struct Options<A> {
    pub(crate) algorithm: A,
    pub(crate) control: Control,
    pub(crate) scaling: Scaling,
    pub(crate) plain: PlainOptions,
    pub(crate) gap: f64,
    pub(crate) memory: Option<usize>,
    /// Prices to start from, by side.
    pub(crate) start: Option<Arc<[Vec<f64>; 2]>>,
}

/// The variations of the assignment auction in plain mode.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlainOptions {
    pub(crate) third_best: bool,
    pub(crate) ceiling: bool,
    pub(crate) modified_reverse: ModifiedReverse,
}

/// When the unmatched lines of a rectangle's longer side bid, in plain mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum ModifiedReverse {
    /// At the end of each phase.
    #[default]
    EachPhase,
    /// At the end of the last one.
    LastPhase,
}

bidflow_internal::choices!(ModifiedReverse: "each-phase" => Self::EachPhase, "last-phase" => Self::LastPhase);

impl<A> Options<A> {
    /// The bytes that copies of costs may take.
    pub(crate) fn memory(&self) -> usize {
        self.memory.unwrap_or(DEFAULT_MEMORY)
    }

    /// The options for a problem that stands in for the user's. Its objective and prices are not theirs.
    pub(crate) fn for_part<B: Default>(&self) -> Options<B> {
        Options { control: self.control.for_part(), scaling: self.scaling, memory: self.memory, ..Options::default() }
    }

    /// `named` is the method, unless the choice is left to the solver.
    pub(crate) fn check(&self, named: Option<&str>, shape: [usize; 2]) -> Result<(), InputError> {
        self.control.check(named)?;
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
    ($($name:literal => $builder:ident),*) => {
        bidflow_internal::solver_options!(scaling, infeasibility);
        bidflow_internal::named_options!(
            "scaling" => scaling, "epsilon" => epsilon, "infeasibility" => infeasibility $(, $name => $builder)*
        );

        /// Accepts an answer whose proved gap is at most this fraction of its objective.
        #[must_use]
        pub fn gap(mut self, relative: f64) -> Self {
            self.options.gap = relative;
            self
        }

        /// Lets a dense copy of the costs take up to this many bytes; the default is 2 GiB. Distances in eight or more
        /// dimensions are computed once if their matrix fits, and whenever they are needed otherwise.
        #[must_use]
        pub fn memory(mut self, bytes: usize) -> Self {
            self.options.memory = Some(bytes);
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
