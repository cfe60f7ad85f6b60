//! A heading or a row's name, as words with senses, and the roles that it suggests.

use super::evidence::Evidence;
use super::vocabulary::Sense::{self, *};
use super::vocabulary::{ORDINALS, Senses};
use crate::Role;

/// Only this many characters of a heading are looked at, which bounds the work on each.
const LONGEST_HEADING: usize = 200;
/// In the order in which a point has them.
const AXES: [Sense; 5] = [X, Y, Z, Latitude, Longitude];
pub(super) const LATITUDE: usize = 3;

pub(crate) struct Label<'a> {
    text: &'a str,
    /// In lower case, without a unit in brackets: `maxCapacity_t (kg)` has `max`, `capacity` and `t`.
    pub(super) words: Vec<String>,
    each: Vec<Senses>,
    /// Those of its words run together.
    whole: Senses,
}

impl<'a> Label<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let (mut words, mut last) = (Vec::<String>::new(), ' ');
        for letter in text.chars().take(LONGEST_HEADING).take_while(|c| !['(', '['].contains(c)) {
            if letter.is_alphanumeric() {
                let goes_on = last.is_alphanumeric() && !(last.is_lowercase() && letter.is_uppercase());
                match words.last_mut().filter(|_| goes_on) {
                    Some(word) => word.extend(letter.to_lowercase()),
                    None => words.push(letter.to_lowercase().collect()),
                }
            }
            last = letter;
        }
        let (each, whole) = (words.iter().map(|word| Senses::of(word)).collect(), Senses::of(&words.concat()));
        Self { text, words, each, whole }
    }

    /// `Unit Cost (€)` is `unitcost`.
    pub(super) fn keyword(&self) -> String {
        self.words.concat()
    }

    /// Whether the whole has one of these senses.
    pub(super) fn is(&self, senses: &[Sense]) -> bool {
        self.whole.has_any(senses)
    }

    /// Whether the whole has, or any word.
    pub(super) fn has(&self, senses: &[Sense]) -> bool {
        self.is(senses) || self.each.iter().any(|word| word.has_any(senses))
    }

    fn has_only(&self, senses: &[Sense]) -> bool {
        self.each.iter().all(|word| word.has_any(senses))
    }

    /// Whether it is made of words that headings use.
    pub(super) fn is_familiar(&self) -> bool {
        !self.whole.is_empty() || self.each.iter().filter(|word| !word.is_empty()).count() > 1 || self.is_id()
    }

    /// `Name`, `From \ To`, or nothing.
    pub(super) fn heads_names(&self) -> bool {
        self.words.is_empty() || self.is(&[Name]) || self.text.contains(['/', '\\'])
    }

    pub(super) fn is_subject(&self) -> bool {
        self.is(&[Person, Giver, Taker, Thing])
    }

    /// `ID`, `Staff No` or pandas' `Unnamed: 0`.
    pub(super) fn is_id(&self) -> bool {
        match &self.words[..] {
            [] => self.text == "#",
            [only] => self.is(&[Id]) && only != "code" && only != "key",
            [first, .., last] => first == "id" || first == "unnamed" || Senses::of(last).has_any(&[Id]),
        }
    }

    pub(super) fn could_head_names(&self) -> bool {
        self.heads_names() || self.is_subject() || self.is_id()
    }

    /// Whether numbers under it say something of their row, and are no part of the problem.
    pub(super) fn describes(&self) -> bool {
        self.is_id() || self.has(&[Description, Serial])
    }

    /// How well it names an arc's tail or head: 3 for `from`, 2 for `source`, 1 for `Origin city`, or 0.
    pub(super) fn end(&self, side: usize) -> u8 {
        let senses = [[From, FromAlone], [To, ToAlone]][side];
        // `Destination 2` heads a column of a matrix.
        let names_one =
            self.words.last().is_some_and(|last| last.len() == 1 || last.contains(|c: char| c.is_ascii_digit()));
        if self.is(&senses) {
            2 + u8::from(self.words == [["from", "to"][side]])
        } else {
            let is_other = names_one || self.has(&[Description]) || self.arc_role().is_some();
            u8::from(self.has(&senses[..1]) && !is_other && (side == 0 || !self.has(&[From])))
        }
    }

    /// The role that it suggests for a list's column, other than an end.
    pub(super) fn arc_role(&self) -> Option<Role> {
        let is_bound = |bound: Sense| self.has(&[bound]) && self.has_only(&[bound, Filler, Capacity]);
        Some(match () {
            () if self.is(&[Quadratic]) => Role::Quadratic,
            () if self.is(&[OneWay]) => Role::OneWay,
            () if self.is(&[TwoWay]) => Role::TwoWay,
            () if self.has(&[Reverse]) && self.has(&[Capacity]) => Role::ReverseCapacity,
            () if self.has(&[Reverse]) && self.has(&[Cost, Payment, Effort]) => Role::ReverseCost,
            () if self.is(&[LeastAlone]) || is_bound(Least) => Role::Lower,
            () if self.is(&[MostAlone]) || is_bound(Most) || self.has(&[Capacity]) => Role::Capacity,
            () if self.has(&[Cost, Payment, Effort, Gain]) || self.keyword() == "unitcost" => Role::Cost,
            () => return None,
        })
    }

    /// The role that it suggests for a line of amounts, as a heading or as a hint: supply, demand, either, an upper
    /// limit or a lower one.
    pub(super) fn amount_role(&self) -> Option<(Role, Evidence)> {
        const CLEAR: [(Role, Sense); 5] = [
            (Role::Lower, Least),
            (Role::Capacity, Room),
            (Role::Capacity, Most),
            (Role::Supply, Supply),
            (Role::Demand, Demand),
        ];
        const LIKELY: [(Role, Sense); 3] =
            [(Role::Supply, LikelySupply), (Role::Demand, LikelyDemand), (Role::Mass, Amount)];
        let first = |roles: &[(Role, Sense)]| roles.iter().find(|role| self.has(&[role.1])).map(|role| role.0);
        if self.has(&[Cost, Payment]) {
            return None;
        }
        let Some(role) = first(&CLEAR) else { return first(&LIKELY).map(|role| (role, Evidence::Hint)) };
        let is_person = self.words == ["max"] || self.words == ["min"];
        let is_clear = (self.has_only(&[Filler, Turn, Least, Room, Most, Supply, Demand]) && !is_person)
            || self.words.last().is_some_and(|last| last == "capacity");
        Some((role, if is_clear { Evidence::Heading } else { Evidence::Hint }))
    }

    /// Whether it names sums, as a heading or as a hint: `Total` does, but `Total Oil` is a company.
    pub(super) fn sum(&self) -> Option<Evidence> {
        (self.has(&[Sum]) || self.is(&[All])).then(|| if self.is(&[Sum]) { Evidence::Heading } else { Evidence::Hint })
    }

    pub(super) fn names_a_margin(&self) -> bool {
        self.amount_role().is_some() || self.sum().is_some()
    }

    /// The place among a point's coordinates of `x`, `Pos Y` or `Latitude (°)`.
    pub(super) fn axis(&self) -> Option<usize> {
        AXES.iter().position(|&axis| self.words.len() <= 2 && self.has(&[axis]))
    }

    pub(super) fn names_a_choice(&self) -> bool {
        self.words.iter().any(|word| Senses::of(word.trim_end_matches(char::is_numeric)).has_any(&[Choice]))
    }

    /// The rank of `2nd choice`, `Preference 2` or `Second`.
    pub(super) fn rank(&self) -> Option<usize> {
        let ordinal = |word: &String| {
            let digits = ["st", "nd", "rd", "th"].iter().find_map(|suffix| word.strip_suffix(suffix)?.parse().ok());
            digits.or(ORDINALS.iter().position(|ordinal| ordinal == word).map(|place| place + 1))
        };
        let number = |word: &String| word.trim_start_matches(char::is_alphabetic).parse().ok();
        match &self.words[..] {
            words if self.names_a_choice() => words.iter().find_map(ordinal).or(words.iter().find_map(number)),
            [only] => ordinal(only),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_of_several_words_suggest_a_role() {
        let roles = [
            ("Max Capacity", Some(Role::Capacity)),
            ("min_flow", Some(Role::Lower)),
            ("Travel time min", Some(Role::Cost)),
            ("reverse_cost", Some(Role::ReverseCost)),
            ("max speed", None),
        ];
        for (heading, role) in roles {
            assert_eq!(Label::of(heading).arc_role(), role, "{heading}");
        }
        let ends = ["# FromNodeId", "Destination City", "Destination 2", "start_lat"].map(Label::of);
        assert_eq!(ends.map(|label| [label.end(0), label.end(1)]), [[1, 0], [0, 1], [0, 0], [0, 0]]);
        assert_eq!(Label::of("Total Supply (t)").amount_role(), Some((Role::Supply, Evidence::Heading)));
        assert_eq!(Label::of("Water supply").amount_role(), Some((Role::Supply, Evidence::Hint)));
        assert_eq!(Label::of("Production cost").amount_role(), None);
        assert_eq!(
            ["2nd choice", "Pref3", "First", "Site 2"].map(|text| Label::of(text).rank()),
            [Some(2), Some(3), Some(1), None]
        );
    }
}
