//! The MPS format, fixed or free. Names must have no spaces.

use std::collections::HashMap;

use super::program::{Constraint, NO_LOWER, Program, ZERO, number};
use crate::Error;
use crate::error::quoted;
use crate::number::Value;

#[derive(Default)]
struct Parser<'a> {
    program: Program,
    objective: Option<&'a str>,
    /// Each row's place, unless it is free.
    rows: HashMap<&'a str, Option<usize>>,
    are_integers: bool,
}

pub(super) fn read(text: &str) -> Result<Program, Error> {
    let (mut parser, mut section) = (Parser::default(), "");
    for (line, number) in text.lines().zip(1..).filter(|line| !line.0.starts_with('*')) {
        let mut words: Vec<&str> = line.split_whitespace().collect();
        if !words.is_empty() && !line.starts_with([' ', '\t']) {
            section = words.remove(0);
        }
        let done = match (section, &words[..]) {
            ("ENDATA", _) => return Ok(parser.program),
            ("NAME", _) | (_, []) => Ok(()),
            ("OBJSENSE", [sense]) => {
                parser.program.maximize = sense.starts_with("MAX");
                Ok(())
            }
            ("ROWS", &[kind, name]) => parser.row(kind, name, number),
            ("COLUMNS", [_, "'MARKER'", kind]) => {
                parser.are_integers = *kind == "'INTORG'";
                Ok(())
            }
            ("COLUMNS", [name, pairs @ ..]) => parser.column(name, pairs),
            // The name of the set may be left out.
            ("RHS" | "RANGES", words) => parser.limits(&words[words.len() % 2..], section == "RANGES"),
            ("BOUNDS", [kind, rest @ ..]) => parser.bound(kind, rest),
            _ => Err(format!("this line of {} is no part of a network's program", quoted(section))),
        };
        done.map_err(|cause| Error::at(number, cause))?;
    }
    Err(Error::whole("the MPS file lacks its last line, ENDATA"))
}

fn value(word: Option<&&str>) -> Result<Value, String> {
    let word = word.ok_or("a number is missing")?;
    number(word).ok_or_else(|| format!("{} is no number", quoted(word)))
}

impl<'a> Parser<'a> {
    fn row(&mut self, kind: &str, name: &'a str, line: u64) -> Result<(), String> {
        let bounds = match kind {
            "E" => Some([ZERO, ZERO]),
            "L" => Some([NO_LOWER, ZERO]),
            "G" => Some([ZERO, Value::INFINITY]),
            "N" => None,
            _ => return Err(format!("the kind of row {} is not N, E, L or G", quoted(kind))),
        };
        self.objective = self.objective.or(Some(name).filter(|_| bounds.is_none()));
        let place = bounds.map(|_| self.program.constraints.len());
        self.program.constraints.extend(bounds.map(|bounds| Constraint {
            name: name.into(),
            line,
            terms: Vec::new(),
            bounds,
        }));
        self.rows.insert(name, place).map_or(Ok(()), |_| Err(format!("row {} stands twice", quoted(name))))
    }

    fn constraint(&mut self, name: &str) -> Result<Option<&mut Constraint>, String> {
        let place = self.rows.get(name).ok_or_else(|| format!("no row is called {}", quoted(name)))?;
        Ok(place.map(|place| &mut self.program.constraints[place]))
    }

    fn column(&mut self, name: &str, pairs: &[&str]) -> Result<(), String> {
        let variable = self.program.variable(name)?;
        self.program.variables[variable].is_integer = self.are_integers;
        for pair in pairs.chunks(2) {
            let coefficient = value(pair.get(1))?;
            if self.objective == Some(pair[0]) {
                self.program.variables[variable].cost = coefficient;
            } else if let Some(row) = self.constraint(pair[0])? {
                row.terms.push((variable, coefficient));
            }
        }
        Ok(())
    }

    fn limits(&mut self, pairs: &[&str], are_ranges: bool) -> Result<(), String> {
        for pair in pairs.chunks(2) {
            let value = value(pair.get(1))?;
            if self.objective == Some(pair[0]) && value.real() != 0.0 {
                return Err("the objective has a constant, which a network's has not".into());
            }
            let Some(Constraint { bounds, .. }) = self.constraint(pair[0])? else { continue };
            let width = if value.real() < 0.0 { value.negated() } else { value };
            if !are_ranges {
                bounds.iter_mut().filter(|bound| bound.real().is_finite()).for_each(|bound| *bound = value);
            } else if bounds[0] == NO_LOWER || (bounds[0] == bounds[1] && value.real() < 0.0) {
                bounds[0] = bounds[1].plus(width.negated());
            } else {
                bounds[1] = bounds[0].plus(width);
            }
        }
        Ok(())
    }

    fn bound(&mut self, kind: &str, words: &[&str]) -> Result<(), String> {
        // The name of the set may be left out.
        let known =
            words.iter().take(2).rposition(|word| self.program.names.has(word)).ok_or("the bound names no column")?;
        let has_value = !matches!(kind, "FR" | "MI" | "PL" | "BV");
        let place = if has_value { words.len().saturating_sub(2) } else { known };
        let (index, value) = (self.program.variable(words[place])?, || value(words.get(place + 1)));
        let variable = &mut self.program.variables[index];
        variable.is_integer |= matches!(kind, "UI" | "LI");
        match kind {
            "UP" | "UI" => variable.bounds[1] = value()?,
            "LO" | "LI" => variable.bounds[0] = value()?,
            "FX" => variable.bounds = [value()?; 2],
            "FR" => variable.bounds = [NO_LOWER, Value::INFINITY],
            "MI" => variable.bounds[0] = NO_LOWER,
            "PL" => variable.bounds[1] = Value::INFINITY,
            "BV" => self.program.make_binary(index),
            _ => return Err(format!("a network has no bound of the kind {}", quoted(kind))),
        }
        Ok(())
    }
}
