//! A family of instances.

use bidflow_graph::InputError;

use crate::instance::Built;

use crate::{Instance, Random};

/// A kind of structure, from which instances of any size are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub(crate) name: &'static str,
    pub(crate) set: &'static str,
    pub(crate) about: &'static str,
    pub(crate) build: Build,
}

pub(crate) type Build = fn(&mut Random, f64) -> Built;

impl Family {
    /// The name. It begins with the kind of problem.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// `classic` for the generators of the literature, `structures` for one of each shape that the solvers tell apart, and
    /// `trials` for other uses.
    pub fn set(self) -> &'static str {
        self.set
    }

    /// What an instance of scale 1 is like.
    pub fn about(self) -> &'static str {
        self.about
    }

    /// An instance whose count of arcs or entries is in proportion to `scale`, which may be up to 100.
    ///
    /// # Errors
    /// If the scale is not positive, or makes the instance too large.
    pub fn generate(self, seed: u64, scale: f64) -> Result<Instance, InputError> {
        check_scale(scale)?;
        (self.build)(&mut Random::new(seed), scale)
    }
}

pub(crate) fn check_scale(scale: f64) -> Result<(), InputError> {
    if scale > 0.0 && scale <= 100.0 {
        Ok(())
    } else {
        Err(InputError::Conflict(format!("the scale is {scale}, but must be above 0 and at most 100")))
    }
}
