//! The choices that make a drawn family. They have a stream of their own, so no size changes them.

use crate::Random;

pub(super) struct Recipe {
    choices: Random,
    words: Vec<String>,
    /// The stream of the instance's numbers.
    pub(super) random: Random,
    pub(super) scale: f64,
}

impl Recipe {
    pub(super) fn new(seed: u64, [kind, number]: [usize; 2], scale: f64) -> Self {
        let [choices, random] = [1, 2].map(|stream| Random::from_key([seed, kind as u64, number as u64, stream]));
        Self { choices, words: Vec::new(), random, scale }
    }

    pub(super) fn choose<T: Copy>(&mut self, label: &str, options: &[(&str, T)]) -> T {
        let (name, option) = options[self.choices.below(options.len())];
        self.words.push(format!("{label}={name}"));
        option
    }

    /// Whether to add a twist that one recipe in `odds` has.
    pub(super) fn adds(&mut self, twist: &str, odds: usize) -> bool {
        let is_added = self.choices.below(odds) == 0;
        if is_added {
            self.words.push(twist.into());
        }
        is_added
    }

    /// A number from `least` up to so many powers of two above it.
    pub(super) fn size(&mut self, least: usize, octaves: usize) -> usize {
        (least as f64 * self.choices.spread(octaves)) as usize
    }

    pub(super) fn into_words(self) -> String {
        self.words.join(" ")
    }
}
