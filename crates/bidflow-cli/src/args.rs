//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use bidflow::analysis::Remedy;
use bidflow::io::{Decimal, ProblemKind, Reader, Role};
use bidflow::{Metric, assignment, convex, maxflow, mincost, path, transport};
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  bidflow solve shifts.csv                                   match rows to columns at least cost
  bidflow solve costs.csv --supply a.csv --demand b.csv      move masses at least cost
  bidflow solve cabs.csv --points riders.csv --plot map.svg  match two sets of points, and draw them
  bidflow solve roads.csv --from Depot --to Quay --paths 3   the three shortest paths
  bidflow solve roads.csv --supply stock.csv                 minimum cost flow on an arc table
  bidflow solve network.min.gz --output flow.json            store a solution with its proof
  bidflow verify network.min.gz flow.json                    check it without solving
  bidflow convert network.xlsx network.lp                    see how a file was understood
  bidflow segment photo.png seeds.png --output mask.png      cut an object out of a picture

Exit codes: 0 optimal or verified, 1 infeasible, unbounded or refuted, 2 bad input or usage, 3 stopped,\n\
4 an internal error: an answer failed its check.";

fn algorithms_and_examples() -> String {
    macro_rules! kind {
        ($name:literal, $($module:ident)::+) => {{
            use $($module)::+::{Algorithm, Solver};
            let names: Vec<&str> = Algorithm::ALL.iter().chain(Algorithm::SPECIAL).map(|one| one.name()).collect();
            format!("  {:16}{}\n{:18}options: {}\n", $name, names.join(", "), "", Solver::OPTIONS.join(", "))
        }};
    }
    let kinds = [
        kind!("assignment", assignment),
        kind!("transportation", transport),
        kind!("min-cost flow", mincost),
        kind!("convex flow", convex),
        kind!("maximum flow", maxflow),
        kind!("shortest paths", path),
        kind!("disjoint paths", path::disjoint),
    ];
    format!("Algorithms:\n{}\n{EXAMPLES}", kinds.concat())
}

/// Solves assignment, transportation, network flow and shortest path problems, and proves the answers.
#[derive(Parser)]
#[command(name = "bidflow", version, after_help = algorithms_and_examples())]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Solve the problem in a file
    #[command(after_help = algorithms_and_examples())]
    Solve(Box<Solve>),
    /// Check a stored solution against its problem, without solving
    Verify(Box<Verify>),
    /// Write a problem as it was understood: as DIMACS, a linear program or a table
    Convert(Box<Convert>),
    /// Part an object from its background in a picture, by a minimum cut between seeds
    Segment(Segment),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(crate) struct Segment {
    /// A PNG picture
    pub(crate) picture: PathBuf,
    /// One of the same size: opaque white on some of the object, opaque black on some of the background
    pub(crate) seeds: PathBuf,
    /// Write the mask here, as a PNG picture that is white on the object
    #[arg(long, short, value_name = "FILE")]
    pub(crate) output: PathBuf,
}

#[derive(Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) problem: ProblemFlags,
    /// Print one JSON object instead of a summary
    #[arg(long, help_heading = "Output")]
    pub(crate) json: bool,
    /// Add the route to the summary: each strategy that auto tried, with its outcome and work
    #[arg(long, help_heading = "Output")]
    pub(crate) verbose: bool,
    /// Write the whole solution: .csv, .tsv or .xlsx for a table, .sol for DIMACS, anything else for JSON
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    pub(crate) output: Option<PathBuf>,
    /// Draw the answer
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub(crate) plot: Option<PathBuf>,
    /// Draw ε and the work of each phase
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub(crate) plot_phases: Option<PathBuf>,
    /// Write each step of a plain method, as a table: .csv, .tsv or .json
    #[arg(long, value_name = "FILE", requires = "plain", help_heading = "Output")]
    pub(crate) trace: Option<PathBuf>,
    /// Draw a plain method's prices step by step
    #[arg(long, value_name = "FILE.svg", requires = "plain", help_heading = "Output")]
    pub(crate) plot_trace: Option<PathBuf>,
    /// Add the range of each cost in which the plan stays optimal, and what capacities and amounts are worth
    #[arg(long, help_heading = "After the answer")]
    pub(crate) sensitivity: bool,
    /// Give those ranges for these arcs or pairs alone; the flag may repeat
    #[arg(long, value_name = "FROM:TO", requires = "sensitivity", help_heading = "After the answer")]
    pub(crate) arcs: Vec<String>,
    /// List the K best assignments
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..), help_heading = "After the answer")]
    pub(crate) best: Option<u32>,
    /// The method; see the list below
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Solver")]
    pub(crate) algorithm: String,
    /// Run the named method as its paper prints it; this can be very slow
    #[arg(long, help_heading = "Solver")]
    pub(crate) plain: bool,
    /// Set one of the method's options; see the list below
    #[arg(long, value_name = "NAME=VALUE", value_parser = option, help_heading = "Solver")]
    pub(crate) option: Vec<(String, String)>,
    /// The most threads to use; 0 for one a core [default: 0, but a named method runs on 1]
    #[arg(long, value_name = "N", help_heading = "Solver")]
    pub(crate) threads: Option<usize>,
    /// Stop solving after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true, help_heading = "Solver")]
    pub(crate) time_limit: Option<Duration>,
    /// Accept an answer proved to be within this fraction of the optimum
    #[arg(long, value_name = "FRACTION", allow_hyphen_values = true, help_heading = "Solver")]
    pub(crate) gap: Option<f64>,
    /// Let a dense copy of the costs, such as the distances between points, take this much [default: 2048]
    #[arg(long, value_name = "MIB", help_heading = "Solver")]
    pub(crate) memory: Option<u32>,
    /// Start from a solution written by --output
    #[arg(long, value_name = "FILE", help_heading = "Solver")]
    pub(crate) warm_start: Option<PathBuf>,
    /// Start an auction from these prices of the nodes, or of the columns
    #[arg(long, value_name = "FILE", conflicts_with = "warm_start", help_heading = "Solver")]
    pub(crate) start_prices: Option<PathBuf>,
    /// The same for the rows, which matter where the columns bid
    #[arg(long, value_name = "FILE", conflicts_with = "warm_start", help_heading = "Solver")]
    pub(crate) start_row_prices: Option<PathBuf>,
    /// Maximum flow: find the cut, and skip recovering the flow
    #[arg(long, help_heading = "Solver")]
    pub(crate) cut_only: bool,
    /// Skip checking the answer's proof before it is reported
    #[arg(long, help_heading = "Solver")]
    pub(crate) no_verify: bool,
}

impl Solve {
    /// The answer of `auto` is the same on any number of threads. Those of some named methods are not.
    pub(crate) fn solver_threads(&self) -> usize {
        self.threads.unwrap_or(usize::from(self.algorithm != "auto"))
    }
}

#[derive(Args)]
pub(crate) struct Convert {
    #[command(flatten)]
    pub(crate) problem: ProblemFlags,
    /// The file to write: .min, .max, .gr or .dimacs; .lp; .csv, .tsv or .xlsx; or - for a table on standard output
    pub(crate) output: PathBuf,
}

#[derive(Args)]
pub(crate) struct Verify {
    #[command(flatten)]
    pub(crate) problem: ProblemFlags,
    /// A JSON or DIMACS solution written by `solve --output`
    pub(crate) solution: PathBuf,
    /// Print one JSON object instead of a sentence
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Balance {
    /// Meet every supply and demand
    Exact,
    /// Demands are upper limits
    ShipAll,
    /// Supplies are upper limits
    MeetAll,
    /// Both are upper limits, and as much as possible moves (networks only)
    MaxFlow,
    /// Both are upper limits, and any amount may move (matrices only)
    Free,
}

/// The arguments that say what the problem is.
#[derive(Args)]
pub(crate) struct ProblemFlags {
    /// A table, a workbook, a graph, DIMACS, LP, MPS, NumPy, Matrix Market or TSPLIB; it may be compressed, and - is standard input
    pub(crate) file: PathBuf,
    /// The problem that the file poses, where it could pose several
    #[arg(long, value_name = "KIND", value_parser = problem_kind())]
    pub(crate) problem: Option<ProblemKind>,
    /// Change the problem as little as gives a plan: shortfall leaves demands unmet, and capacity widens lanes
    #[arg(long, value_name = "shortfall|capacity", help_heading = "After the answer")]
    pub(crate) repair: Option<Remedy>,
    /// Seek the greatest total
    #[arg(long, alias = "maximise")]
    pub(crate) maximize: bool,
    /// Match any number of pairs, optimising the sum of (cost − L)
    #[arg(long, value_name = "L", allow_hyphen_values = true, conflicts_with = "partial", help_heading = "Assignment")]
    pub(crate) cost_limit: Option<String>,
    /// Match as many pairs as possible, then at the best total
    #[arg(long, help_heading = "Assignment")]
    pub(crate) partial: bool,
    /// Seek the least greatest cost, and then the least total
    #[arg(long, conflicts_with_all = ["partial", "cost_limit"], help_heading = "Assignment")]
    pub(crate) bottleneck: bool,
    /// Give each column to one row, and each row at least one column
    #[arg(long, help_heading = "Assignment")]
    pub(crate) multi: bool,
    /// Choose pairs that leave no row and no column out
    #[arg(long, help_heading = "Assignment")]
    pub(crate) cover: bool,
    /// Choose triples: this matrix has a row for each column of FILE, and its costs are added
    #[arg(long, value_name = "FILE", conflicts_with = "points", help_heading = "Assignment")]
    pub(crate) triples: Option<PathBuf>,
    /// The number of triples [default: the size of the smallest side]
    #[arg(long, value_name = "K", requires = "triples", help_heading = "Assignment")]
    pub(crate) count: Option<usize>,
    /// Each row takes at least this many columns: a number, or a file with one for each row
    #[arg(long, value_name = "N|FILE", help_heading = "Assignment")]
    pub(crate) at_least: Option<PathBuf>,
    /// Each row takes at most this many columns: a number, or a file with one for each row
    #[arg(long, value_name = "N|FILE", help_heading = "Assignment")]
    pub(crate) at_most: Option<PathBuf>,
    /// FILE is a table of points or a picture, to be matched with this one
    #[arg(long, value_name = "FILE", help_heading = "Assignment")]
    pub(crate) points: Option<PathBuf>,
    /// The cost between points: euclidean (the default), sqeuclidean, l1, linf, cosine or haversine
    #[arg(long, value_name = "NAME", requires = "points", help_heading = "Assignment")]
    pub(crate) metric: Option<Metric>,
    /// The rows' masses, or the supplies of an arc table's nodes
    #[arg(long, value_name = "FILE", help_heading = "Transportation and flow")]
    pub(crate) supply: Option<PathBuf>,
    /// The columns' masses, or the demands of an arc table's nodes
    #[arg(long, value_name = "FILE", help_heading = "Transportation and flow")]
    pub(crate) demand: Option<PathBuf>,
    /// Which supplies and demands must be met in full
    #[arg(long, value_name = "RULE", help_heading = "Transportation and flow")]
    pub(crate) balance: Option<Balance>,
    /// Move this much, with all masses as upper limits
    #[arg(long, value_name = "M", conflicts_with = "balance", help_heading = "Transportation and flow")]
    pub(crate) mass: Option<String>,
    /// The most that a pair carries: a number, or a file with a matrix of the costs' shape
    #[arg(long, value_name = "N|FILE", help_heading = "Transportation and flow")]
    pub(crate) capacity: Option<PathBuf>,
    /// The least that each row ships; the supplies are then the most
    #[arg(long, value_name = "FILE", help_heading = "Transportation and flow")]
    pub(crate) least_supply: Option<PathBuf>,
    /// The least that each column takes; the demands are then the most
    #[arg(long, value_name = "FILE", help_heading = "Transportation and flow")]
    pub(crate) least_demand: Option<PathBuf>,
    /// Flows in a network are whole numbers
    #[arg(long, help_heading = "Transportation and flow")]
    pub(crate) integer: bool,
    /// The origin, or the source of a maximum flow; several with commas, or in a file with one on each line
    #[arg(long, value_name = "NODES", allow_hyphen_values = true, help_heading = "Paths")]
    pub(crate) from: Option<String>,
    /// The destination or sink; several as for --from
    #[arg(long, value_name = "NODES", allow_hyphen_values = true, requires = "from", help_heading = "Paths")]
    pub(crate) to: Option<String>,
    /// Leave out the nodes that are farther than this
    #[arg(
        long,
        value_name = "D",
        allow_hyphen_values = true,
        requires = "from",
        conflicts_with = "paths",
        help_heading = "Paths"
    )]
    pub(crate) limit: Option<f64>,
    /// Give each node its nearest origin alone
    #[arg(long, requires = "from", conflicts_with = "paths", help_heading = "Paths")]
    pub(crate) nearest: bool,
    /// Find up to K loopless paths
    #[arg(long, value_name = "K", requires = "to", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Paths")]
    pub(crate) paths: Option<u64>,
    /// Let those paths hold cycles
    #[arg(long, requires = "paths", conflicts_with_all = ["disjoint", "arc_disjoint"], help_heading = "Paths")]
    pub(crate) cycles: bool,
    /// Find exactly K paths that share no node
    #[arg(long, requires = "paths", help_heading = "Paths")]
    pub(crate) disjoint: bool,
    /// Find exactly K paths that share no arc
    #[arg(long, requires = "paths", conflicts_with = "disjoint", help_heading = "Paths")]
    pub(crate) arc_disjoint: bool,
    /// Every arc goes both ways
    #[arg(long, help_heading = "Tables")]
    pub(crate) undirected: bool,
    /// Give a role to a column, by heading or number, or to a row: from, to, cost, capacity, lower, quadratic, one-way,
    /// two-way, reverse-cost, reverse-capacity, throughput, name, supply, demand, mass, coordinate or ignore
    #[arg(long, value_name = "ROLE=NAME", value_parser = column, help_heading = "Tables")]
    pub(crate) column: Vec<(Role, String)>,
    /// The sheet of a workbook, or the array of an .npz file
    #[arg(long, value_name = "NAME", help_heading = "Tables")]
    sheet: Option<String>,
    /// The code page of text that is not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = "Tables")]
    encoding: Option<String>,
    /// The character between cells, or tab, or space
    #[arg(long, value_name = "CHAR", value_parser = delimiter, help_heading = "Tables")]
    delimiter: Option<u8>,
    /// The decimal mark; the other mark groups thousands
    #[arg(long, value_name = "MARK", value_parser = decimal(), help_heading = "Tables")]
    decimal: Option<Decimal>,
    /// Whether the first row names the columns
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = "Tables")]
    header: Option<bool>,
    /// Whether the first column names the rows
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = "Tables")]
    row_names: Option<bool>,
}

impl ProblemFlags {
    pub(crate) fn main_reader(&self) -> Reader {
        self.reader().sheet(self.sheet.as_deref())
    }

    /// With the flags that hold for every file.
    pub(crate) fn reader(&self) -> Reader {
        let reader =
            Reader::new().threads(crate::threads::count()).maximize(self.maximize).encoding(self.encoding.as_deref());
        let reader = self.column.iter().fold(reader, |reader, (role, name)| reader.column(*role, name));
        reader.delimiter(self.delimiter).decimal(self.decimal).header(self.header).row_names(self.row_names)
    }

    /// Fails if a flag is set that a problem of this kind would ignore.
    pub(crate) fn only(&self, kind: &str, allowed: &[&str]) -> anyhow::Result<()> {
        let flags = [
            ("maximize", self.maximize),
            ("cost-limit", self.cost_limit.is_some()),
            ("partial", self.partial),
            ("bottleneck", self.bottleneck),
            ("multi", self.multi),
            ("cover", self.cover),
            ("triples", self.triples.is_some()),
            ("supply", self.supply.is_some()),
            ("demand", self.demand.is_some()),
            ("balance", self.balance.is_some()),
            ("mass", self.mass.is_some()),
            ("capacity", self.capacity.is_some()),
            ("least-supply", self.least_supply.is_some()),
            ("least-demand", self.least_demand.is_some()),
            ("at-least", self.at_least.is_some()),
            ("at-most", self.at_most.is_some()),
            ("undirected", self.undirected),
            ("from", self.from.is_some()),
            ("paths", self.paths.is_some()),
            ("limit", self.limit.is_some()),
            ("nearest", self.nearest),
            ("integer", self.integer),
            ("repair", self.repair.is_some()),
        ];
        match flags.into_iter().find(|(flag, set)| *set && !allowed.contains(flag)) {
            Some((flag, _)) => anyhow::bail!("--{flag} does not apply to {kind}"),
            None => Ok(()),
        }
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds =
        text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0).ok_or("it must be a number, zero or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn delimiter(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        b"comma" => Ok(b','),
        b"semicolon" => Ok(b';'),
        &[byte] => Ok(byte),
        _ => Err("it must be one ASCII character, tab or space".into()),
    }
}

fn decimal() -> impl TypedValueParser<Value = Decimal> {
    let marks =
        [clap::builder::PossibleValue::new("point").alias("."), clap::builder::PossibleValue::new("comma").alias(",")];
    PossibleValuesParser::new(marks)
        .map(|mark| if matches!(mark.as_str(), "point" | ".") { Decimal::Point } else { Decimal::Comma })
}

fn option(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("it must be NAME=VALUE, such as order=sweep")?;
    Ok((name.into(), value.into()))
}

fn problem_kind() -> impl TypedValueParser<Value = ProblemKind> {
    PossibleValuesParser::new(ProblemKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| name.parse::<ProblemKind>())
}

fn column(text: &str) -> Result<(Role, String), String> {
    let (role, name) = text.split_once('=').ok_or("it must be ROLE=NAME, such as cost=Price")?;
    Ok((role.trim().parse::<Role>().map_err(|error| error.to_string())?, name.into()))
}
