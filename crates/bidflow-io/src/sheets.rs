//! A workbook with several sheets of numbers: which holds the costs, and which the amounts.

use crate::archive::{Sheet, Sheets, any_could_be_meant};
use crate::error::quoted;
use crate::options::{Companion, Decimal, Options};
use crate::table;
use crate::{Amounts, Attachment, Content, Document, Error, Names, Reading, Role};

pub(crate) fn options_for_sheets(options: &Options) -> Options {
    Options { delimiter: Some(b'\t'), decimal: options.decimal.or(Some(Decimal::Point)), ..options.clone() }
}

fn part(name: &str) -> String {
    format!("sheet {}", quoted(name))
}

impl Sheets {
    fn reading(&self, main: &Sheet, role: Role) -> Reading {
        let mut reading = Reading { is_workbook: true, ..Reading::default() };
        if self.names.len() > 1 {
            reading.uses(role, part(&main.name));
        }
        reading
    }

    fn doubt(&self) -> Error {
        any_could_be_meant(self.candidates.iter().map(|sheet| &sheet.name))
    }

    /// The only sheet that could be meant.
    pub(crate) fn single(mut self, role: Role) -> Result<(String, Reading), Error> {
        let [only] = &self.candidates[..] else { return Err(self.doubt()) };
        let reading = self.reading(only, role);
        Ok((self.candidates.remove(0).text, reading))
    }

    /// The one sheet with a problem whose names the others have amounts for, and those others as its attachments.
    pub(crate) fn problem(&self, options: &Options) -> Result<Document, Error> {
        let (mut found, mut faults) = (Vec::new(), Vec::new());
        for main in &self.candidates {
            match self.with_main(main, options) {
                Ok(document) if self.candidates.len() == 1 || document.terms.attached[0].is_some() => {
                    found.push(document)
                }
                Ok(_) => {}
                Err(error) if self.candidates.len() == 1 => return Err(error),
                Err(error) => faults.push(format!("{}: {error}", part(&main.name))),
            }
        }
        match (found.pop(), found.is_empty(), faults.first()) {
            (Some(only), true, _) => Ok(only),
            (None, _, Some(fault)) => Err(Error::whole(format_args!("{} ({fault})", self.doubt()))),
            _ => Err(self.doubt()),
        }
    }

    fn with_main(&self, main: &Sheet, options: &Options) -> Result<Document, Error> {
        let others = || self.candidates.iter().filter(|sheet| sheet.name != main.name);
        let mut beside = options.clone();
        for side in [Role::Supply, Role::Demand].into_iter().filter(|_| options.companions.is_empty()) {
            let headed =
                others().filter(|sheet| heads(&sheet.text, side) || table::amount_role(&sheet.name) == Some(side));
            beside.companions.extend(headed.filter_map(|sheet| Companion::of(&sheet.text, Some(side), options)));
        }
        let mut document = table::read_problem(&main.text, &beside, self.reading(main, Role::Cost))?;
        let attach =
            |sheet: &Sheet| Attachment { part: part(&sheet.name), text: sheet.text.clone(), options: options.clone() };
        let only_fitting = |names: &Names, side: Option<Role>| {
            let mut fitting = others().filter(|sheet| amounts_for(sheet, options, names, side).is_some());
            fitting.next().filter(|_| fitting.next().is_none()).map(attach)
        };
        let is_list = matches!(document.content, Content::Arcs(_));
        let turned = usize::from(document.terms.rows_are_demands);
        let sides = [&document.names, if is_list { &document.names } else { &document.col_names }];
        document.terms.attached =
            match [0, 1].map(|side| only_fitting(sides[side ^ turned], Some([Role::Supply, Role::Demand][side]))) {
                [Some(supply), Some(demand)] if !is_list || supply.part != demand.part => [Some(supply), Some(demand)],
                _ if is_list => [only_fitting(&document.names, None), None],
                _ => [None, None],
            };
        let is_attached =
            |name: &String| document.terms.attached.iter().flatten().any(|sheet| sheet.part == part(name));
        for other in self.names.iter().filter(|&name| *name != main.name && !is_attached(name)) {
            document.reading.ignores(part(other));
        }
        Ok(document)
    }

    /// The one sheet that has amounts for these names.
    pub(crate) fn amounts(&self, options: &Options, names: &Names, signed: bool) -> Result<Amounts, Error> {
        let is_alone = self.candidates.len() == 1;
        let mut fitting = self
            .candidates
            .iter()
            .filter(|sheet| is_alone || amounts_for(sheet, options, names, options.side).is_some());
        let sheet = fitting.next().filter(|_| fitting.next().is_none()).ok_or_else(|| self.doubt())?;
        table::read_amounts(
            &sheet.text,
            options,
            names,
            signed,
            self.reading(sheet, options.side.unwrap_or(Role::Supply)),
        )
    }
}

/// Whether one of the first cells names the amounts of this side. A capacity may be a supply.
fn heads(text: &str, side: Role) -> bool {
    const SEARCHED_CELLS: usize = 200;
    let roles = || text.split(['\t', '\n']).take(SEARCHED_CELLS).filter_map(table::amount_role);
    roles().any(|role| role == side || (role == Role::Capacity && side == Role::Supply))
}

/// A sheet's amounts, if its name or a heading says that they are of this side, and it has them by these names.
fn amounts_for(sheet: &Sheet, options: &Options, names: &Names, side: Option<Role>) -> Option<Amounts> {
    let is_named_so = side.is_some() && table::amount_role(&sheet.name) == side;
    let is_headed = match side {
        Some(side) => heads(&sheet.text, side),
        None => [Role::Supply, Role::Demand, Role::Mass].iter().any(|&role| heads(&sheet.text, role)),
    };
    let options = Options { side, ..options.clone() };
    let amounts = (is_named_so || is_headed)
        .then(|| table::read_amounts(&sheet.text, &options, names, side.is_none(), Reading::default()))?;
    amounts.ok().filter(|amounts| {
        amounts.labels.is_some() && amounts.places(names, "").is_ok_and(|places| places.iter().any(Option::is_some))
    })
}
