//! Lists of masses or supplies.

use bidflow_graph::Number;

use crate::error::quoted;
use crate::number::{Value, Values};
use crate::{Error, Names, Numeric, Reading, Role};

pub(crate) type List = Numeric<Vec<i64>, Vec<f64>>;

/// A list of masses or supplies, which may come with names.
#[derive(Clone, Debug)]
pub struct Amounts {
    pub(crate) values: List,
    /// Each value's name and line.
    pub(crate) labels: Option<Vec<(String, u64)>>,
    pub(crate) reading: Reading,
    pub(crate) are_limits: bool,
    pub(crate) further: Vec<Further>,
    /// Each named site's supply, before its demand is taken off.
    pub(crate) supplies: Vec<Value>,
}

/// A column of costs or limits beside the amounts.
#[derive(Clone, Debug)]
pub(crate) struct Further {
    pub(crate) role: Role,
    pub(crate) part: String,
    pub(crate) cells: Vec<Option<Value>>,
}

impl PartialEq for Amounts {
    fn eq(&self, other: &Self) -> bool {
        (&self.values, &self.labels) == (&other.values, &other.labels)
    }
}

impl Amounts {
    pub(crate) fn unnamed(values: List) -> Self {
        let (reading, further, supplies) = Default::default();
        Self { values, labels: None, reading, are_limits: false, further, supplies }
    }

    /// How the file was understood.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// Whether the amounts are headed as capacities, which need not be used up. In a list with demands, the supplies are.
    pub fn are_limits(&self) -> bool {
        self.are_limits
    }

    /// The columns beside the amounts that bear on the problem, each with its role: [`Role::Cost`],
    /// [`Role::Throughput`] or [`Role::Lower`]. [`ArcTable::with_sites`](crate::ArcTable::with_sites) applies them.
    pub fn further_columns(&self) -> impl Iterator<Item = (Role, &str)> {
        self.further.iter().map(|column| (column.role, column.part.as_str()))
    }

    /// The column of lower limits beside the amounts, if there is one.
    ///
    /// # Errors
    /// If an integer does not fit 64 bits.
    pub fn least(&self) -> Result<Option<Self>, Error> {
        let Some(column) = self.further.iter().find(|column| column.role == Role::Lower) else { return Ok(None) };
        let values = Values::from_iter(column.cells.iter().map(|cell| cell.unwrap_or(Value::Integer(0))));
        Ok(Some(Self { labels: self.labels.clone(), ..Self::unnamed(values.into_list()?) }))
    }

    /// One amount for each of `names`. Named amounts may come in any order, and absent ones are zero.
    ///
    /// # Errors
    /// If their number is wrong, or a name stands twice, or is unknown and has an amount.
    pub fn arrange(self, names: &Names, what: &str) -> Result<List, Error> {
        fn arrange<T: Number>(values: &[T], places: &[Option<usize>], count: usize) -> Vec<T> {
            let mut arranged = vec![T::zero(); count];
            places.iter().zip(values).for_each(|(place, &value)| place.iter().for_each(|&at| arranged[at] = value));
            arranged
        }
        let places = self.places(names, what)?;
        Ok(match &self.values {
            Numeric::Integer(values) => Numeric::Integer(arrange(values, &places, names.count())),
            Numeric::Real(values) => Numeric::Real(arrange(values, &places, names.count())),
        })
    }

    /// The place of each amount among the names. An idle site needs none.
    pub(crate) fn places(&self, names: &Names, what: &str) -> Result<Vec<Option<usize>>, Error> {
        let (values, expected) = (self.values.clone().into_real(), names.count());
        let Some(labels) = &self.labels else {
            let found = values.len();
            let mismatch = || Error::whole(format_args!("it has {found} numbers, but there are {expected} {what}s"));
            return if found == expected { Ok((0..found).map(Some).collect()) } else { Err(mismatch()) };
        };
        let mut is_listed = vec![false; expected];
        let place = |((name, line), value): (&(String, u64), f64)| match names.find(name) {
            None if value == 0.0 => Ok(None),
            None => Err(Error::at(*line, format_args!("no single {what} is called {}", quoted(name)))),
            Some(at) if std::mem::replace(&mut is_listed[at], true) => {
                Err(Error::at(*line, format_args!("{} is listed twice", quoted(name))))
            }
            found => Ok(found),
        };
        labels.iter().zip(values).map(place).collect()
    }
}
