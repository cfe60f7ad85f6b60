//! A transportation problem's amounts, from files, margins and flags: masses, lower limits and capacities.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use bidflow::io::{self, AnyMatrix, Content, Margin, Names, Numeric, PairLimit, ProblemKind, Reader, Role};
use bidflow::{Matrix, Number, Total};

use super::Input;
use crate::args::{Balance, ProblemFlags};
use crate::files;
use crate::sides::Sides;
use crate::table::counted;

const NOUNS: [&str; 2] = ["row", "column"];

pub(crate) type List = Numeric<Vec<i64>, Vec<f64>>;

/// All that a transportation problem has beside its costs.
#[derive(Clone)]
pub(crate) struct Amounts {
    /// By side.
    pub(crate) masses: [List; 2],
    pub(crate) least: [Option<List>; 2],
    pub(crate) capacity: Option<Capacity>,
    /// What follows from capacities among the masses.
    pub(crate) balance: Option<Balance>,
    /// The side that has no amounts, so that each of its lines seeks one place, unless the user has chosen the balance.
    pub(crate) seekers: Option<usize>,
}

/// The amounts of one side.
pub(crate) struct Given {
    pub(crate) amounts: List,
    pub(crate) are_limits: bool,
    pub(crate) least: Option<List>,
}

impl Given {
    fn plain(amounts: List) -> Self {
        Self { amounts, are_limits: false, least: None }
    }

    fn of(amounts: io::Amounts, names: &Names, noun: &str) -> Result<Self> {
        if let Some((role, part)) = amounts.further_columns().find(|column| column.0 != Role::Lower) {
            bail!(
                "{part} has a {role} for each site, which needs a list of lanes and --problem min-cost-flow; --column ignore=NAME leaves it out"
            );
        }
        let least = amounts.least()?.map(|least| least.arrange(names, noun)).transpose()?;
        Ok(Self { amounts: amounts.arrange(names, noun)?, are_limits: least.is_some(), least })
    }
}

impl From<Margin> for Given {
    fn from(Margin { amounts, are_limits, least, .. }: Margin) -> Self {
        Self { amounts, are_limits, least }
    }
}

#[derive(Clone)]
pub(crate) enum Capacity {
    /// As a list of one.
    All(List),
    /// Row after row, in the order of the costs.
    Each(List),
}

impl Amounts {
    pub(crate) fn are_whole(&self) -> bool {
        let capacity = self.capacity.as_ref().map(|(Capacity::All(list) | Capacity::Each(list))| list);
        self.masses
            .iter()
            .chain(self.least.iter().flatten())
            .chain(capacity)
            .all(|list| matches!(list, Numeric::Integer(_)))
    }
}

impl Input<'_> {
    /// One amount for each name. Without a `side`, they are supplies of either sign.
    pub(super) fn read_amounts(&self, path: &Path, names: &Names, side: Option<Role>) -> Result<io::Amounts> {
        let read = |reader: &Reader, file: &mut dyn Read| reader.read_amounts(file, names, side.is_none());
        self.read(path, self.flags.reader().side(side), read, |amounts| amounts.reading())
    }

    /// The same in the order of the names.
    pub(super) fn list(&self, path: &Path, names: &Names, what: &str, side: Option<Role>) -> Result<List> {
        self.read_amounts(path, names, side)?.arrange(names, what).with_context(|| files::name(path))
    }

    /// Puts the supplies and demands of other files or sheets in place of the matrix's own.
    fn add_listed(&self, given: &mut [Option<Given>; 2], sides: &Sides<'_>) -> Result<()> {
        let mut are_limits = [false; 2];
        for side in [0, 1] {
            let lines = self.lines_of(side);
            let Some((amounts, file)) = self.side_amounts(side, sides.names[lines], false)? else { continue };
            are_limits[lines] = amounts.are_limits();
            if given[lines].replace(Given::of(amounts, sides.names[lines], NOUNS[lines]).context(file)?).is_some() {
                self.warn(&format!("its amounts for the {}s gave way to those of another file", NOUNS[lines]));
            }
        }
        // With equal totals, capacities are used up like any amounts.
        let totals =
            given.each_ref().map(|given| given.as_ref().map(|given| cast::<f64>(&given.amounts).iter().sum::<f64>()));
        for (given, are_limits) in given.iter_mut().zip(are_limits).filter(|_| totals[0] != totals[1]) {
            given.iter_mut().for_each(|given| given.are_limits |= are_limits);
        }
        Ok(())
    }

    /// Whether the rows (0) or the columns (1) have the supplies (side 0) or the demands (side 1).
    pub(super) fn lines_of(&self, side: usize) -> usize {
        side ^ usize::from(self.terms().rows_are_demands)
    }

    /// The amounts, if the problem is one of transportation. `own` are those that came with the costs.
    pub(super) fn amounts(&self, own: [Option<Given>; 2], sides: &Sides<'_>) -> Result<Option<Amounts>> {
        let (flags, mut given) = (self.flags, own);
        self.add_listed(&mut given, sides)?;
        if let (true, [None, Some(places)]) = (self.terms().rows_choose, &mut given) {
            places.are_limits = true;
        }
        if (flags.at_least.is_some() || flags.at_most.is_some()) && !flags.multi {
            ensure!(
                given[0].is_none(),
                "{}: the rows have amounts already, so --at-least and --at-most do not apply",
                self.file()
            );
            given[0] = Some(self.columns_a_row(sides)?);
        }
        match [0, 1].map(|side| given[self.lines_of(side)].as_ref()) {
            [None, None] if flags.problem == Some(ProblemKind::Transport) => bail!(
                "{}: a transportation problem needs --supply and --demand, or margins that hold them",
                self.file()
            ),
            [None, None] => return Ok(None),
            [_, None] if flags.supply.is_some() => {
                bail!("a cost matrix needs --demand as well as --supply; --problem min-cost-flow reads it as a network")
            }
            [None, _] if flags.demand.is_some() && !self.terms().rows_choose => {
                bail!("a cost matrix needs --supply as well as --demand")
            }
            _ => {}
        }

        // A side without amounts is matched one by one, as in an assignment.
        let seekers = given.iter().position(Option::is_none);
        let mut given = [0, 1].map(|side| {
            given[side].take().unwrap_or_else(|| Given {
                amounts: Numeric::Integer(vec![1; sides.names[side].count()]),
                are_limits: true,
                least: None,
            })
        });
        let balance = implied_balance(&mut given, flags.balance.is_some() || flags.mass.is_some(), sides)?;
        let [rows, cols] = given;
        let mut least = [rows.least, cols.least];
        for (side, path) in [&flags.least_supply, &flags.least_demand].into_iter().enumerate() {
            let lines = self.lines_of(side);
            if let Some(path) = path {
                least[lines] = Some(self.list(path, sides.names[lines], NOUNS[lines], Some(Role::Lower))?);
            }
        }
        let capacity = flags.capacity.as_ref().map(|given| match single(given) {
            Some(Numeric::Real(all)) if all == [f64::INFINITY] => Ok(Capacity::All(Numeric::Integer(vec![i64::MAX]))),
            Some(all) => Ok(Capacity::All(all)),
            None => read_capacities(flags, given, sides).map(Capacity::Each),
        });
        let (capacity, seekers) =
            (capacity.map_or_else(|| self.own_capacity(), |given| given.map(Some))?, balance.and(seekers));
        Ok(Some(Amounts { masses: [rows.amounts, cols.amounts], least, capacity, balance, seekers }))
    }

    /// The most that a pair carries, where no flag says.
    fn own_capacity(&self) -> Result<Option<Capacity>> {
        match self.terms().pair_limit {
            PairLimit::One => self.warn("each pair carries at most 1, as in a rota; --capacity inf lifts that"),
            PairLimit::Unclear => {
                bail!(
                    "{}: a person could take one place in a column, or several; settle it with --capacity 1 or --capacity inf",
                    self.file()
                )
            }
            _ => return Ok(None),
        }
        Ok(Some(Capacity::All(Numeric::Integer(vec![1]))))
    }

    /// `role` is that of the column to take, if the file has several.
    pub(super) fn count_for_each_row(&self, given: &Path, sides: &Sides<'_>, role: Role) -> Result<List> {
        match single(given) {
            Some(Numeric::Integer(count)) if count[0] >= 0 => {
                Ok(Numeric::Integer(count.repeat(sides.names[0].count())))
            }
            Some(_) => bail!("--at-least and --at-most take a whole number of zero or more, or a file"),
            None => self.list(given, sides.names[0], "row", Some(role)),
        }
    }

    /// How many columns each row takes at most, and at least.
    fn columns_a_row(&self, sides: &Sides<'_>) -> Result<Given> {
        let [rows, cols] = sides.names.map(Names::count);
        let least =
            self.flags.at_least.as_ref().map(|given| self.count_for_each_row(given, sides, Role::Lower)).transpose()?;
        let most = match &self.flags.at_most {
            Some(path) if single(path).is_none() => {
                let amounts = self.read_amounts(path, sides.names[0], Some(Role::Supply))?;
                Given::of(amounts, sides.names[0], "row").with_context(|| files::name(path))?
            }
            Some(given) => Given::plain(self.count_for_each_row(given, sides, Role::Supply)?),
            None => Given::plain(Numeric::Integer(vec![cols as i64; rows])),
        };
        Ok(Given { amounts: most.amounts, are_limits: true, least: least.or(most.least) })
    }
}

/// The number that stands in place of a file's name, as a list of one.
fn single(given: &Path) -> Option<List> {
    let text = given.to_str()?;
    text.parse().map(|whole| Numeric::Integer(vec![whole])).or(text.parse().map(|real| Numeric::Real(vec![real]))).ok()
}

/// Amounts are met in full, and capacities need not be. Of two sides of capacities, the smaller is used up.
fn implied_balance(given: &mut [Given; 2], is_said: bool, sides: &Sides<'_>) -> Result<Option<Balance>> {
    let amounts = given.each_ref().map(|given| cast::<f64>(&given.amounts));
    for side in [0, 1] {
        let least = given[side].least.as_ref().map(cast::<f64>).unwrap_or_default();
        if let Some(line) = least.iter().zip(&amounts[side]).position(|(least, most)| least > most) {
            bail!("{} {} must take more than it can", NOUNS[side], sides.names[side].name(line));
        }
    }
    let in_full = match [given[0].are_limits, given[1].are_limits] {
        _ if is_said => return Ok(None),
        [false, false] => return Ok(None),
        [true, true] => usize::from(amounts[0].iter().sum::<f64>() >= amounts[1].iter().sum()),
        [rows_are_limits, _] => usize::from(rows_are_limits),
    };
    given[in_full].least = None;
    Ok(Some([Balance::ShipAll, Balance::MeetAll][in_full]))
}

/// The list in the problem's type. Only capacities may be infinite, and the solver names any other that is.
pub(crate) fn cast<T: Number>(list: &List) -> Vec<T> {
    let cast = |total: T::Total| T::from_total(total).unwrap_or(-T::one());
    match list {
        Numeric::Integer(list) => list.iter().map(|&amount| cast(Total::from_whole(amount.into()))).collect(),
        Numeric::Real(list) => list
            .iter()
            .map(|&amount| cast(Total::from_real(if amount == f64::INFINITY { f64::MAX } else { amount })))
            .collect(),
    }
}

/// An empty or infinite cell is no limit.
fn read_capacities(flags: &ProblemFlags, path: &Path, sides: &Sides<'_>) -> Result<List> {
    fn arranged<T: Number, W: From<T> + Copy>(
        matrix: &Matrix<'_, T>,
        [rows, cols]: &[Vec<usize>; 2],
        unlimited: W,
    ) -> Vec<W> {
        rows.iter()
            .flat_map(|&row| cols.iter().map(move |&col| matrix.get(row, col).map_or(unlimited, W::from)))
            .collect()
    }
    let document = files::read(path, |file, size| flags.reader().size_hint(size).maximize(false).read(file))?;
    let Content::Matrix(matrix) = &document.content else {
        bail!("{}: capacities must be a full matrix", files::name(path))
    };
    let places = |side: usize, given: &Names, what: &str| {
        places(sides.names[side], given, what, &format!("{what}s of the costs")).with_context(|| files::name(path))
    };
    let places = [places(0, &document.names, "row")?, places(1, &document.col_names, "column")?];
    Ok(match matrix {
        AnyMatrix::I32(matrix) => Numeric::Integer(arranged(matrix, &places, i64::MAX)),
        AnyMatrix::I64(matrix) => Numeric::Integer(arranged(matrix, &places, i64::MAX)),
        AnyMatrix::F32(matrix) => Numeric::Real(arranged(matrix, &places, f64::INFINITY)),
        AnyMatrix::F64(matrix) => Numeric::Real(arranged(matrix, &places, f64::INFINITY)),
    })
}

/// Where each line of the costs stands among the `given` ones: by name if both have names, and otherwise in order.
pub(super) fn places(wanted: &Names, given: &Names, what: &str, whose: &str) -> Result<Vec<usize>> {
    ensure!(
        wanted.count() == given.count(),
        "it has {} for the {} {whose}",
        counted(given.count(), what),
        wanted.count()
    );
    let by_name = wanted.are_words() && given.are_words() && wanted != given;
    let place = |line: usize| if by_name { given.find(&wanted.name(line)) } else { Some(line) };
    (0..wanted.count())
        .map(|line| place(line).with_context(|| format!("it needs exactly one {what} called '{}'", wanted.name(line))))
        .collect()
}
