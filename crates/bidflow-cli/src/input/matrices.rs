//! Assignment and transportation problems.

use std::cmp::Ordering;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bidflow::io::{AnyMatrix, Numeric, PointTable, ProblemKind};
use bidflow::{Costs, InputError, Matrix, Metric, Number, SparseMatrix, Total, transport};

use super::Input;
use super::amounts::{Amounts, Capacity, Given, cast};
use crate::args::Balance;
use crate::files;
use crate::findings::{Places, Shape};
use crate::problems::{Assignment, Transport};
use crate::sides::Sides;

impl Input<'_> {
    /// Whether the masses and the numbers on the command line are all integers.
    fn is_whole(&self, masses: &Option<Amounts>) -> bool {
        let numbers =
            [&self.flags.cost_limit, &self.flags.mass].into_iter().flatten().all(|text| text.parse::<i64>().is_ok());
        numbers && masses.iter().all(Amounts::are_whole)
    }

    pub(super) fn matrix(&self, matrix: AnyMatrix, masses: Option<Amounts>, sides: Sides<'_>) -> Result<u8> {
        let has_several = self.flags.multi || self.flags.cover;
        let (plain, whole) =
            (masses.is_none() && self.flags.cost_limit.is_none() && !has_several, self.is_whole(&masses));
        let forbidden = if self.flags.maximize { f64::NEG_INFINITY } else { f64::INFINITY };
        match matrix {
            AnyMatrix::I32(matrix) if plain => self.assignment((&matrix).into(), sides),
            AnyMatrix::F32(matrix) if plain => self.assignment((&matrix).into(), sides),
            AnyMatrix::I32(matrix) if whole => self.costs((&converted(matrix, i64::from, 0)?).into(), masses, sides),
            AnyMatrix::I64(matrix) if whole => self.costs((&matrix).into(), masses, sides),
            AnyMatrix::I32(matrix) => self.costs((&converted(matrix, Number::real, forbidden)?).into(), masses, sides),
            AnyMatrix::I64(matrix) => self.costs((&converted(matrix, Number::real, forbidden)?).into(), masses, sides),
            AnyMatrix::F32(matrix) => self.costs((&converted(matrix, Number::real, forbidden)?).into(), masses, sides),
            AnyMatrix::F64(matrix) => self.costs((&matrix).into(), masses, sides),
        }
    }

    pub(super) fn sparse(
        &self,
        matrix: Numeric<SparseMatrix<i64>, SparseMatrix<f64>>,
        masses: Option<Amounts>,
        sides: Sides<'_>,
    ) -> Result<u8> {
        match matrix {
            Numeric::Integer(matrix) if self.is_whole(&masses) => self.costs((&matrix).into(), masses, sides),
            Numeric::Integer(whole) => {
                let matrix = SparseMatrix::new(
                    whole.rows(),
                    whole.cols(),
                    whole.entries().map(|(row, col, cost)| (row, col, cost as f64)),
                )?;
                self.costs((&matrix).into(), masses, sides)
            }
            Numeric::Real(matrix) => self.costs((&matrix).into(), masses, sides),
        }
    }

    fn assignment<T: Number>(&self, costs: Costs<'_, T>, sides: Sides<'_>) -> Result<u8> {
        self.only(ProblemKind::Assignment, &["maximize", "cost-limit", "partial", "bottleneck", "repair"])?;
        let mut problem = bidflow::assignment::Problem::new(costs).maximize(self.flags.maximize);
        let limit = self.flags.cost_limit.as_ref().map(|limit| number("--cost-limit", limit)).transpose()?;
        if self.is_converting() && !self.flags.bottleneck {
            ensure!(self.flags.repair.is_none(), "a repaired assignment is written with --partial");
            return self.write_assignment(costs, limit, sides);
        } else if let Some(limit) = limit {
            problem = problem.cost_limit(limit);
        } else if self.flags.partial {
            problem = problem.partial();
        } else if self.flags.bottleneck {
            problem = problem.bottleneck();
        }
        let repair = self.repair(&problem, Places { names: sides.names, kind: Shape::Assignment })?;
        if repair.is_some_and(|repair| repair.shortfall.iter().chain(&repair.unshipped).any(|unmet| unmet.real() > 0.0))
        {
            problem = problem.partial();
        }
        let bottleneck =
            self.flags.bottleneck.then_some(if self.flags.maximize { Ordering::Less } else { Ordering::Greater });
        self.run(&Assignment { problem, sides, bottleneck }, sides.size())
    }

    fn costs<T: Number>(&self, costs: Costs<'_, T>, masses: Option<Amounts>, sides: Sides<'_>) -> Result<u8> {
        let mut masses = match masses {
            None if self.flags.multi => return self.multi(costs, sides),
            None if self.flags.cover => return self.cover(costs, sides),
            None => return self.assignment(costs, sides),
            Some(masses) => masses,
        };
        self.only(
            ProblemKind::Transport,
            &[
                "maximize",
                "supply",
                "demand",
                "balance",
                "mass",
                "capacity",
                "least-supply",
                "least-demand",
                "at-least",
                "at-most",
                "repair",
            ],
        )?;
        // The flag speaks of supplies and demands, and the solver of rows and columns.
        let said = self.flags.balance.map(|balance| match balance {
            Balance::ShipAll => [Balance::ShipAll, Balance::MeetAll][self.lines_of(0)],
            Balance::MeetAll => [Balance::ShipAll, Balance::MeetAll][self.lines_of(1)],
            other => other,
        });
        let mut balance = match (&self.flags.mass, said.or(masses.balance)) {
            (Some(mass), _) => transport::Balance::Total(number("--mass", mass)?),
            (_, Some(Balance::ShipAll)) => transport::Balance::ShipAllSupply,
            (_, Some(Balance::MeetAll)) => transport::Balance::MeetAllDemand,
            (_, Some(Balance::Free)) => transport::Balance::Free,
            (_, Some(Balance::MaxFlow)) => {
                bail!("--balance max-flow applies to networks; use ship-all, meet-all or --mass")
            }
            _ => transport::Balance::Exact,
        };
        if self.flags.repair.is_some() {
            let given = masses.clone();
            self.with_transport(costs, &given, balance, |problem| {
                self.repair_transport(&problem, (&mut masses, &mut balance), sides)
            })?;
        }
        if self.is_converting() {
            return self.write_transport(costs, &masses, balance, sides);
        }
        let has_limits = masses.capacity.is_some() || masses.least.iter().any(Option::is_some);
        self.with_transport(costs, &masses, balance, |problem| {
            self.run(&Transport { problem, sides, has_limits, seekers: masses.seekers }, sides.size())
        })
    }

    fn with_transport<T: Number, R>(
        &self,
        costs: Costs<'_, T>,
        masses: &Amounts,
        balance: transport::Balance<T>,
        then: impl FnOnce(transport::Problem<'_, T>) -> Result<R>,
    ) -> Result<R> {
        let [supply, demand] = masses.masses.each_ref().map(cast::<T>);
        let least = masses.least.each_ref().map(|least| least.as_ref().map(cast::<T>));
        let problem = transport::Problem::new(costs, &supply, &demand).maximize(self.flags.maximize).balance(balance);
        let problem = least[0].as_deref().into_iter().fold(problem, transport::Problem::rows_at_least);
        let problem = least[1].as_deref().into_iter().fold(problem, transport::Problem::cols_at_least);
        match &masses.capacity {
            None => then(problem),
            Some(Capacity::All(most)) => then(problem.capacity(cast(most)[0])),
            Some(Capacity::Each(most)) => {
                then(problem.capacities(&Matrix::new(costs.rows(), costs.cols(), cast(most))?))
            }
        }
    }

    pub(super) fn points(&self, other: &Path) -> Result<u8> {
        let read = |path: &Path, reader| {
            self.read(path, reader, |reader, file| reader.read_points(file), |table| &table.reading)
        };
        let on_globe = self.flags.metric == Some(Metric::Haversine);
        let (mut rows, mut cols) =
            (read(&self.flags.file, self.flags.main_reader())?, read(other, self.flags.reader())?);
        rows.align(&mut cols, on_globe).with_context(|| files::name(other))?;
        self.readings
            .borrow_mut()
            .iter_mut()
            .zip([&rows, &cols])
            .for_each(|(kept, table)| kept.1 = table.reading.clone());
        let own =
            if self.flags.metric.is_none() { rows.own_distances(&cols).with_context(|| self.file())? } else { None };
        if rows.on_globe && self.flags.metric.is_none() && own.is_none() {
            self.warn("latitude and longitude were taken as a plane; --metric haversine gives kilometres");
        }
        let metric = self.flags.metric.unwrap_or(Metric::Euclidean);
        check_points(&rows, metric).with_context(|| self.file())?;
        check_points(&cols, metric).with_context(|| files::name(other))?;
        let between = Costs::between(&rows.points, &cols.points, metric).with_context(|| files::name(other))?;
        let costs = own.as_ref().map_or(between, Costs::from);
        let sides = Sides { names: [&rows.names, &cols.names], points: Some([&rows.points, &cols.points]) };
        let given = |table: &PointTable| {
            let masses = table.masses.clone().filter(|_| self.flags.problem != Some(ProblemKind::Assignment))?;
            Some(Given { amounts: Numeric::Real(masses), are_limits: table.masses_are_limits, least: None })
        };
        let own = [given(&rows), given(&cols)];
        if let ([Some(only), None] | [None, Some(only)], None, None) = (&own, &self.flags.supply, &self.flags.demand)
            && !only.are_limits
        {
            bail!("only one of the two point tables has a column of masses");
        } else if self.flags.problem == Some(ProblemKind::Assignment)
            && (rows.masses.is_some() || cols.masses.is_some())
        {
            self.warn("an assignment has no use for the points' masses");
        }
        self.costs(costs, self.amounts(own, &sides)?, sides)
    }
}

/// Checks one table by itself, so that a fault is blamed on its own file, and on the point by its name.
fn check_points(table: &PointTable, metric: Metric) -> Result<()> {
    match Costs::between(&table.points, &table.points, metric) {
        Err(InputError::Value { what, index, value, rule }) => {
            bail!("{what} {} is {value:?}, but {rule}", table.names.name(index))
        }
        other => Ok(other.map(drop)?),
    }
}

fn converted<T: Number, U: Number>(
    matrix: Matrix<'_, T>,
    convert: impl Fn(T) -> U,
    forbidden: U,
) -> Result<Matrix<'static, U>> {
    let entries = matrix
        .entries()
        .iter()
        .map(|&entry| if Some(entry) == matrix.forbidden_marker() { forbidden } else { convert(entry) });
    Ok(Matrix::with_layout(matrix.rows(), matrix.cols(), matrix.layout(), entries.collect::<Vec<_>>())?)
}

fn number<T: Number>(flag: &str, text: &str) -> Result<T> {
    let total =
        if T::INTEGER { text.parse().ok().map(Total::from_whole) } else { text.parse().ok().map(Total::from_real) };
    total.and_then(T::from_total).ok_or_else(|| anyhow!("{flag} is '{text}', but must be a finite number"))
}
