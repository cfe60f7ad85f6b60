//! The list of families.

use bidflow_graph::InputError;

use crate::flows::netgen;
use crate::instance::Built;
use crate::shapes::{scaled, side};
use crate::{Instance, Random, cuts, flows, matrices, paths};

/// A kind of structure, from which instances of any size are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    name: &'static str,
    about: &'static str,
    build: fn(&mut Random, f64) -> Built,
}

const fn family(name: &'static str, about: &'static str, build: fn(&mut Random, f64) -> Built) -> Family {
    Family { name, about, build }
}

impl Family {
    /// Every family.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        family("dense-integer", "4000², costs to a million", |r, s| matrices::integers(r, s, 999_999)),
        family("dense-float", "4000², costs from 0 to 1", matrices::floats),
        family("dense-ties", "4000², costs below 100", |r, s| matrices::integers(r, s, 99)),
        family("dense-points", "3000², distances in a square", |r, s| matrices::plane(r, side(3000, s), side(3000, s))),
        family("dense-shifted", "2000², squared distances between unlike clouds", matrices::shifted),
        family("dense-product", "1500², row × column: a price war", matrices::product),
        family("dense-wide", "2000 × 2500, distances", |r, s| matrices::plane(r, side(2000, s), side(2500, s))),
        family("sparse-random", "100,000 rows with 16 random columns", matrices::sparse_random),
        family("sparse-points", "50,000 moving points with their 20 nearest", matrices::sparse_points),
        family("transport-clouds", "3000², weighted clouds, real data", matrices::clouds),
        family("transport-images", "two 64 × 64 pictures", matrices::images),
        family("transport-depots", "50,000 customers, 100 depots", matrices::depots),
        family("flow-sparse", "NETGEN-like, 65,536 nodes of degree 8", |r, s| {
            netgen(r, scaled(65_536, s), 8, 10_000).linear()
        }),
        family("flow-dense", "NETGEN-like, 8192 nodes of degree 90", |r, s| {
            netgen(r, side(8192, s), side(90, s), 10_000).linear()
        }),
        family("flow-ties", "flow-sparse with costs from 1 to 3", |r, s| netgen(r, scaled(65_536, s), 8, 3).linear()),
        family("flow-range", "flow-sparse with costs to 10¹⁰", |r, s| {
            netgen(r, scaled(65_536, s), 8, 10_000_000_000).linear()
        }),
        family("flow-grid", "300² grid on which every cell supplies or demands", flows::grid),
        family("flow-gridgen", "GRIDGEN-like, 200² grid under random arcs", flows::gridgen),
        family("flow-torus", "a tube of 512 rings with tight capacities", flows::torus),
        family("flow-schedule", "a fleet at 50 places over 1000 hours", flows::schedule),
        family("flow-chain", "a line of 50,000 nodes with short cuts", flows::chain),
        family("convex-quadratic", "NETGEN-like, 3000 nodes, quadratic costs", |r, s| {
            netgen(r, scaled(3000, s), 8, 10_000).quadratic(r, 1.0)
        }),
        family("convex-ill", "the same with half the curvatures 10,000 times less", |r, s| {
            netgen(r, scaled(3000, s), 8, 10_000).quadratic(r, 1e-4)
        }),
        family("cut-long", "GENRMF-like, 500 frames of 24²", |r, s| cuts::frames(r, 24, scaled(500, s))),
        family("cut-wide", "GENRMF-like, 10 frames of 110²", |r, s| cuts::frames(r, side(110, s), 10)),
        family("cut-levels", "64 layers of 4096 nodes", |r, s| cuts::layers(r, scaled(4096, s), 64, 10_000, 30_000)),
        family("cut-image", "segmentation of a noisy 700² picture", cuts::image),
        family("cut-matching", "bipartite, 100,000 a side, unit capacities", cuts::matching),
        family("path-dense", "COMPLGEN-like, complete on 1500 nodes", paths::complete),
        family("path-sparse", "500,000 nodes of degree 4", |r, s| {
            paths::random_lengths(r, scaled(500_000, s), 4).map(Instance::Lengths)
        }),
        family("path-grid", "700² grid", paths::grid),
        family("path-traps", "100,000 short cycles, each before a long arc", paths::traps),
    ];

    /// The family of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|family| family.name == name)
    }

    /// The name. It begins with the kind of problem.
    pub fn name(self) -> &'static str {
        self.name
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
        if scale > 0.0 && scale <= 100.0 {
            (self.build)(&mut Random::new(seed), scale)
        } else {
            Err(InputError::Conflict(format!("the scale is {scale}, but must be above 0 and at most 100")))
        }
    }
}
