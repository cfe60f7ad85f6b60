//! From files and flags to a problem of one kind and number type.

mod amounts;
mod lists;
mod matrices;
mod networks;
mod posing;
mod repairs;
mod several;
mod sites;

use std::cell::{OnceCell, RefCell};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use bidflow::io::{Content, Document, Names, Numeric, ProblemKind, Reader, Reading, Role, Terms};

use crate::account::{Account, Size};
use crate::args::ProblemFlags;
use crate::findings::Findings;
use crate::problems::Kind;
use crate::run::Action;
use crate::sides::Sides;
use crate::{files, interrupt, memory};

pub(crate) fn run(flags: &ProblemFlags, action: &Action<'_>) -> Result<u8> {
    interrupt::listen(action.json());
    let inputs = [
        Some(&flags.file),
        flags.points.as_ref(),
        flags.supply.as_ref(),
        flags.demand.as_ref(),
        flags.least_supply.as_ref(),
        flags.least_demand.as_ref(),
        flags.capacity.as_ref(),
        flags.at_least.as_ref(),
        flags.at_most.as_ref(),
        flags.triples.as_ref(),
        action.start_prices()[0],
        action.start_prices()[1],
    ];
    action.check_files(&inputs.into_iter().flatten().map(AsRef::as_ref).collect::<Vec<_>>())?;
    memory::blame(files::name(&flags.file));
    let input =
        Input { flags, action, readings: RefCell::default(), terms: OnceCell::new(), findings: RefCell::default() };
    match &flags.points {
        Some(other) => input.points(other),
        None => {
            let mut reader = flags
                .main_reader()
                .problem(flags.problem)
                .graph(flags.from.is_some() || flags.undirected)
                .undirected(flags.undirected)
                .empty_lines(most_amounts(flags));
            let sides = [flags.demand.as_ref().map(|_| Role::Supply), Some(Role::Demand)];
            for (path, side) in [&flags.supply, &flags.demand].into_iter().zip(sides) {
                if let Some(path) = path {
                    reader = files::glance(path, |file| reader.beside(side, file))?;
                }
            }
            input.document(input.read(
                &flags.file,
                reader,
                |reader, file| reader.read(file),
                |document| &document.reading,
            )?)
        }
    }
}

/// A bound on how many amounts the other files list. The problem's own file keeps an empty line for each.
fn most_amounts(flags: &ProblemFlags) -> usize {
    /// Zeros pack up to a thousandfold.
    const AMOUNTS_A_BYTE: u64 = 1024;
    /// What a pipe counts as, since it has no size.
    const PIPE_BYTES: u64 = 1 << 14;
    let bytes = |path: &PathBuf| match std::fs::metadata(path) {
        Ok(found) if found.is_file() => found.len(),
        Err(_) if path != Path::new("-") => 0,
        _ => PIPE_BYTES,
    };
    let lists = [&flags.supply, &flags.demand, &flags.at_least, &flags.at_most].into_iter().flatten();
    lists.map(bytes).max().unwrap_or(0).saturating_mul(AMOUNTS_A_BYTE).try_into().unwrap_or(usize::MAX)
}

struct Input<'a> {
    flags: &'a ProblemFlags,
    action: &'a Action<'a>,
    /// How each file was understood, the problem's own first.
    readings: RefCell<Vec<(String, Reading)>>,
    /// Those of the problem's own file.
    terms: OnceCell<Terms>,
    /// The repair, if one was made.
    findings: RefCell<Findings>,
}

impl Input<'_> {
    fn read<R>(
        &self,
        path: &Path,
        reader: Reader,
        parse: impl FnOnce(&Reader, &mut dyn Read) -> Result<R, bidflow::io::Error>,
        reading: impl FnOnce(&R) -> &Reading,
    ) -> Result<R> {
        let read = files::read(path, |file, size| parse(&reader.size_hint(size), file))?;
        self.readings.borrow_mut().push((files::name(path), reading(&read).clone()));
        Ok(read)
    }

    fn terms(&self) -> &Terms {
        self.terms.get_or_init(Terms::default)
    }

    fn maximizes(&self) -> bool {
        self.flags.maximize || self.terms().maximize
    }

    /// Changes the account of the problem's own file.
    fn amend(&self, change: impl FnOnce(&mut Reading)) {
        if let Some((_, reading)) = self.readings.borrow_mut().first_mut() {
            change(reading);
        }
    }

    fn warn(&self, warning: &str) {
        self.amend(|reading| reading.warnings.push(warning.into()));
    }

    fn leave_out(&self, roles: &[Role]) {
        self.amend(|reading| roles.iter().for_each(|&role| reading.leave_out(role)));
    }

    fn file(&self) -> String {
        files::name(&self.flags.file)
    }

    /// Fails unless the problem is of the kind that the user has said, and has a use for each flag.
    fn only(&self, kind: ProblemKind, allowed: &[&str]) -> Result<()> {
        let described = match kind {
            ProblemKind::Assignment => "an assignment problem",
            ProblemKind::Transport => "a transportation problem",
            ProblemKind::MinCostFlow => "a minimum cost flow problem",
            ProblemKind::MaxFlow => "a maximum flow problem",
            _ => "a shortest path problem",
        };
        let takes_several = self.flags.at_least.is_some() || self.flags.at_most.is_some();
        if let Some(said) =
            self.flags.problem.filter(|&said| said != kind && !(said == ProblemKind::Assignment && takes_several))
        {
            bail!("{}: --problem is {said}, but the file and the other flags pose {described}", self.file());
        }
        self.flags.only(described, allowed).with_context(|| self.file())
    }

    fn run<K: Kind>(&self, kind: &K, size: Size) -> Result<u8> {
        let start = self.start_prices(kind.priced())?;
        self.action.run(kind, start, self.account(K::NAME, size)?)
    }

    /// The rows' prices, and the columns' or nodes'. Those of a side without a file are zero.
    fn start_prices(&self, priced: [Option<&Names>; 2]) -> Result<Option<[Vec<f64>; 2]>> {
        let paths = self.action.start_prices();
        let nouns = ["row", if priced[0].is_some() { "column" } else { "node" }];
        let read = |side: usize| match (paths[side], priced[side]) {
            (Some(path), Some(names)) => self.list(path, names, nouns[side], None).map(Numeric::into_real),
            (Some(_), None) => {
                bail!("{} does not apply to this problem", ["--start-row-prices", "--start-prices"][side])
            }
            (None, names) => Ok(vec![0.0; names.map_or(0, Names::count)]),
        };
        Ok(if paths == [None; 2] { None } else { Some([read(0)?, read(1)?]) })
    }

    fn account(&self, kind: &'static str, size: Size) -> Result<Account> {
        let readings = self.readings.take();
        let mut units = readings.iter().flat_map(|(file, reading)| reading.units.iter().map(move |unit| (file, unit)));
        if let Some(((a, first), (b, second))) =
            units.next().and_then(|first| Some((first, units.find(|other| other.1.0 != first.1.0)?)))
        {
            bail!(
                "{} of {a} is in {}, but {} of {b} is in {}; units are not converted",
                first.1,
                first.0,
                second.1,
                second.0
            );
        }
        if let Some((_, name)) =
            self.flags.column.iter().find(|said| readings.iter().all(|(_, reading)| !reading.found.contains(&said.1)))
        {
            bail!("{}: --column names '{name}', but no column or row is called so", self.file());
        }
        let mut account = Account::new(kind, size, readings);
        account.findings = self.findings.take();
        Ok(account)
    }

    fn document(&self, Document { content, names, col_names, margins, mut terms, .. }: Document) -> Result<u8> {
        let is_flow =
            self.flags.problem.is_none_or(|kind| matches!(kind, ProblemKind::Transport | ProblemKind::MinCostFlow));
        if self.flags.supply.is_some() || self.flags.from.is_some() || !is_flow {
            let unused = std::mem::take(&mut terms.attached).into_iter().flatten();
            self.amend(|reading| reading.ignored.extend(unused.map(|attached| attached.part().into())));
        }
        self.terms.get_or_init(|| terms);
        let sides = Sides { names: [&names, &col_names], points: None };
        if let Some(other) = &self.flags.triples {
            return self.triples(&content, sides, other);
        }
        let amounts = || self.amounts(margins.map(|margin| margin.map(Into::into)), &sides);
        match content {
            Content::Matrix(matrix) => self.matrix(matrix, amounts()?, sides),
            Content::Sparse(matrix) => self.sparse(matrix, amounts()?, sides),
            graph => self.graph(graph, &names),
        }
    }
}
