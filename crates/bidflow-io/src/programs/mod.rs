//! Linear programs that hold a network: each row is a node, and each variable an arc.

mod lp;
mod mps;
mod network;

use crate::names::Register;
use crate::number::Value;
use crate::{Document, Error};

const ZERO: Value = Value::Integer(0);
const NO_LOWER: Value = Value::Real(f64::NEG_INFINITY);
/// Both formats write infinity as any number of at least this size.
const INFINITE: f64 = 1e30;

struct Variable {
    cost: Value,
    bounds: [Value; 2],
    is_integer: bool,
}

struct Constraint {
    name: String,
    line: u64,
    /// Each variable with its coefficient.
    terms: Vec<(usize, Value)>,
    bounds: [Value; 2],
}

#[derive(Default)]
struct Program {
    maximize: bool,
    names: Register,
    variables: Vec<Variable>,
    constraints: Vec<Constraint>,
}

impl Program {
    /// The variable with this name, which is new if none has it.
    fn variable(&mut self, name: &str) -> Result<usize, String> {
        let index = self.names.index(name)? as usize;
        if index == self.variables.len() {
            self.variables.push(Variable { cost: ZERO, bounds: [ZERO, Value::INFINITY], is_integer: false });
        }
        Ok(index)
    }

    fn make_binary(&mut self, variable: usize) {
        (self.variables[variable].bounds, self.variables[variable].is_integer) = ([ZERO, Value::Integer(1)], true);
    }
}

/// A number, which may be infinite.
fn number(word: &str) -> Option<Value> {
    let value = Value::parse(word.as_bytes()).filter(|value| !value.real().is_nan())?;
    Some(if value.real().abs() >= INFINITE { Value::Real(value.real() * f64::INFINITY) } else { value })
}

pub(crate) fn read(text: &str, is_mps: bool) -> Result<Document, Error> {
    network::of(if is_mps { mps::read(text) } else { lp::read(text) }?)
}
