//! Zstandard files as they are found, with several frames.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// Frames one after another, each compared with its checksum.
pub(super) struct Zstandard<R>(Option<(R, FrameDecoder)>);

impl<R: BufRead> Zstandard<R> {
    /// The next frame that holds data, if there is one. Skippable frames hold other programs' notes.
    pub(super) fn frame(mut source: R) -> io::Result<Self> {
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
