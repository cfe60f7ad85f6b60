//! PNG pictures, whose brightness is mass.

use std::io::Cursor;

use bidflow_graph::{InputError, Matrix, Points};
use png::{BitDepth, Decoder, Limits, Transformations};

use crate::{Error, PointTable};

pub(crate) const MAGIC: &[u8] = b"\x89PNG\r\n\x1a\n";
/// The pixels of a square of 4096. A few bytes of a file can declare many more.
const MOST_PIXELS: usize = 1 << 24;
/// The shares of red, green and blue in brightness, in thousandths (ITU-R BT.601).
const LUMA: [i64; 3] = [299, 587, 114];

/// Each pixel's brightness, times its opacity.
pub(crate) fn read(bytes: &[u8]) -> Result<Matrix<'static, i64>, Error> {
    let damaged = |error| Error::whole(format_args!("the PNG picture cannot be read: {error}"));
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), Limits::default());
    decoder.set_transformations(Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = (reader.info().width as usize, reader.info().height as usize);
    InputError::check_size("pixels", width.saturating_mul(height), MOST_PIXELS).map_err(Error::whole)?;
    let mut buffer = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut buffer).map_err(damaged)?;
    let (sample_bytes, opaque) = if frame.bit_depth == BitDepth::Sixteen { (2, 0xffff) } else { (1, 0xff) };
    let channels = frame.color_type.samples();
    let brightness = |pixel: &[u8]| {
        let sample = |channel: usize| {
            pixel[channel * sample_bytes..][..sample_bytes].iter().fold(0, |sum, &byte| sum << 8 | i64::from(byte))
        };
        let grey = if channels < 3 {
            sample(0)
        } else {
            (LUMA.iter().zip(0..).map(|(share, channel)| share * sample(channel)).sum::<i64>() + 500) / 1000
        };
        if channels % 2 == 0 { (grey * sample(channels - 1) + opaque / 2) / opaque } else { grey }
    };
    let pixels: Vec<i64> =
        buffer[..frame.buffer_size()].chunks_exact(channels * sample_bytes).map(brightness).collect();
    Matrix::new(height, width, pixels).map_err(Error::whole)
}

/// The pixels as points a unit apart, with a total mass of 1.
pub(crate) fn points(picture: &Matrix<'_, i64>) -> Result<PointTable, Error> {
    let total: i64 = picture.entries().iter().sum();
    if total == 0 {
        return Err(Error::whole("the picture is black, so it has no mass"));
    }
    let masses = picture.entries().iter().map(|&brightness| brightness as f64 / total as f64).collect();
    Ok(PointTable {
        masses: Some(masses),
        ..PointTable::unnamed(Points::grid(picture.rows(), picture.cols()).map_err(Error::whole)?)
    })
}
