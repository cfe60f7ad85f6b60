//! Seeded problem generators. A family, a seed and a scale give the same instance on every machine.
//!
//! ```
//! use bidflow_gen::{Family, Instance};
//!
//! let family = Family::named("flow-grid").expect("a known family");
//! let Instance::Network(network) = family.generate(1, 0.01)? else { panic!("a flow problem") };
//! assert_eq!(network.graph().node_count(), 30 * 30);
//! # Ok::<(), bidflow_gen::InputError>(())
//! ```
//!
//! Choose this crate to test or to time a solver on problems of many structures, with no files.

mod applied;
mod catalogue;
mod cuts;
mod drawn;
mod family;
mod flows;
mod instance;
mod matrices;
pub mod papers;
mod paths;
mod random;
mod shapes;

pub use bidflow_graph::InputError;
pub use drawn::Drawn;
pub use family::Family;
pub use instance::{Instance, Transport};
pub use paths::{random_lengths, split_nodes};
pub use random::Random;
