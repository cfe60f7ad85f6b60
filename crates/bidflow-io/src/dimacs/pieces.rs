//! Arc lines, parsed in pieces on several threads. A piece with anything else in it, or with a fault, is left to be read
//! line by line, so the result and every message are those of one thread.

use std::thread;

use memchr::{memchr, memchr_iter};

use super::{Kind, Parser, end_of_line};
use crate::Error;
use crate::stream::{Lines, Words};

/// A piece takes a few milliseconds, against some tens of microseconds to start its thread.
const PIECE_BYTES: usize = 1 << 19;
/// One thread reads the bytes and joins the pieces, and keeps up with no more than this many.
const MOST_PIECES: usize = 8;

impl Parser {
    /// Reads a piece on each thread. Returns the line up to which to go on singly.
    pub(super) fn read_pieces(&mut self, lines: &mut Lines<'_>, threads: usize) -> Result<u64, Error> {
        let count = threads.min(MOST_PIECES);
        let text = lines.ahead(count * PIECE_BYTES)?;
        let (pieces, parser) = (cut(text, count), &*self);
        let parsed: Vec<_> = thread::scope(|scope| {
            let start = |&piece| thread::Builder::new().spawn_scoped(scope, move || parser.parse(piece)).ok();
            let others: Vec<_> = pieces[1..].iter().map(start).collect();
            let first = parser.parse(pieces[0]);
            std::iter::once(first).chain(others.into_iter().map(|thread| thread?.join().ok()?)).collect()
        });
        let sizes: Vec<_> = pieces.iter().map(|piece| (piece.len(), memchr_iter(b'\n', piece).count())).collect();
        for ((bytes, count), piece) in sizes.into_iter().zip(parsed) {
            match piece.filter(|_| count > 0 && self.arcs.tails.len() + count <= self.declared_arcs) {
                Some(piece) => self.append(piece, lines.number + 1),
                None => return Ok(lines.number + super::FIRST_LINES.max(count as u64)),
            }
            lines.pass(bytes, count);
        }
        Ok(lines.number)
    }

    fn parse(&self, piece: &[u8]) -> Option<Self> {
        let mut parser = Self::empty(self.kind, self.nodes, self.declared_arcs, self.forbidden);
        memchr_iter(b'\r', piece).all(|place| piece[place + 1] == b'\n').then_some(())?;
        let mut start = 0;
        for (line, end) in (0..).zip(memchr_iter(b'\n', piece)) {
            let mut words = Words(&piece[std::mem::replace(&mut start, end + 1)..end]);
            matches!(words.next(), Some(b"a" | b"A")).then_some(())?;
            parser.arc(&mut words, line).and_then(|()| end_of_line(words)).ok()?;
        }
        // The message about such a number needs its line.
        let has_huge = parser.arcs.columns().into_iter().chain([&parser.curvatures]).any(|column| column.has_huge());
        (!has_huge).then_some(parser)
    }

    fn append(&mut self, mut piece: Self, first_line: u64) {
        let first = self.arcs.tails.len();
        if self.kind == Kind::Asn {
            self.runs.push((first, first_line));
        }
        self.arcs.tails.append(&mut piece.arcs.tails);
        self.arcs.heads.append(&mut piece.arcs.heads);
        self.arcs.lower.append(first, piece.arcs.lower);
        self.arcs.upper.append(first, piece.arcs.upper);
        self.arcs.cost.append(first, piece.arcs.cost);
        self.curvatures.append(first, piece.curvatures);
    }
}

/// So many runs of whole lines, of about the same size.
fn cut(mut text: &[u8], count: usize) -> Vec<&[u8]> {
    let next = |left: usize| {
        let middle = text.len() / left;
        let end = memchr(b'\n', &text[middle..]).map_or(text.len(), |feed| middle + feed + 1);
        let piece;
        (piece, text) = text.split_at(end);
        piece
    };
    (1..=count).rev().map(next).collect()
}
