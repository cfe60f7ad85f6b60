//! The exit codes.

pub(crate) const SOLVED: u8 = 0;
pub(crate) const NO_OPTIMUM: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;
pub(crate) const STOPPED: u8 = 3;
pub(crate) const INTERNAL_ERROR: u8 = 4;
