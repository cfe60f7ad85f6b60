//! Prices step by step: a staircase for each row, column or node, and a mark where each phase begins.

use std::collections::BTreeMap;

use bidflow::{Action, Event, Place};

use super::canvas::{Anchor, BLUE, Canvas, GREY, ORANGE, clipped, short};
use crate::trace::{Namer, name};

/// As many staircases as can be told apart.
const COLOURS: [&str; 10] =
    [BLUE, ORANGE, "#2e8b57", "#b03a48", "#7b5ea7", "#8a6d3b", "#d35fb7", "#17a2b8", "#9aa31a", "#555b63"];
/// More changes than this would be several to a pixel.
const MOST_CHANGES: usize = 3000;
const LEFT: f64 = 80.0;
const WIDTH: f64 = 620.0;
const TOP: f64 = 40.0;
const HEIGHT: f64 = 380.0;

/// A price after so many changes.
type Corner = (usize, f64);

#[derive(Default)]
struct Course {
    staircases: BTreeMap<Place, Vec<Corner>>,
    /// Where each phase begins, with its ε.
    phases: Vec<Corner>,
    changes: usize,
    is_cut_short: bool,
}

impl Course {
    fn of(events: &[Event]) -> Self {
        let mut course = Self::default();
        for event in events {
            let before = match (event.action, event.price, event.change) {
                (Action::Phase, ..) => {
                    course.phases.push((course.changes, event.epsilon));
                    continue;
                }
                (Action::StartPrice, Some(price), _) => price,
                (Action::PriceRise, Some(price), Some(change)) => price - change,
                (Action::PriceFall, Some(price), Some(change)) => price + change,
                _ => continue,
            };
            if course.changes == MOST_CHANGES {
                course.is_cut_short = true;
                break;
            }
            course.changes += usize::from(event.action != Action::StartPrice);
            if let (Some(place), Some(price)) = (event.at, event.price) {
                course.staircases.entry(place).or_insert_with(|| vec![(0, before)]).push((course.changes, price));
            }
        }
        course
    }
}

pub(crate) fn draw(events: &[Event], namer: Namer<'_>, title: &str) -> String {
    let (course, mut canvas) = (Course::of(events), Canvas::new(880.0, 490.0));
    let mut shown: Vec<_> = course.staircases.iter().collect();
    shown.sort_by_key(|(_, corners)| std::cmp::Reverse(corners.len()));
    shown.truncate(COLOURS.len());
    shown.sort_by_key(|staircase| staircase.0);
    if shown.is_empty() {
        canvas.text([440.0, 240.0], Anchor::Middle, 14.0, "No price has changed.");
        return canvas.finish(title);
    }
    let prices = shown.iter().flat_map(|(_, corners)| corners.iter().map(|corner| corner.1));
    let (low, high) =
        prices.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), price| (low.min(price), high.max(price)));
    let span = if high > low { high - low } else { 1.0 };
    let x = |changes: usize| LEFT + WIDTH * changes as f64 / (course.changes + 1) as f64;
    let y = |price: f64| TOP + HEIGHT * (1.0 - (price - low) / span);

    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let (price, changes) = (low + share * span, (share * course.changes as f64) as usize);
        canvas.line([LEFT, y(price)], [LEFT + WIDTH, y(price)], GREY, 0.5);
        canvas.text([LEFT - 8.0, y(price) + 4.0], Anchor::End, 11.0, &short(price));
        canvas.text([x(changes), TOP + HEIGHT + 18.0], Anchor::Middle, 11.0, &changes.to_string());
    }
    let mut label_end = f64::NEG_INFINITY;
    for &(changes, epsilon) in &course.phases {
        canvas.line([x(changes), TOP - 20.0], [x(changes), TOP + HEIGHT], GREY, 1.0);
        if epsilon > 0.0 && x(changes) > label_end {
            let label = format!("ε = {}", short(epsilon));
            canvas.text([x(changes) + 3.0, TOP - 10.0], Anchor::Start, 11.0, &label);
            label_end = x(changes) + 7.0 * label.chars().count() as f64;
        }
    }
    for (index, (&(&place, corners), colour)) in shown.iter().zip(COLOURS).enumerate() {
        let ends = corners.iter().skip(1).map(|corner| corner.0).chain([course.changes + 1]);
        let treads = corners.iter().zip(ends).flat_map(|(&(from, price), to)| [[x(from), y(price)], [x(to), y(price)]]);
        canvas.polyline(treads, colour, 1.6);
        let row = TOP + 20.0 * index as f64;
        canvas.line([LEFT + WIDTH + 14.0, row], [LEFT + WIDTH + 32.0, row], colour, 3.0);
        let label = format!("{} {}", place.kind(), name(place, namer));
        canvas.text([LEFT + WIDTH + 38.0, row + 4.0], Anchor::Start, 12.0, &clipped(&label, 20));
    }
    let mut caption = String::from(if course.is_cut_short { "the first changes of price" } else { "changes of price" });
    if course.staircases.len() > shown.len() {
        caption +=
            &format!("; of {} prices, the {} that change most often are drawn", course.staircases.len(), shown.len());
    }
    canvas.text([LEFT + WIDTH / 2.0, TOP + HEIGHT + 44.0], Anchor::Middle, 12.0, &caption);
    canvas.finish(title)
}
