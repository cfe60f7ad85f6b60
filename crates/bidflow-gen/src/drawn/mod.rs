//! Families whose recipe the seed draws, so that each seed is a set that nobody has tuned for.

mod graphs;
mod matrices;
mod networks;
mod recipe;

use bidflow_graph::InputError;

use self::recipe::Recipe;
use crate::Instance;
use crate::family::check_scale;
use crate::instance::Built;

type Compose = fn(&mut Recipe) -> Built;

/// Each kind of problem, with its number of families.
const KINDS: [(&str, usize, Compose); 7] = [
    ("dense", 12, matrices::assignment),
    ("sparse", 8, networks::assignment),
    ("transport", 10, matrices::transport),
    ("flow", 16, networks::linear),
    ("convex", 8, networks::convex),
    ("cut", 10, networks::cut),
    ("path", 8, networks::paths),
];

/// A place in the drawn set. The seed chooses its shape, costs, capacities, ends and order, each by itself.
///
/// ```
/// let family = bidflow_gen::Drawn::named("flow-drawn-01").expect("a known name");
/// let (_instance, recipe) = family.generate(7, 0.001)?;
/// assert!(recipe.contains("shape=") && recipe == family.generate(7, 0.002)?.1);
/// # Ok::<(), bidflow_gen::InputError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Drawn {
    kind: usize,
    number: usize,
}

impl Drawn {
    /// The whole set.
    pub fn all() -> impl Iterator<Item = Self> {
        KINDS.iter().enumerate().flat_map(|(kind, &(_, count, _))| (1..=count).map(move |number| Self { kind, number }))
    }

    /// The one of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|drawn| drawn.name() == name)
    }

    /// The name, such as `flow-drawn-07`.
    pub fn name(self) -> String {
        format!("{}-drawn-{:02}", KINDS[self.kind].0, self.number)
    }

    /// A feasible instance, and its recipe in words. The scale is that of [`Family::generate`](crate::Family::generate), and
    /// does not change the recipe.
    ///
    /// # Errors
    /// If the scale is not positive, or makes the instance too large.
    pub fn generate(self, seed: u64, scale: f64) -> Result<(Instance, String), InputError> {
        check_scale(scale)?;
        let mut recipe = Recipe::new(seed, [self.kind, self.number], scale);
        let instance = (KINDS[self.kind].2)(&mut recipe)?;
        Ok((instance, recipe.into_words()))
    }
}
