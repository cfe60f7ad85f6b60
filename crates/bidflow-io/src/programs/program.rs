//! A linear program as its file has it.

use crate::names::Register;
use crate::number::Value;

pub(super) const ZERO: Value = Value::Integer(0);
pub(super) const NO_LOWER: Value = Value::Real(f64::NEG_INFINITY);
/// Both formats write infinity as any number of at least this size.
pub(super) const INFINITE: f64 = 1e30;

pub(super) struct Variable {
    pub(super) cost: Value,
    pub(super) bounds: [Value; 2],
    pub(super) is_integer: bool,
}

pub(super) struct Constraint {
    pub(super) name: String,
    pub(super) line: u64,
    /// Each variable with its coefficient.
    pub(super) terms: Vec<(usize, Value)>,
    pub(super) bounds: [Value; 2],
}

#[derive(Default)]
pub(super) struct Program {
    pub(super) maximize: bool,
    pub(super) names: Register,
    pub(super) variables: Vec<Variable>,
    pub(super) constraints: Vec<Constraint>,
}

impl Program {
    /// The variable with this name, which is new if none has it.
    pub(super) fn variable(&mut self, name: &str) -> Result<usize, String> {
        let index = self.names.index(name)? as usize;
        if index == self.variables.len() {
            self.variables.push(Variable { cost: ZERO, bounds: [ZERO, Value::INFINITY], is_integer: false });
        }
        Ok(index)
    }

    pub(super) fn make_binary(&mut self, variable: usize) {
        (self.variables[variable].bounds, self.variables[variable].is_integer) = ([ZERO, Value::Integer(1)], true);
    }
}

/// A number, which may be infinite.
pub(super) fn number(word: &str) -> Option<Value> {
    let value = Value::parse(word.as_bytes()).filter(|value| !value.real().is_nan())?;
    Some(if value.real().abs() >= INFINITE { Value::Real(value.real() * f64::INFINITY) } else { value })
}
