//! Undoing gzip, bzip2, xz and Zstandard, within a limit on how far a file may grow.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::Error;
use crate::stream::Stream;

/// A file may unpack to this many bytes, and this many more for each of its own. Tables of numbers pack up to about
/// twentyfold, and a file made to exhaust memory a thousandfold or more.
const FREE_BYTES: u64 = 256 << 20;
const GREATEST_RATIO: u64 = 250;
/// The memory that xz may take, in KiB: four times what its highest preset needs.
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
    let packed = Rc::new(Cell::new(0));
    let counted = |stream| BufReader::new(Counted { stream, bytes: packed.clone() });
    let stream: Stream<'_> = match start[..] {
        [0x1f, 0x8b, ..] => Box::new(Gzip(Some(flate2::bufread::GzDecoder::new(counted(stream))))),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, 0x59 | 0x45, ..] => {
            Box::new(bzip2::bufread::MultiBzDecoder::new(counted(stream)))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            Box::new(lzma_rust2::XzReader::new_mem_limit(counted(stream), true, XZ_MEMORY))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(Zstandard::frame(counted(stream))?)
        }
        _ => return Ok((start, stream)),
    };
    Ok(peek(Box::new(Limited { stream, packed, unpacked: 0 }))?)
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

/// Members one after another. Zeros may follow each, as on tapes and in files of fixed blocks.
struct Gzip<R>(Option<flate2::bufread::GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            let count = member.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let goes_on = skip_zeros(member.get_mut())?;
            self.0 =
                self.0.take().filter(|_| goes_on).map(|member| flate2::bufread::GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = source.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

/// Frames one after another, each compared with its checksum.
struct Zstandard<R>(Option<(R, FrameDecoder)>);

impl<R: BufRead> Zstandard<R> {
    /// The next frame that holds data, if there is one. Skippable frames hold other programs' notes.
    fn frame(mut source: R) -> io::Result<Self> {
        while !source.fill_buf()?.is_empty() {
            let mut decoder = FrameDecoder::new();
            match decoder.init(&mut source) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                    if io::copy(&mut source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                        return Err(io::ErrorKind::UnexpectedEof.into());
                    }
                }
                opened => return opened.map(|()| Self(Some((source, decoder)))).map_err(io::Error::other),
            }
        }
        Ok(Self(None))
    }
}

impl<R: BufRead> Read for Zstandard<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some((source, frame)) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            while frame.can_collect() == 0 && !frame.is_finished() {
                frame.decode_blocks(&mut *source, BlockDecodingStrategy::UptoBlocks(1)).map_err(io::Error::other)?;
            }
            let count = frame.read(buffer)?;
            if count > 0 {
                return Ok(count);
            } else if frame
                .get_checksum_from_data()
                .is_some_and(|stored| Some(stored) != frame.get_calculated_checksum())
            {
                return Err(io::Error::other("the Zstandard checksum is wrong"));
            } else if let Some((source, _)) = self.0.take() {
                *self = Self::frame(source)?;
            }
        }
        Ok(0)
    }
}
