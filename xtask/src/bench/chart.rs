//! Bar charts on a logarithmic scale.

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

/// Bars start at `origin`, which is a power of ten.
fn draw(title: &str, bars: &[Bar], origin: f64, tick: fn(f64) -> String) -> String {
    let left = 20.0 + 7.0 * bars.iter().map(|bar| bar.label.chars().count()).max().unwrap_or(0) as f64;
    let decades = || bars.iter().map(|bar| bar.value.max(1e-9).log10()).chain([origin.log10()]);
    let (low, high) = (decades().fold(f64::MAX, f64::min), decades().fold(origin.log10() + 1.0, f64::max));
    let x = |value: f64| left + 440.0 * (value.max(1e-9).log10() - low) / (high - low);
    let (width, bottom) = (left + 620.0, 44 + 18 * bars.len());
    let text = |x: f64, y: usize, style: &str, words: &str| {
        format!("<text x='{x:.1}' y='{y}' {style}>{}</text>\n", words.replace('&', "&amp;").replace('<', "&lt;"))
    };
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n",
        bottom + 28
    );
    svg += &text(12.0, 24, "font-size='15' font-weight='bold'", title);
    for power in (low - 1e-9).ceil() as i32..=high as i32 {
        let value = 10f64.powi(power);
        svg += &format!("<path d='M{:.1} 38V{bottom}' stroke='#ddd'/>\n", x(value));
        svg += &text(x(value), bottom + 16, "text-anchor='middle' fill='#555'", &tick(value));
    }
    for (bar, y) in bars.iter().zip((42..).step_by(18)) {
        let (start, end) = (x(origin.min(bar.value)), x(origin.max(bar.value)));
        svg +=
            &format!("<rect x='{start:.1}' y='{y}' width='{:.1}' height='13' fill='{}'/>\n", end - start, bar.colour);
        svg += &(text(left - 8.0, y + 11, "text-anchor='end'", &bar.label)
            + &text(end + 6.0, y + 11, "fill='#444'", &bar.note));
    }
    svg + "</svg>\n"
}
