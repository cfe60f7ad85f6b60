//! Pictures, as SVG.

mod canvas;
pub(crate) mod network;
mod plan;
pub(crate) mod prices;

pub(crate) use self::canvas::short;
use self::canvas::{Anchor, BLUE, Canvas, GREY, ORANGE};
use crate::sides::Sides;

/// Fails if a name promises another format than SVG.
pub(crate) fn check_name(path: &std::path::Path) -> anyhow::Result<()> {
    const OTHER_PICTURES: [&str; 11] =
        ["png", "jpg", "jpeg", "gif", "bmp", "webp", "tif", "tiff", "pdf", "eps", "svgz"];
    let extension = crate::files::extension(path);
    anyhow::ensure!(
        !OTHER_PICTURES.contains(&extension.as_str()),
        "{}: pictures are drawn as .svg, not as .{extension}",
        path.display()
    );
    Ok(())
}

pub(crate) enum Picture<'a> {
    Plan(plan::Plan<'a>),
    Network(network::Drawing<'a>),
}

impl<'a> Picture<'a> {
    /// `(row, column, mass)` entries, and the rows and columns to mark.
    pub(crate) fn plan(sides: Sides<'a>, entries: Vec<(usize, usize, f64)>, marked: [&'a [usize]; 2]) -> Self {
        Self::Plan(plan::Plan { sides, entries, marked })
    }

    pub(crate) fn svg(&self, title: &str) -> String {
        match self {
            Self::Plan(plan) => plan.draw(),
            Self::Network(drawing) => drawing.draw(),
        }
        .finish(title)
    }
}

/// The end of a phase.
#[derive(Clone, Copy)]
pub(crate) struct Phase {
    /// Zero for a round of an exact method.
    pub(crate) epsilon: f64,
    /// Since the solve began.
    pub(crate) steps: u64,
}

/// ε on a logarithmic scale, above the work of each phase.
pub(crate) fn phases(phases: &[Phase], title: &str) -> String {
    let (mut canvas, left, width) = (Canvas::new(760.0, 500.0), 90.0, 630.0);
    if phases.is_empty() {
        canvas.text([380.0, 240.0], Anchor::Middle, 14.0, "The solve was direct: it had no phases.");
        return canvas.finish(title);
    }
    let slot = width / phases.len() as f64;
    let x = |index: usize| left + slot * (index as f64 + 0.5);
    let exponents = || {
        phases
            .iter()
            .enumerate()
            .filter(|(_, phase)| phase.epsilon > 0.0)
            .map(|(index, phase)| (index, phase.epsilon.log10()))
    };
    let (low, high) = exponents().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), (_, at)| {
        (low.min(at.floor()), high.max(at.floor() + 1.0))
    });
    canvas.text(
        [left, 15.0],
        Anchor::Start,
        13.0,
        if low < high { "ε at the end of each phase" } else { "No phase had an ε." },
    );
    if low < high {
        let y = |exponent: f64| 220.0 - 190.0 * (exponent - low) / (high - low);
        for exponent in (low as i32..=high as i32).step_by((high - low) as usize / 8 + 1) {
            canvas.line([left, y(exponent.into())], [left + width, y(exponent.into())], GREY, 0.5);
            canvas.text([left - 8.0, y(exponent.into()) + 4.0], Anchor::End, 11.0, &format!("1e{exponent}"));
        }
        let points: Vec<_> = exponents().map(|(index, exponent)| [x(index), y(exponent)]).collect();
        points.windows(2).for_each(|pair| canvas.line(pair[0], pair[1], BLUE, 2.0));
        points.iter().for_each(|&point| canvas.circle(point, 3.5, BLUE, "none"));
    }
    let work: Vec<u64> = (0..phases.len())
        .map(|index| phases[index].steps.saturating_sub(index.checked_sub(1).map_or(0, |before| phases[before].steps)))
        .collect();
    let most = work.iter().copied().max().unwrap_or_default().max(1) as f64;
    canvas.text([left, 258.0], Anchor::Start, 13.0, "Steps in each phase (blue: with ε; orange: exact)");
    for (y, steps) in [(450.0, 0.0), (270.0, most)] {
        canvas.line([left, y], [left + width, y], GREY, 0.5);
        canvas.text([left - 8.0, y + 4.0], Anchor::End, 11.0, &steps.to_string());
    }
    for (index, &steps) in work.iter().enumerate() {
        let (height, bar) = (180.0 * steps as f64 / most, (0.7 * slot).min(60.0));
        canvas.rectangle(
            [x(index) - bar / 2.0, 450.0 - height],
            [bar, height],
            if phases[index].epsilon > 0.0 { BLUE } else { ORANGE },
            1.0,
        );
        if index % (phases.len() / 25 + 1) == 0 {
            canvas.text([x(index), 466.0], Anchor::Middle, 11.0, &(index + 1).to_string());
        }
    }
    canvas.text([left + width / 2.0, 488.0], Anchor::Middle, 12.0, "phase");
    canvas.finish(title)
}
