//! Node prices, with the scale that they are on.
//!
//! ε-scaling multiplies all costs by one more than the number of nodes, so that ε = 1 proves a flow optimal. Prices know
//! which costs they go with, so no method can pair them with the wrong ones.

use std::ops::{Deref, DerefMut};

use bidflow_internal::width::Integer;

#[derive(Clone, Debug)]
pub(crate) struct Prices<P> {
    values: Vec<P>,
    scale: P,
}

impl<P: Integer> Prices<P> {
    /// Prices for the costs as they are.
    pub(crate) fn unscaled(values: Vec<P>) -> Self {
        Self { values, scale: P::one() }
    }

    /// The factor on the costs.
    #[inline(always)]
    pub(crate) fn scale(&self) -> P {
        self.scale
    }

    /// Makes them prices for costs multiplied by `scale`. A fall of the scale rounds them towards zero.
    pub(crate) fn set_scale(&mut self, scale: P) {
        let old = std::mem::replace(&mut self.scale, scale);
        if !old.is_one() {
            self.values.iter_mut().for_each(|price| *price /= old);
        }
        self.values.iter_mut().for_each(|price| *price *= scale);
    }

    /// The reduced cost of an arc, on the prices' scale.
    #[inline(always)]
    pub(crate) fn reduced(&self, cost: P, tail: usize, head: usize) -> P {
        cost * self.scale + self.values[head] - self.values[tail]
    }
}

impl<P> Deref for Prices<P> {
    type Target = [P];

    #[inline(always)]
    fn deref(&self) -> &[P] {
        &self.values
    }
}

impl<P> DerefMut for Prices<P> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [P] {
        &mut self.values
    }
}
