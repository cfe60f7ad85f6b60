//! The LP format of CPLEX, which Gurobi, HiGHS, GLPK and PuLP write too.

use std::iter::Peekable;

use super::program::{Constraint, NO_LOWER, Program, ZERO, number};
use crate::Error;
use crate::error::quoted;
use crate::number::Value;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Objective {
        maximize: bool,
    },
    Constraints,
    Bounds,
    Integers,
    Binaries,
    /// One that no network has.
    Other,
    End,
}

const KEYWORDS: [(Section, &[&str]); 8] = [
    (Section::Objective { maximize: false }, &["minimize", "minimise", "minimum", "min"]),
    (Section::Objective { maximize: true }, &["maximize", "maximise", "maximum", "max"]),
    (Section::Constraints, &["subject to", "such that", "s.t.", "st.", "st"]),
    (Section::Bounds, &["bounds", "bound"]),
    (Section::Integers, &["generals", "general", "gen", "integers", "integer"]),
    (Section::Binaries, &["binaries", "binary", "bin"]),
    (
        Section::Other,
        &["semi-continuous", "semis", "semi", "sos", "lazy constraints", "user cuts", "general constraints"],
    ),
    (Section::End, &["end"]),
];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Section(Section),
    /// A name before a colon.
    Label(&'a str),
    Name(&'a str),
    Number(Value),
    /// Whether it is a minus.
    Sign(bool),
    /// Whether it bounds its left side from below, and from above.
    Relation([bool; 2]),
}

fn section(line: &str) -> Option<(Section, &str)> {
    let after = |keyword: &&str| {
        line.split_at_checked(keyword.len()).filter(|parts| parts.0.eq_ignore_ascii_case(keyword)).map(|parts| parts.1)
    };
    let stands_alone = |rest: &&str| {
        rest.is_empty() || (rest.starts_with(' ') && !rest.trim_start().starts_with([':', '<', '>', '=', '+']))
    };
    let found = KEYWORDS.iter().flat_map(|&(section, keywords)| {
        keywords.iter().filter_map(after).filter(stands_alone).map(move |rest| (section, rest))
    });
    found.min_by_key(|found| found.1.len())
}

/// The first token of a text that is not empty, and the rest.
fn token(text: &str) -> Result<(Token<'_>, &str), String> {
    let span = |is_inside: &dyn Fn(char) -> bool| text.split_at(text.find(|c| !is_inside(c)).unwrap_or(text.len()));
    Ok(match text.as_bytes()[0] {
        sign @ (b'+' | b'-') => (Token::Sign(sign == b'-'), &text[1..]),
        b'<' | b'>' | b'=' => {
            let (marks, rest) = span(&|c| "<>=".contains(c));
            (Token::Relation([!marks.contains('<'), !marks.contains('>')]), rest)
        }
        b'[' | b'*' | b'^' | b':' => return Err(format!("{} is not linear", quoted(text))),
        b'0'..=b'9' | b'.' => {
            let (digits, rest) = span(&|c| c.is_ascii_digit() || c == '.');
            let power = rest.strip_prefix(['e', 'E']).map(|power| power.strip_prefix(['+', '-']).unwrap_or(power));
            let rest = power
                .filter(|power| power.starts_with(|c: char| c.is_ascii_digit()))
                .map_or(rest, |power| power.trim_start_matches(|c: char| c.is_ascii_digit()));
            let value =
                number(&text[..text.len() - rest.len()]).ok_or_else(|| format!("{} is no number", quoted(digits)))?;
            (Token::Number(value), rest)
        }
        _ => {
            let (name, rest) = span(&|c| !c.is_whitespace() && !"+-<>=:*^".contains(c));
            match rest.trim_start().strip_prefix(':') {
                Some(rest) => (Token::Label(name), rest),
                None => (number(name).map_or(Token::Name(name), Token::Number), rest),
            }
        }
    })
}

fn tokens(text: &str) -> Result<Vec<(Token<'_>, u64)>, Error> {
    let mut tokens = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let mut rest = line.split('\\').next().unwrap_or_default().trim();
        if let Some((section, after)) = section(rest) {
            tokens.push((Token::Section(section), number));
            rest = after.trim_start();
        }
        while !rest.is_empty() {
            let (token, after) = token(rest).map_err(|cause| Error::at(number, cause))?;
            tokens.push((token, number));
            rest = after.trim_start();
        }
    }
    Ok(tokens)
}

struct Parser<'a> {
    tokens: Peekable<std::vec::IntoIter<(Token<'a>, u64)>>,
    program: Program,
}

pub(super) fn read(text: &str) -> Result<Program, Error> {
    let mut parser = Parser { tokens: tokens(text)?.into_iter().peekable(), program: Program::default() };
    let mut section = Section::Other;
    while let Some(&(token, line)) = parser.tokens.peek() {
        let done = match (token, section) {
            (Token::Section(Section::End), _) => return Ok(parser.program),
            (Token::Section(next), _) => {
                section = next;
                parser.tokens.next();
                if let Section::Objective { maximize } = next { parser.objective(maximize) } else { Ok(()) }
            }
            (_, Section::Constraints) => parser.constraint(line),
            (_, Section::Bounds) => parser.bound(),
            (_, Section::Integers) => parser.variable().map(|at| parser.program.variables[at].is_integer = true),
            (_, Section::Binaries) => parser.variable().map(|at| parser.program.make_binary(at)),
            _ => Err("this is no part of a network's program".into()),
        };
        done.map_err(|cause| Error::at(line, cause))?;
    }
    Err(Error::whole("the LP file lacks its last line, End"))
}

impl<'a> Parser<'a> {
    /// Takes the next token if `pick` has a use for it.
    fn take<T>(&mut self, pick: impl Fn(Token<'a>) -> Option<T>) -> Option<T> {
        let picked = pick(self.tokens.peek()?.0)?;
        self.tokens.next();
        Some(picked)
    }

    fn label(&mut self) -> Option<&'a str> {
        self.take(|token| if let Token::Label(name) = token { Some(name) } else { None })
    }

    fn name(&mut self) -> Option<&'a str> {
        self.take(|token| if let Token::Name(name) = token { Some(name) } else { None })
    }

    fn relation(&mut self) -> Option<[bool; 2]> {
        self.take(|token| if let Token::Relation(sides) = token { Some(sides) } else { None })
    }

    fn variable(&mut self) -> Result<usize, String> {
        let name = self.name().ok_or("a variable is missing")?;
        self.program.variable(name)
    }

    /// A number with its signs, or the 1 that signs alone stand for, and whether the number was written.
    fn factor(&mut self) -> Option<(Value, bool)> {
        let sign = |token| if let Token::Sign(is_minus) = token { Some(is_minus) } else { None };
        let is_negative = std::iter::from_fn(|| self.take(sign)).reduce(|a, b| a != b);
        let written = self.take(|token| if let Token::Number(value) = token { Some(value) } else { None });
        let value = written.or(is_negative.map(|_| Value::Integer(1)))?;
        Some((if is_negative == Some(true) { value.negated() } else { value }, written.is_some()))
    }

    fn number(&mut self) -> Result<Value, String> {
        self.factor().filter(|factor| factor.1).map(|factor| factor.0).ok_or("a number is missing".into())
    }

    /// Terms, and the sum of the constants among them.
    fn expression(&mut self) -> Result<(Vec<(usize, Value)>, Value), String> {
        let (mut terms, mut constant) = (Vec::new(), ZERO);
        loop {
            match (self.factor(), self.name()) {
                (factor, Some(name)) => {
                    terms.push((self.program.variable(name)?, factor.map_or(Value::Integer(1), |factor| factor.0)))
                }
                (Some((value, true)), None) => constant = constant.plus(value),
                (Some(_), None) => return Err("a sign stands before nothing".into()),
                (None, None) => return Ok((terms, constant)),
            }
        }
    }

    fn objective(&mut self, maximize: bool) -> Result<(), String> {
        self.label();
        let (terms, constant) = self.expression()?;
        self.program.maximize = maximize;
        for (variable, cost) in terms {
            self.program.variables[variable].cost = self.program.variables[variable].cost.plus(cost);
        }
        if constant.real() == 0.0 {
            Ok(())
        } else {
            Err("the objective has a constant, which a network's has not".into())
        }
    }

    /// `name: terms <= 5`, or a range, `name: 2 <= terms <= 5`.
    fn constraint(&mut self, line: u64) -> Result<(), String> {
        let name = self.label().map_or(format!("c{}", self.program.constraints.len() + 1), String::from);
        let (mut bounds, (mut terms, mut constant)) = ([NO_LOWER, Value::INFINITY], self.expression()?);
        let missing = || format!("row {} lacks <=, >= or =", quoted(&name));
        let mut sides = self.relation().ok_or_else(missing)?;
        if terms.is_empty() {
            restrict(&mut bounds, [sides[1], sides[0]], constant);
            (terms, constant) = self.expression()?;
            sides = self.relation().ok_or_else(missing)?;
        }
        restrict(&mut bounds, sides, self.number()?);
        self.program.constraints.push(Constraint {
            name,
            line,
            terms,
            bounds: bounds.map(|bound| bound.plus(constant.negated())),
        });
        Ok(())
    }

    /// `x <= 5`, `2 <= x`, both at once, or `x free`.
    fn bound(&mut self) -> Result<(), String> {
        let before = self
            .factor()
            .map(|(value, _)| self.relation().map(|sides| (sides, value)).ok_or("a bound lacks <=, >= or ="))
            .transpose()?;
        let variable = self.variable()?;
        let mut bounds = self.program.variables[variable].bounds;
        before.into_iter().for_each(|(sides, value)| restrict(&mut bounds, [sides[1], sides[0]], value));
        if self
            .take(|token| matches!(token, Token::Name(word) if word.eq_ignore_ascii_case("free")).then_some(()))
            .is_some()
        {
            bounds = [NO_LOWER, Value::INFINITY];
        } else if let Some(sides) = self.relation() {
            restrict(&mut bounds, sides, self.number()?);
        }
        self.program.variables[variable].bounds = bounds;
        Ok(())
    }
}

fn restrict(bounds: &mut [Value; 2], sides: [bool; 2], value: Value) {
    bounds.iter_mut().zip(sides).filter(|side| side.1).for_each(|side| *side.0 = value);
}
