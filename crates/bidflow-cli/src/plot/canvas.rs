//! Shapes and escaped text.

use crate::table::printable;

pub(super) const BLUE: &str = "#1f6fb2";
pub(super) const ORANGE: &str = "#d9730d";
pub(super) const GREY: &str = "#b8bec6";
const TITLE_HEIGHT: f64 = 44.0;

pub(super) type Point = [f64; 2];

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// A number in a few characters.
pub(crate) fn short(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if !(1e-3..1e7).contains(&size) => format!("{value:.2e}"),
        size => format!("{value:.*}", (3.0 - size.log10().floor()).max(1.0) as usize)
            .trim_end_matches('0')
            .trim_end_matches('.')
            .into(),
    }
}

/// At most `most` characters of a name.
pub(super) fn clipped(text: &str, most: usize) -> String {
    if text.chars().count() <= most { text.into() } else { text.chars().take(most - 1).chain(['…']).collect() }
}

fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

pub(super) struct Canvas {
    size: Point,
    body: Vec<String>,
}

impl Canvas {
    pub(super) fn new(width: f64, height: f64) -> Self {
        Self { size: [width.max(640.0), height], body: Vec::new() }
    }

    pub(super) fn line(&mut self, [x1, y1]: Point, [x2, y2]: Point, colour: &str, width: f64) {
        self.body.push(format!(
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{colour}" stroke-width="{width:.2}"/>"#
        ));
    }

    pub(super) fn polyline(&mut self, points: impl Iterator<Item = Point>, colour: &str, width: f64) {
        let points = points.map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
        self.body
            .push(format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width:.2}"/>"#));
    }

    /// A curve that bends towards `control`, with an arrowhead at its end.
    pub(super) fn arrow(&mut self, [from, control, to]: [Point; 3], colour: &str, width: f64) {
        let (length, head) = ((to[0] - control[0]).hypot(to[1] - control[1]).max(1e-9), 7.0 + 1.5 * width);
        let [dx, dy] = [0, 1].map(|axis| (to[axis] - control[axis]) / length * head);
        let ([x0, y0], [x1, y1], [x2, y2], [x, y]) = (from, control, to, [to[0] - dx, to[1] - dy]);
        self.body.push(format!(r#"<path d="M{x0:.1} {y0:.1}Q{x1:.1} {y1:.1} {x:.1} {y:.1}" fill="none" stroke="{colour}" stroke-width="{width:.2}"/>"#));
        self.body.push(format!(
            r#"<path d="M{x2:.1} {y2:.1}L{:.1} {:.1}L{:.1} {:.1}Z" fill="{colour}"/>"#,
            x - 0.4 * dy,
            y + 0.4 * dx,
            x + 0.4 * dy,
            y - 0.4 * dx
        ));
    }

    pub(super) fn circle(&mut self, [x, y]: Point, radius: f64, fill: &str, stroke: &str) {
        self.body.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}" stroke="{stroke}"/>"#));
    }

    pub(super) fn rectangle(&mut self, [x, y]: Point, [width, height]: Point, fill: &str, opacity: f64) {
        self.body.push(format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.2}" height="{height:.2}" fill="{fill}" fill-opacity="{opacity:.2}"/>"#));
    }

    pub(super) fn text(&mut self, at: Point, anchor: Anchor, size: f64, text: &str) {
        self.turned_text(at, anchor, size, 0.0, text);
    }

    pub(super) fn turned_text(&mut self, [x, y]: Point, anchor: Anchor, size: f64, degrees: f64, text: &str) {
        let (anchor, text) = (["start", "middle", "end"][anchor as usize], escaped(text));
        self.body.push(format!(r#"<text transform="translate({x:.1} {y:.1}) rotate({degrees})" text-anchor="{anchor}" font-size="{size}">{text}</text>"#));
    }

    pub(super) fn finish(self, title: &str) -> String {
        let (width, height) = (self.size[0], self.size[1] + TITLE_HEIGHT);
        let (full, shown, body) =
            (escaped(title), escaped(&clipped(title, (width / 8.2) as usize)), self.body.join("\n"));
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="sans-serif" fill="#1c2530">
<title>{full}</title>
<rect width="100%" height="100%" fill="white"/>
<text x="16" y="26" font-size="14">{shown}</text>
<g transform="translate(0 {TITLE_HEIGHT})">
{body}
</g>
</svg>
"##
        )
    }
}
