//! Solution files.

mod file;
mod proofs;

pub(crate) use self::file::{Stored, write};
pub(crate) use self::proofs::Storable;
