//! The DIMACS formats `min`, `max`, `asn` and `sp`.

mod pieces;

use std::collections::HashSet;

use bidflow_graph::{MAX_ARCS, MAX_NODES, Network};

use crate::arcs::ArcList;
use crate::error::quoted;
use crate::number::{Parsed, Value, Values, forbidden, numeric, read_count};
use crate::options::Options;
use crate::stream::{Lines, Words};
use crate::{Content, Document, Error, Names};

/// A file of fewer lines is read before a thread could start.
const FIRST_LINES: u64 = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Min,
    Max,
    Asn,
    Sp,
}

impl Kind {
    fn named(word: &[u8]) -> Option<Self> {
        let kinds = [("min", Self::Min), ("max", Self::Max), ("asn", Self::Asn), ("sp", Self::Sp)];
        kinds.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes())).map(|(_, kind)| kind)
    }
}

/// Whether a line is `p KIND …`, of a known kind or not.
pub(crate) fn is_problem_line(line: &[u8]) -> bool {
    let mut words = Words(line);
    let (Some(b"p" | b"P"), Some(kind)) = (words.next(), words.next()) else { return false };
    let counts = words.take_while(|word| Value::parse(word).is_some()).count();
    Kind::named(kind).is_some()
        || (kind.iter().all(u8::is_ascii_lowercase) && Value::parse(kind).is_none() && counts == 2)
}

#[inline]
pub(crate) fn is_comment(first_word: &[u8]) -> bool {
    matches!(first_word, [b'c' | b'C' | b'#' | b'%', ..])
}

struct Parser {
    kind: Kind,
    nodes: usize,
    declared_arcs: usize,
    forbidden: f64,
    arcs: ArcList,
    /// The q of each arc, up to the last that has one.
    curvatures: Values,
    /// The nodes of the `n` lines, and their supplies; in `max`, 1 marks a source and −1 a sink.
    listed: Vec<u32>,
    supplies: Values,
    seen: HashSet<u32>,
    /// For `asn`, the line at which each run of arcs starts, to place faults that show only at the end.
    runs: Vec<(usize, u64)>,
}

/// Reads the rest of a file whose last line read was the problem line.
pub(crate) fn read(lines: &mut Lines<'_>, options: &Options) -> Result<Document, Error> {
    let header = lines.number;
    let mut parser = Parser::new(Words(lines.line()), options.maximize).map_err(|cause| Error::at(header, cause))?;
    let mut singly_until = header + FIRST_LINES;
    loop {
        if options.threads > 1 && lines.number >= singly_until {
            singly_until = parser.read_pieces(lines, options.threads)?;
            continue;
        } else if !lines.advance()? {
            break;
        }
        let mut words = Words(lines.line());
        let result = match words.next() {
            Some(b"a" | b"A") => parser.arc(&mut words, lines.number),
            Some(b"n" | b"N") => parser.node(&mut words, lines.number),
            Some(b"p" | b"P") => Err("a second problem line".into()),
            Some(word) if !is_comment(word) => Err(format!("a line starts with a, n or c, not {}", quoted(word))),
            _ => {
                lines.skip()?;
                continue;
            }
        };
        result.and_then(|()| end_of_line(words)).map_err(|cause| Error::at(lines.number, cause))?;
        lines.keep();
    }
    let (declared, found) = (parser.declared_arcs, parser.arcs.tails.len());
    if found < declared {
        return Err(Error::at(header, format_args!("{declared} arcs are declared, but the file ends after {found}")));
    }
    if options.undirected && parser.kind != Kind::Asn {
        if parser.curvatures.len() > 0 {
            return Err(Error::whole("arcs with quadratic costs cannot be made to go both ways"));
        }
        parser.arcs.add_reverses((0..found).collect())?;
    }
    parser.finish(header, options)
}

#[inline]
fn end_of_line(mut words: Words<'_>) -> Result<(), String> {
    match words.next() {
        Some(word) if !is_comment(word) => Err(format!("{} is one item too many", quoted(word))),
        _ => Ok(()),
    }
}

impl Parser {
    fn new(mut words: Words<'_>, maximize: bool) -> Result<Self, String> {
        let name = words.nth(1).unwrap_or_default();
        let kind =
            Kind::named(name).ok_or_else(|| format!("the problem {} is not min, max, asn or sp", quoted(name)))?;
        let nodes = read_count(words.next(), "the number of nodes", 0, MAX_NODES)?;
        let declared_arcs = read_count(words.next(), "the number of arcs", 0, MAX_ARCS)?;
        end_of_line(words)?;
        Ok(Self::empty(kind, nodes, declared_arcs, forbidden(maximize)))
    }

    fn empty(kind: Kind, nodes: usize, declared_arcs: usize, forbidden: f64) -> Self {
        let (arcs, curvatures, listed, supplies, seen, runs) = Default::default();
        Self { kind, nodes, declared_arcs, forbidden, arcs, curvatures, listed, supplies, seen, runs }
    }

    #[inline]
    fn read_node(&self, words: &mut Words<'_>) -> Result<u32, String> {
        read_count(words.next(), "the node", 1, self.nodes).map(|node| node as u32 - 1)
    }

    fn node(&mut self, words: &mut Words<'_>, line: u64) -> Result<(), String> {
        let node = self.read_node(words)?;
        let supply = match self.kind {
            Kind::Min => Value::read(words.next(), "the supply", 0.0)?,
            Kind::Max => match words.next() {
                Some(b"s" | b"S") => Value::Integer(1),
                Some(b"t" | b"T") => Value::Integer(-1),
                _ => return Err("a node line must end in s for a source or t for a sink".into()),
            },
            Kind::Asn => Value::Integer(1),
            Kind::Sp => return Err("a shortest path file has no node lines".into()),
        };
        if !self.seen.insert(node) {
            let rule = if self.kind == Kind::Max { ": a source and a sink must be different nodes" } else { "" };
            return Err(format!("node {} is listed twice{rule}", node + 1));
        }
        self.listed.push(node);
        self.supplies.push(supply, line);
        Ok(())
    }

    #[inline]
    fn arc(&mut self, words: &mut Words<'_>, line: u64) -> Result<(), String> {
        let arc = self.arcs.tails.len();
        if arc == self.declared_arcs {
            return Err(format!("there are more arcs than the {arc} declared"));
        }
        let (tail, head) = (self.read_node(words)?, self.read_node(words)?);
        self.arcs.tails.push(tail);
        self.arcs.heads.push(head);
        match self.kind {
            Kind::Min => {
                let lower = Value::read(words.next(), "the lower bound", f64::NEG_INFINITY)?;
                self.arcs.push_bounds(lower, Value::read(words.next(), "the capacity", f64::INFINITY)?, line)?;
                self.arcs.cost.push(Value::read(words.next(), "the cost", 0.0)?, line);
                if words.clone().next().is_some_and(|word| !is_comment(word)) {
                    let curvature = Value::read(words.next(), "the quadratic coefficient", 0.0)?;
                    if curvature.real() < 0.0 {
                        return Err(format!(
                            "the quadratic coefficient {} is negative, so the cost is not convex",
                            curvature.real()
                        ));
                    }
                    self.curvatures.pad(arc);
                    self.curvatures.push(curvature, line);
                }
            }
            Kind::Max => self.arcs.push_bounds(
                Value::Integer(0),
                Value::read(words.next(), "the capacity", f64::INFINITY)?,
                line,
            )?,
            Kind::Sp => self.arcs.cost.push(Value::read(words.next(), "the length", f64::INFINITY)?, line),
            Kind::Asn => {
                self.arcs.cost.push(Value::read(words.next(), "the cost", self.forbidden)?, line);
                if self.runs.last().is_none_or(|&(first, at)| at + (arc - first) as u64 != line) {
                    self.runs.push((arc, line));
                }
            }
        }
        Ok(())
    }

    fn finish(mut self, header: u64, options: &Options) -> Result<Document, Error> {
        // One more unmentioned column than there are rows keeps the rows the smaller side.
        let spare = if self.kind == Kind::Asn { self.listed.len() + 1 } else { 0 };
        let names = Names::compacting(
            self.nodes,
            &mut [&mut self.arcs.tails, &mut self.arcs.heads, &mut self.listed],
            spare,
            options,
        );
        let nodes = names.count();
        let real = Values::are_real(self.arcs.columns().into_iter().chain([&self.supplies, &self.curvatures]))?;
        let content = match self.kind {
            Kind::Asn => return self.bipartite(&names, real),
            Kind::Min if self.curvatures.len() == 0 => Content::Network(numeric!(real, self.network(nodes)?)),
            Kind::Min => {
                let mut curvatures: Vec<f64> =
                    (0..self.curvatures.len()).filter_map(|arc| self.curvatures.get(arc)).collect();
                curvatures.resize(self.declared_arcs, 0.0);
                Content::Quadratic(self.network(nodes)?, curvatures)
            }
            Kind::Sp => Content::Lengths(numeric!(real, self.arcs.weighted(nodes, &self.arcs.cost)?)),
            Kind::Max => {
                let marked = |mark: i64, name: &str| {
                    let found: Vec<_> =
                        self.supplies().filter(|pair| pair.1 == mark).map(|pair: (usize, i64)| pair.0).collect();
                    if found.is_empty() {
                        Err(Error::at(header, format_args!("no node line names a {name}")))
                    } else {
                        Ok(found)
                    }
                };
                let (sources, sinks) = (marked(1, "source")?, marked(-1, "sink")?);
                Content::Capacities {
                    graph: numeric!(real, self.arcs.weighted(nodes, &self.arcs.upper)?),
                    sources,
                    sinks,
                }
            }
        };
        Ok(Document::graph(content, names))
    }

    fn supplies<T: Parsed>(&self) -> impl Iterator<Item = (usize, T)> {
        self.listed.iter().enumerate().filter_map(|(index, &node)| Some((node as usize, self.supplies.get(index)?)))
    }

    fn network<T: Parsed>(&self, nodes: usize) -> Result<Network<T>, Error> {
        self.arcs.network(nodes, self.supplies())
    }

    /// The listed nodes are the rows, and all others the columns.
    fn bipartite(mut self, names: &Names, real: bool) -> Result<Document, Error> {
        let mut places = vec![(1, 0); names.count()];
        self.listed.iter().for_each(|&node| places[node as usize].0 = 0);
        let mut numbers = [Vec::new(), Vec::new()];
        for (node, (side, place)) in places.iter_mut().enumerate() {
            *place = numbers[*side].len() as u32;
            numbers[*side].push(names.number(node));
        }
        for (arc, (tail, head)) in self.arcs.tails.iter_mut().zip(&mut self.arcs.heads).enumerate() {
            let ((0, row), (1, col)) = (places[*tail as usize], places[*head as usize]) else {
                let (first, line) = self.runs[self.runs.partition_point(|run| run.0 <= arc) - 1];
                return Err(Error::at(
                    line + (arc - first) as u64,
                    "an arc must go from a node with an n line to one without",
                ));
            };
            (*tail, *head) = (row, col);
        }
        let content = Content::Sparse(numeric!(real, self.arcs.sparse(numbers[0].len(), numbers[1].len())?));
        let [rows, cols] = numbers;
        Ok(Document::matrix(content, Names::numbers(rows, 0), Names::numbers(cols, names.omitted())))
    }
}
