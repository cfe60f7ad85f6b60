//! Kinds of structure that make a smaller or an easier problem.

pub(super) mod as_transport;
pub(super) mod background;
pub(super) mod blocks;
pub(super) mod equal_lines;
pub(super) mod monge;
pub(super) mod padding;
mod stored;
