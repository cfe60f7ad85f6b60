//! Solution files.

mod file;
mod form;
mod proofs;
pub(crate) mod workbook;

pub(crate) use self::file::{Stored, write};
pub(crate) use self::proofs::Storable;

pub(crate) use self::form::Form;
