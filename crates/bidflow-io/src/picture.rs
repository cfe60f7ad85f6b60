//! PNG pictures, whose brightness is mass.

use std::io::Cursor;

use bidflow_graph::{InputError, Matrix, Points};
use png::{BitDepth, Decoder, Limits, Transformations};

use crate::{Error, Numeric, PointTable};

/// The pixels of a square of 4096. A few bytes of a file can declare many more.
const MOST_PIXELS: usize = 1 << 24;
/// The shares of red, green and blue in brightness, in thousandths (ITU-R BT.601).
const LUMA: [i64; 3] = [299, 587, 114];

/// Each pixel's brightness, times its opacity, on the scale of the file's samples. It is not rounded, or a dim pixel would
/// lose much of its mass.
pub(crate) fn read(bytes: &[u8]) -> Result<Matrix<'static, f64>, Error> {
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
        let thousandths = if channels < 3 {
            1000 * sample(0)
        } else {
            LUMA.iter().zip(0..).map(|(share, channel)| share * sample(channel)).sum()
        };
        let opacity = if channels % 2 == 0 { sample(channels - 1) } else { opaque };
        (thousandths * opacity) as f64 / (1000 * opaque) as f64
    };
    let pixels: Vec<f64> =
        buffer[..frame.buffer_size()].chunks_exact(channels * sample_bytes).map(brightness).collect();
    Matrix::new(height, width, pixels).map_err(Error::whole)
}

/// The pixels as points a unit apart, with a total mass of 1.
pub(crate) fn points(picture: &Matrix<'_, f64>) -> Result<PointTable, Error> {
    let total: f64 = picture.entries().iter().sum();
    if total == 0.0 {
        return Err(Error::whole("the picture is black, so it has no mass"));
    }
    let masses = picture.entries().iter().map(|brightness| brightness / total).collect();
    Ok(PointTable {
        masses: Some(masses),
        ..PointTable::unnamed(Points::grid(picture.rows(), picture.cols()).map_err(Error::whole)?)
    })
}

/// The pixels row after row, as integers if all are whole, as those of a grey picture are.
pub(crate) fn amounts(picture: &Matrix<'_, f64>) -> Numeric<Vec<i64>, Vec<f64>> {
    let pixels = picture.entries();
    if pixels.iter().all(|brightness| brightness.fract() == 0.0) {
        Numeric::Integer(pixels.iter().map(|&brightness| brightness as i64).collect())
    } else {
        Numeric::Real(pixels.to_vec())
    }
}
