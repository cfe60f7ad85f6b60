//! The steps of a plain method, kept during the solve and written as a table afterwards.

use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Result, bail};
use bidflow::{Event, Part, Place};

use crate::files;
use crate::table::{Cell, Table};

/// A price war can take more steps than memory holds. This many take about 100 MB.
const MOST_STEPS: usize = 1_000_000;

const HEADER: &[&str] = &["step", "action", "at_kind", "at", "to_kind", "to", "price", "change", "amount", "epsilon"];

#[derive(Default)]
pub(crate) struct Steps {
    pub(crate) events: Vec<Event>,
    left_out: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Recorder(Arc<Mutex<Steps>>);

impl Recorder {
    pub(crate) fn observer(&self) -> impl Fn(&Event) + Send + Sync + 'static {
        let steps = self.0.clone();
        move |event| {
            let mut steps = steps.lock().unwrap_or_else(PoisonError::into_inner);
            if steps.events.len() < MOST_STEPS { steps.events.push(*event) } else { steps.left_out += 1 }
        }
    }

    pub(crate) fn take(&self) -> Steps {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// What the input calls a row, a column or a node, if it has it.
pub(crate) type Namer<'a> = &'a dyn Fn(Part, usize) -> Option<String>;

pub(crate) fn name(place: Place, namer: Namer<'_>) -> String {
    let part = match place {
        Place::Row(_) => Part::Row,
        Place::Column(_) => Part::Column,
        _ => Part::Node,
    };
    namer(part, place.index()).unwrap_or_else(|| format!("(added {})", place.index() + 1))
}

/// The delimiter that a file's name asks for; `None` for JSON.
pub(crate) fn form(path: &Path) -> Result<Option<&'static str>> {
    Ok(match files::extension(path).as_str() {
        "csv" | "txt" | "" => Some(","),
        "tsv" => Some("\t"),
        "json" => None,
        other => bail!("{}: --trace writes .csv, .tsv and .json, but not .{other}", path.display()),
    })
}

impl Steps {
    pub(crate) fn warning(&self) -> Option<String> {
        (self.left_out > 0)
            .then(|| format!("the trace has the first {MOST_STEPS} steps, and lacks {} more", self.left_out))
    }

    pub(crate) fn write(&self, out: &mut dyn Write, delimiter: Option<&str>, namer: Namer<'_>) -> std::io::Result<()> {
        let place = |place: Option<Place>| {
            place.map_or([Cell::Empty, Cell::Empty], |place| {
                [Cell::Text(place.kind().into()), Cell::Text(name(place, namer))]
            })
        };
        let row = |(index, event): (usize, &Event)| {
            let numbers = [event.price, event.change, event.amount, Some(event.epsilon)].map(Cell::maybe);
            let cells = [Cell::number(index + 1), Cell::Text(event.action.name().into())].into_iter();
            cells.chain(place(event.at)).chain(place(event.to)).chain(numbers).collect()
        };
        let mut table = Table::new('t', HEADER, HEADER.len(), self.events.iter().enumerate().map(row));
        match delimiter {
            Some(delimiter) => table.write_delimited(out, delimiter),
            None => {
                serde::Serializer::collect_seq(&mut serde_json::Serializer::new(&mut *out), table.records())?;
                writeln!(out)
            }
        }
    }
}
