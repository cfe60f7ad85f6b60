//! Undoing gzip, bzip2, xz and Zstandard, within a limit on how far a file may grow.

#[cfg(feature = "gzip")]
mod gzip;
#[cfg(feature = "zstd")]
mod zstandard;

use std::cell::Cell;
use std::io::{self, BufReader, Cursor, Read};
use std::rc::Rc;

use crate::Error;
use crate::stream::Stream;

/// A file may unpack to this many bytes, and this many more for each of its own. Tables of numbers pack up to about
/// twentyfold, and a file made to exhaust memory a thousandfold or more.
const FREE_BYTES: u64 = 256 << 20;
const GREATEST_RATIO: u64 = 250;
/// The memory that xz may take, in KiB: four times what its highest preset needs.
#[cfg(feature = "xz")]
const XZ_MEMORY: u32 = 260 << 10;
/// Enough to tell every format and encoding.
const PEEKED_BYTES: u64 = 64;

/// The first bytes of a stream, and the stream as it was.
pub(crate) fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut start = Vec::new();
    stream.by_ref().take(PEEKED_BYTES).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

/// Fails if `unpacked` bytes are too many to have come from `packed`.
pub(crate) fn check_growth(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked > FREE_BYTES + GREATEST_RATIO * packed {
        return Err(io::Error::other(format!(
            "it unpacks to over {GREATEST_RATIO} times its size; if that is right, unpack it first"
        )));
    }
    Ok(())
}

/// Undoes one layer of compression, and returns the first bytes of the content too.
pub(crate) fn unpack(stream: Stream<'_>) -> Result<(Vec<u8>, Stream<'_>), Error> {
    let (start, stream) = peek(stream)?;
    let compression = match start[..] {
        [0x1f, 0x8b, ..] => "gzip",
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, 0x59 | 0x45, ..] => "bzip2",
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => "xz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => "zstd",
        _ => return Ok((start, stream)),
    };
    let packed = Rc::new(Cell::new(0));
    let stream = decoder(compression, BufReader::new(Counted { stream, bytes: packed.clone() }))?;
    Ok(peek(Box::new(Limited { stream, packed, unpacked: 0 }))?)
}

/// The compression has the name of the feature that undoes it.
fn decoder<'a>(compression: &str, source: BufReader<Counted<'a>>) -> Result<Stream<'a>, Error> {
    match (compression, source) {
        #[cfg(feature = "gzip")]
        ("gzip", source) => Ok(Box::new(gzip::Gzip(Some(flate2::bufread::GzDecoder::new(source))))),
        #[cfg(feature = "bzip2")]
        ("bzip2", source) => Ok(Box::new(bzip2::bufread::MultiBzDecoder::new(source))),
        #[cfg(feature = "xz")]
        ("xz", source) => Ok(Box::new(lzma_rust2::XzReader::new_mem_limit(source, true, XZ_MEMORY))),
        #[cfg(feature = "zstd")]
        ("zstd", source) => Ok(Box::new(zstandard::Zstandard::frame(source)?)),
        _ => Err(Error::lacks_feature(compression)),
    }
}

struct Counted<'a> {
    stream: Stream<'a>,
    bytes: Rc<Cell<u64>>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer).inspect(|&count| self.bytes.set(self.bytes.get() + count as u64))
    }
}

struct Limited<'a> {
    stream: Stream<'a>,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

impl Read for Limited<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.unpacked += count as u64;
        check_growth(self.packed.get(), self.unpacked).map(|()| count)
    }
}
