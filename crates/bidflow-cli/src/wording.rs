//! The words of the user's own file.

use bidflow::io::{Reading, Role};

/// The headings and the unit of the input.
#[derive(Clone, Default)]
pub(crate) struct Wording {
    pub(crate) is_workbook: bool,
    pub(crate) headings: Vec<(Role, String)>,
    unit: Option<&'static str>,
}

impl Wording {
    /// The problem's own file comes first.
    pub(crate) fn of(readings: &[(String, Reading)]) -> Self {
        let Some((_, own)) = readings.first() else { return Self::default() };
        let unit = readings.iter().flat_map(|file| &file.1.units).map(|unit| unit.0).next();
        Self { is_workbook: own.is_workbook, headings: own.headings.clone(), unit }
    }

    pub(crate) fn heading(&self, role: Role, otherwise: &str) -> String {
        let own = self.headings.iter().find(|heading| heading.0 == role && !heading.1.is_empty());
        own.map_or(otherwise, |heading| &heading.1).into()
    }

    /// `Flow (kg)`.
    pub(crate) fn amount(&self, word: &str) -> String {
        self.unit.map_or(word.into(), |unit| format!("{word} ({unit})"))
    }
}
