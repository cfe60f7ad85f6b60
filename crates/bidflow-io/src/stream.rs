//! From a file's bytes to lines: UTF-16 and stated encodings, byte-order marks, line ends and size limits.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::Error;
use crate::error::quoted;

/// The most bytes that a file may unpack to.
pub const MAX_BYTES: u64 = 64 << 30;
/// The most bytes that a table may unpack to. Tables are held in memory while they are read.
pub const MAX_TABLE_BYTES: usize = u32::MAX as usize;
/// The most bytes in one line.
pub const MAX_LINE_BYTES: usize = 64 << 20;

const CHUNK: usize = 1 << 18;
/// Blank lines and comments may outweigh the rest by this many bytes. A small gzip file can hold endless ones.
const MOST_FILLER: i64 = 128 << 20;

pub(crate) type Stream<'a> = Box<dyn Read + 'a>;

/// The lines of a text, with any of the three line ends.
pub(crate) struct Lines<'a> {
    stream: Stream<'a>,
    buffer: Vec<u8>,
    /// The unread part of the buffer.
    start: usize,
    end: usize,
    /// The place of the last line in the buffer.
    last: (usize, usize),
    after_return: bool,
    bytes: u64,
    filler: i64,
    /// The number of the last line.
    pub(crate) number: u64,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(start: &[u8], stream: Stream<'a>, label: Option<&str>) -> Result<Self, Error> {
        let known = |label: &str| {
            Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| Error::whole(format_args!("{} is no known encoding", quoted(label))))
        };
        let stated = label.map(known).transpose()?;
        let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let encoding = match start {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                return Err(Error::at(1, "the file is UTF-32: save it as UTF-8"));
            }
            [0xff, 0xfe, ..] => Some(UTF_16LE),
            [0xfe, 0xff, ..] => Some(UTF_16BE),
            [0xef, 0xbb, 0xbf, ..] => None,
            _ if stated.is_some() => stated,
            _ if zeros(0) == 0 && zeros(1) > start.len() / 4 => Some(UTF_16LE),
            _ if zeros(1) == 0 && zeros(0) > start.len() / 4 => Some(UTF_16BE),
            _ => None,
        };
        let mut stream: Stream<'a> = match encoding {
            Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).strip_bom(true).build(stream)),
            None => stream,
        };
        if start.starts_with(b"\xef\xbb\xbf") {
            stream.read_exact(&mut [0; 3])?;
        }
        let buffer = vec![0; 4096];
        Ok(Self { stream, buffer, start: 0, end: 0, last: (0, 0), after_return: false, bytes: 0, filler: 0, number: 0 })
    }

    /// The line that [`advance`](Self::advance) reached, without its end.
    #[inline]
    pub(crate) fn line(&self) -> &[u8] {
        &self.buffer[self.last.0..self.last.1]
    }

    /// Moves to the next line, if there is one.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool, Error> {
        let mut searched = 0;
        loop {
            if self.start < self.end && std::mem::take(&mut self.after_return) && self.buffer[self.start] == b'\n' {
                self.start += 1;
            }
            let found = memchr::memchr2(b'\n', b'\r', &self.buffer[self.start + searched..self.end]);
            let end = match found {
                Some(offset) => self.start + searched + offset,
                None => {
                    searched = self.end - self.start;
                    if self.refill()? {
                        continue;
                    } else if searched == 0 {
                        return Ok(false);
                    }
                    self.end
                }
            };
            self.after_return = found.is_some() && self.buffer[end] == b'\r';
            self.last = (self.start, end);
            self.start = (end + 1).min(self.end);
            self.number += 1;

            return Ok(true);
        }
    }

    /// The unread lines, about `bytes` of them, up to a line feed.
    pub(crate) fn ahead(&mut self, bytes: usize) -> Result<&[u8], Error> {
        while self.end - self.start < bytes && self.refill()? {}
        if self.start < self.end && std::mem::take(&mut self.after_return) && self.buffer[self.start] == b'\n' {
            self.start += 1;
        }
        let unread = &self.buffer[self.start..self.end];
        Ok(&unread[..memchr::memrchr(b'\n', unread).map_or(0, |last| last + 1)])
    }

    /// Passes over so many of the `bytes` ahead, which are `count` lines of data.
    pub(crate) fn pass(&mut self, bytes: usize, count: usize) {
        (self.start, self.number) = (self.start + bytes, self.number + count as u64);
        (0..count).for_each(|_| self.keep());
    }

    /// Records that the last line held no data. Short lines count as long ones, since each takes time.
    pub(crate) fn skip(&mut self) -> Result<(), Error> {
        self.filler += self.line().len() as i64 + 16;
        if self.filler > MOST_FILLER {
            return Err(Error::at(self.number, "the file is nearly all blank lines and comments"));
        }
        Ok(())
    }

    /// Records that the last line held data, which earns room for a comment.
    #[inline]
    pub(crate) fn keep(&mut self) {
        self.filler -= 256;
    }

    #[cold]
    fn refill(&mut self) -> Result<bool, Error> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let line = self.number + 1;
        if self.end > MAX_LINE_BYTES {
            return Err(Error::at(
                line,
                format_args!("the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20),
            ));
        }
        if self.end == self.buffer.len() || self.buffer.len() < CHUNK.min(self.bytes as usize) {
            self.buffer.resize((2 * self.buffer.len()).min(MAX_LINE_BYTES + 1), 0);
        }
        let count = loop {
            match self.stream.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => break read.map_err(|error| Error::at(line, format_args!("reading failed: {error}")))?,
            }
        };
        let fresh = &self.buffer[self.end..self.end + count];
        if let Some(zero) = memchr::memchr(0, fresh) {
            let line = line + memchr::memchr_iter(b'\n', &self.buffer[self.start..self.end + zero]).count() as u64;
            return Err(Error::at(line, "a zero byte: this is not a text file"));
        }
        self.end += count;
        self.bytes += count as u64;
        if self.bytes > MAX_BYTES {
            return Err(Error::at(
                line,
                format_args!("the file unpacks to more than the limit of {} GiB", MAX_BYTES >> 30),
            ));
        }
        Ok(count > 0)
    }
}

/// The words of a line. A no-break space, in UTF-8 or Windows-1252, parts words too.
#[derive(Clone)]
pub(crate) struct Words<'a>(pub(crate) &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let is_space = |byte: &u8| *byte <= b' ' || *byte == 0xa0 || *byte == 0xc2;
        let rest = &self.0[self.0.iter().position(|byte| !is_space(byte))?..];
        let (word, rest) = rest.split_at(rest.iter().position(is_space).unwrap_or(rest.len()));
        self.0 = rest;
        Some(word)
    }
}
