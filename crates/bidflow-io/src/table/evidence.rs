//! The fourth step: what speaks for a candidate, and which candidate is left.

use std::ops::Add;

/// The kinds of evidence, from the weakest. No amount of a weaker kind outweighs a stronger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// It is where such a thing usually stands. That settles only what gives the same problem either way, or has no names.
    Position,
    /// A word or a pattern that could mean something else.
    Hint,
    /// The cells fit: names do not repeat, two columns make a key, margins add up.
    Cells,
    /// Another file has the same names.
    OtherFile,
    /// The heading has no other common meaning.
    Heading,
    /// The user has said so.
    Said,
}

const KINDS: usize = Evidence::Said as usize + 1;

/// How much there is of each kind, the strongest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Support([u8; KINDS]);

impl Support {
    pub(super) const NONE: Self = Self([0; KINDS]);

    /// With more of a kind: a count, or whether it holds.
    pub(super) fn and(mut self, kind: Evidence, amount: impl Into<u8>) -> Self {
        self.0[KINDS - 1 - kind as usize] += amount.into();
        self
    }

    /// Whether there is some of this kind, or of a stronger one.
    pub(super) fn reaches(self, kind: Evidence) -> bool {
        self >= Self::NONE.and(kind, 1)
    }

    /// The answer to a question of yes or no. A hint alone leaves it open.
    pub(super) fn answer(self) -> Option<bool> {
        let is_open = self.reaches(Evidence::Hint) && !self.reaches(Evidence::Cells);
        (!is_open).then(|| self.reaches(Evidence::Cells))
    }

    fn ties_with(self, other: Self) -> bool {
        self.0[..KINDS - 1] == other.0[..KINDS - 1]
    }
}

impl Add for Support {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind] + other.0[kind]))
    }
}

/// The candidate with the most support, if any has some. The error holds two that only their position tells apart, and
/// that are not `alike` in the problem they give.
pub(super) fn weigh<T: Copy>(
    candidates: impl IntoIterator<Item = (T, Support)>,
    alike: impl Fn(T, T) -> bool,
) -> Result<Option<T>, [T; 2]> {
    let mut ranked: Vec<_> = candidates.into_iter().filter(|candidate| candidate.1 > Support::NONE).collect();
    ranked.sort_by_key(|candidate| std::cmp::Reverse(candidate.1));
    let Some((&(best, support), others)) = ranked.split_first() else { return Ok(None) };
    match others.iter().take_while(|other| other.1.ties_with(support)).find(|other| !alike(best, other.0)) {
        Some(rival) => Err([best, rival.0]),
        None => Ok(Some(best)),
    }
}

#[cfg(test)]
mod tests {
    use super::Evidence::*;
    use super::*;

    #[test]
    fn position_settles_only_what_is_alike() {
        let (hinted, first) = (Support::NONE.and(Hint, 9), Support::NONE.and(Position, true));
        let fits = Support::NONE.and(Cells, true);
        assert_eq!(weigh([('a', hinted), ('b', fits)], |_, _| false), Ok(Some('b')));
        assert_eq!(weigh([('a', fits), ('b', fits + first)], |_, _| false), Err(['b', 'a']));
        assert_eq!(weigh([('a', fits), ('b', fits + first)], |_, _| true), Ok(Some('b')));
        assert_eq!([first, hinted, fits].map(Support::answer), [Some(false), None, Some(true)]);
    }
}
