//! Charts on a logarithmic scale.

use super::report::{Race, duration};

const OURS: &str = "#2166ac";
const LOSS: &str = "#b2182b";
const PEER: &str = "#999";

struct Bar {
    label: String,
    value: f64,
    note: String,
    colour: &'static str,
}

pub(super) fn speed_ups(races: &[Race]) -> String {
    let bars = races.iter().flat_map(|race| {
        race.ours.iter().filter_map(move |ours| {
            let value = race.speed_up(ours)?;
            let label = if race.ours.len() > 1 { format!("{}: {}", race.name, ours.name) } else { race.name.clone() };
            Some(Bar {
                label,
                value,
                note: format!("{value:.1}× {}", race.fastest_peer()?.0),
                colour: if value < 1.0 { LOSS } else { OURS },
            })
        })
    });
    draw("Speed-up of bidflow over the fastest peer", &bars.collect::<Vec<_>>(), 1.0, |value| format!("{value}×"))
}

pub(super) fn times(races: &[Race]) -> String {
    let bars = races.iter().flat_map(|race| {
        let entries = race.ours.iter().map(|entry| (entry, OURS)).chain(race.peers.iter().map(|entry| (entry, PEER)));
        entries.filter_map(move |(entry, colour)| {
            let value = entry.outcome.seconds()?;
            Some(Bar { label: format!("{}: {}", race.name, entry.name), value, note: duration(value), colour })
        })
    });
    let bars: Vec<Bar> = bars.collect();
    let least = bars.iter().map(|bar| bar.value).fold(1.0, f64::min).max(1e-9);
    draw("Time to solve", &bars, 10f64.powf(least.log10().floor()), duration)
}

/// A row for each problem, with a dot for each of its families.
pub(super) fn spread(races: &[Race]) -> String {
    let dots: Vec<_> = races.iter().filter_map(|race| Some((race.kind(), race.speed_up(&race.ours[0])?))).collect();
    let rows: Vec<_> = dots.chunk_by(|one, other| one.0 == other.0).collect();
    let axis = Axis::new(rows.iter().map(|row| row[0].0), dots.iter().map(|dot| dot.1), 1.0);
    let mut svg =
        axis.open("Speed-up over the fastest peer, for each family", 44 + 30 * rows.len(), |value| format!("{value}×"));
    for (row, y) in rows.iter().zip((56..).step_by(30)) {
        svg += &text(axis.left - 8.0, y + 4, "text-anchor='end'", row[0].0);
        for (&(_, value), y) in row.iter().zip([y - 5, y, y + 5].into_iter().cycle()) {
            let colour = if value < 1.0 { LOSS } else { OURS };
            svg += &format!("<circle cx='{:.1}' cy='{y}' r='4' fill='{colour}' opacity='0.7'/>\n", axis.x(value));
        }
    }
    svg + "</svg>\n"
}

/// Bars start at `origin`, which is a power of ten.
fn draw(title: &str, bars: &[Bar], origin: f64, tick: fn(f64) -> String) -> String {
    let axis = Axis::new(bars.iter().map(|bar| &*bar.label), bars.iter().map(|bar| bar.value), origin);
    let mut svg = axis.open(title, 44 + 18 * bars.len(), tick);
    for (bar, y) in bars.iter().zip((42..).step_by(18)) {
        let (start, end) = (axis.x(origin.min(bar.value)), axis.x(origin.max(bar.value)));
        svg +=
            &format!("<rect x='{start:.1}' y='{y}' width='{:.1}' height='13' fill='{}'/>\n", end - start, bar.colour);
        svg += &text(axis.left - 8.0, y + 11, "text-anchor='end'", &bar.label);
        svg += &text(end + 6.0, y + 11, "fill='#444'", &bar.note);
    }
    svg + "</svg>\n"
}

fn text(x: f64, y: usize, style: &str, words: &str) -> String {
    format!("<text x='{x:.1}' y='{y}' {style}>{}</text>\n", words.replace('&', "&amp;").replace('<', "&lt;"))
}

/// The horizontal axis, which begins after the rows' labels. `low` and `high` are the logarithms of its ends.
struct Axis {
    left: f64,
    low: f64,
    high: f64,
}

impl Axis {
    /// It spans the values, and `origin` with ten times that.
    fn new<'a>(labels: impl Iterator<Item = &'a str>, values: impl Iterator<Item = f64> + Clone, origin: f64) -> Self {
        let decades = values.map(|value| value.max(1e-9).log10());
        Self {
            left: 20.0 + 7.0 * labels.map(|label| label.chars().count()).max().unwrap_or(0) as f64,
            low: decades.clone().fold(origin.log10(), f64::min),
            high: decades.fold(origin.log10() + 1.0, f64::max),
        }
    }

    fn x(&self, value: f64) -> f64 {
        self.left + 440.0 * (value.max(1e-9).log10() - self.low) / (self.high - self.low)
    }

    /// The start of a picture, with its title and grid.
    fn open(&self, title: &str, bottom: usize, tick: fn(f64) -> String) -> String {
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}' font-family='sans-serif' font-size='12'>\n\
             <rect width='100%' height='100%' fill='white'/>\n",
            self.left + 620.0,
            bottom + 28
        );
        svg += &text(12.0, 24, "font-size='15' font-weight='bold'", title);
        for power in (self.low - 1e-9).ceil() as i32..=self.high as i32 {
            let value = 10f64.powi(power);
            svg += &format!("<path d='M{:.1} 38V{bottom}' stroke='#ddd'/>\n", self.x(value));
            svg += &text(self.x(value), bottom + 16, "text-anchor='middle' fill='#555'", &tick(value));
        }
        svg
    }
}
