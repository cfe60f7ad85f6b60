//! The list of families.

use crate::family::{Build, Family};
use crate::flows::netgen;
use crate::shapes::{scaled, side};
use crate::{Instance, applied, cuts, flows, matrices, paths};

impl Family {
    /// Every family.
    pub const ALL: &[Self] = FAMILIES;

    /// The family of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|family| family.name == name)
    }
}

const fn classic(name: &'static str, about: &'static str, build: Build) -> Family {
    Family { name, set: "classic", about, build }
}

const fn shaped(name: &'static str, about: &'static str, build: Build) -> Family {
    Family { name, set: "structures", about, build }
}

const fn trial(name: &'static str, about: &'static str, build: Build) -> Family {
    Family { name, set: "trials", about, build }
}

#[rustfmt::skip]
const FAMILIES: &[Family] = &[
    classic("dense-integer", "4000², costs to a million", |r, s| matrices::integers(r, s, 999_999)),
    classic("dense-float", "4000², costs from 0 to 1", matrices::floats),
    classic("dense-ties", "4000², costs below 100", |r, s| matrices::integers(r, s, 99)),
    classic("dense-points", "3000², distances in a square", |r, s| matrices::plane(r, side(3000, s), side(3000, s))),
    classic("dense-shifted", "2000², squared distances between unlike clouds", matrices::shifted),
    classic("dense-product", "1500², row × column: a price war", matrices::product),
    classic("dense-wide", "2000 × 2500, distances", |r, s| matrices::plane(r, side(2000, s), side(2500, s))),
    classic("sparse-random", "100,000 rows with 16 random columns", matrices::sparse_random),
    classic("sparse-points", "50,000 moving points with their 20 nearest", matrices::sparse_points),
    classic("transport-clouds", "3000², weighted clouds, real data", matrices::clouds),
    classic("transport-images", "two 64 × 64 pictures", matrices::images),
    classic("transport-depots", "50,000 customers, 100 depots", matrices::depots),
    classic("flow-sparse", "NETGEN-like, 65,536 nodes of degree 8", |r, s| {
        netgen(r, scaled(65_536, s), 8, 10_000).linear()
    }),
    classic("flow-dense", "NETGEN-like, 8192 nodes of degree 90", |r, s| {
        netgen(r, side(8192, s), side(90, s), 10_000).linear()
    }),
    classic("flow-ties", "flow-sparse with costs from 1 to 3", |r, s| netgen(r, scaled(65_536, s), 8, 3).linear()),
    classic("flow-range", "flow-sparse with costs to 10¹⁰", |r, s| {
        netgen(r, scaled(65_536, s), 8, 10_000_000_000).linear()
    }),
    classic("flow-grid", "300² grid on which every cell supplies or demands", flows::grid),
    classic("flow-gridgen", "GRIDGEN-like, 200² grid under random arcs", flows::gridgen),
    classic("flow-torus", "a tube of 512 rings with tight capacities", flows::torus),
    classic("flow-schedule", "a fleet at 50 places over 1000 hours", flows::schedule),
    classic("flow-chain", "a line of 50,000 nodes with short cuts", flows::chain),
    classic("convex-quadratic", "NETGEN-like, 3000 nodes, quadratic costs", |r, s| {
        netgen(r, scaled(3000, s), 8, 10_000).quadratic(r, 1.0)
    }),
    classic("convex-ill", "the same with half the curvatures 10,000 times less", |r, s| {
        netgen(r, scaled(3000, s), 8, 10_000).quadratic(r, 1e-4)
    }),
    classic("cut-long", "GENRMF-like, 500 frames of 24²", |r, s| cuts::frames(r, 24, scaled(500, s))),
    classic("cut-wide", "GENRMF-like, 10 frames of 110²", |r, s| cuts::frames(r, side(110, s), 10)),
    classic("cut-levels", "64 layers of 4096 nodes", |r, s| cuts::layers(r, scaled(4096, s), 64, 10_000, 30_000)),
    classic("cut-image", "segmentation of a noisy 700² picture", cuts::image),
    classic("cut-matching", "bipartite, 100,000 a side, unit capacities", cuts::matching),
    classic("path-dense", "COMPLGEN-like, complete on 1500 nodes", paths::complete),
    classic("path-sparse", "500,000 nodes of degree 4", |r, s| {
        paths::random_lengths(r, scaled(500_000, s), 4).map(Instance::Lengths)
    }),
    classic("path-grid", "700² grid", paths::grid),
    classic("path-traps", "100,000 short cycles, each before a long arc", paths::traps),

    shaped("dense-overlap", "3000² boxes by overlap: nearly every entry is 1", applied::dense::overlap),
    shaped("dense-skills", "3000², nearly all pairs banned by a huge cost", applied::dense::skills),
    shaped("dense-padded", "2500², half of the rows zeros", applied::dense::padded),
    shaped("dense-seats", "2500 students, with a column for each of a course's 25 seats", applied::dense::seats),
    shaped("dense-linking", "2400² in four blocks: links, births, deaths and fillers", applied::dense::linking),
    shaped("dense-scores", "2000², distances along a line", applied::dense::scores),
    shaped("sparse-band", "100,000 rows around the diagonal", applied::sparse::band),
    shaped("transport-spectra", "two histograms of 2000 bins on a line", applied::transport::spectra),
    shaped("transport-documents", "two texts, each with a tenth of 3000 words", applied::transport::documents),
    shaped("transport-bids", "2000², costs with no geometry", applied::transport::bids),
    shaped("flow-unwrap", "phase unwrapping: nearby unit supplies on a 500² grid", applied::flows::unwrap),
    shaped("flow-feeders", "200,000 nodes, mostly chains and leaves", applied::flows::feeders),
    shaped("flow-costless", "a feasible flow on a tight 250² grid", applied::flows::costless),
    shaped("flow-reviewers", "three reviewers for each of 8000 papers", applied::flows::reviewers),
    shaped("convex-mesh", "100² mesh of resistors", applied::convex::mesh),
    shaped("cut-map", "two of 640,000 crossings: the cut is near one", applied::cuts::map),
    shaped("path-map", "roads among 640,000 crossings", applied::paths::map),
    shaped("path-project", "the critical path of 30,000 tasks: negative lengths, no cycle", applied::paths::project),

    trial("dense-embeddings", "2500², inner products of noisy word vectors", applied::dense::embeddings),
    trial("dense-tour", "the assignment bound of a tour of 3000 towns", applied::dense::tour),
    trial("dense-ranks", "2000 applicants' ranks of posts, on which they largely agree", applied::dense::ranks),
    trial("dense-low-rank", "2000² of rank 4, as in a step of graph matching", applied::dense::low_rank),
    trial("dense-tardiness", "2000 jobs in slots, by weighted lateness", applied::dense::tardiness),
    trial("sparse-kidneys", "exchange among 50,000 pairs, a few of them easy to match", applied::sparse::kidneys),
    trial("sparse-rides", "40,000 riders and nearby drivers", applied::sparse::rides),
    trial("transport-cells", "2200 and 1700 cells of 12 kinds, in 20 dimensions", applied::transport::cells),
    trial("transport-earthwork", "levelling 64² plots of hills", applied::transport::earthwork),
    trial("transport-tariffs", "600 plants and 5000 shops, with freight by zones", applied::transport::tariffs),
    trial("flow-evacuation", "24² rooms over 100 moments", applied::flows::evacuation),
    trial("flow-supply-chain", "four tiers down to 60,000 shops", applied::flows::supply_chain),
    trial("flow-caching", "the best caching of 30,000 requests", applied::flows::caching),
    trial("flow-bikes", "rebalancing across 40,000 crossings", applied::flows::bikes),
    trial("convex-water", "17,000 junctions, with pipes of very mixed widths", applied::convex::water),
    trial("convex-balancing", "fitting a 250² table to new sums", applied::convex::balancing),
    trial("cut-league", "whether any of 800 teams must pass the leader", applied::cuts::league),
    trial("cut-stereo", "16 depths over 110² pixels", applied::cuts::stereo),
    trial("path-puzzle", "400,000 states, all moves of length 1", applied::paths::puzzle),
    trial("path-timetable", "fares among 1000 stops over 600 minutes", applied::paths::timetable),

    trial("dense-hamming", "3000 noisy descriptors of 64 bits", applied::dense::hamming),
    trial("dense-concave", "2500², roots of distances along a line", applied::dense::concave),
    trial("dense-trips", "chaining 2500 bus trips", applied::dense::trips),
    trial("dense-edits", "the edit distance of two graphs of 1200 nodes", applied::dense::edits),
    trial("dense-mosaic", "clustered pictures laid out on a 48² grid", applied::dense::mosaic),
    trial("sparse-adverts", "20,000 bidders for slots that all rank alike", applied::sparse::adverts),
    trial("sparse-pivots", "large pivots for a stencil on a 45³ grid", applied::sparse::pivots),
    trial("transport-hues", "1800 bins on a circle", applied::transport::hues),
    trial("transport-palettes", "two sets of 2000 colours, with very uneven masses", applied::transport::palettes),
    trial("transport-species", "two samples of 2000 species, by distance in a tree", applied::transport::species),
    trial("flow-shifts", "staffing 20,000 hours", applied::flows::shifts),
    trial("flow-rounding", "rounding a 600² table with its sums kept", applied::flows::rounding),
    trial("flow-payments", "settling debts among 40,000 parties with hubs", applied::flows::payments),
    trial("flow-cluster", "placing 60,000 tasks on 5000 machines", applied::flows::cluster),
    trial("convex-hydro", "ten reservoirs over 2000 hours", applied::convex::hydro),
    trial("convex-internet", "congestion among 10,000 routers with hubs", applied::convex::internet),
    trial("cut-densest", "a dense group among 200,000 members", applied::cuts::densest),
    trial("cut-deadlines", "40,000 jobs in 10,000 slots", applied::cuts::deadlines),
    trial("path-terrain", "hiking over 800² cells", applied::paths::terrain),
    trial("path-charging", "energy over 160,000 crossings: negative lengths, and cycles", applied::paths::charging),
];
