//! Linear programs that hold a network: each row is a node, and each variable an arc.

mod lp;
mod mps;
mod network;
mod program;

use crate::{Document, Error};

pub(crate) fn read(text: &str, is_mps: bool) -> Result<Document, Error> {
    network::of(if is_mps { mps::read(text) } else { lp::read(text) }?)
}
