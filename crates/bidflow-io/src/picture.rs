//! PNG pictures. As masses, they are their brightness.

use std::io::{self, Cursor, Write};

use bidflow_graph::{InputError, Matrix, Points};
use png::{BitDepth, Decoder, Encoder, Limits, Transformations};

use crate::{Error, Numeric, PointTable};

/// The pixels of a square of 4096. A few bytes of a file can declare many more.
const MOST_PIXELS: usize = 1 << 24;
/// The shares of red, green and blue in brightness, in thousandths (ITU-R BT.601).
const LUMA: [i64; 3] = [299, 587, 114];

/// A PNG picture in colour.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The number of rows.
    pub height: usize,
    /// The number of columns.
    pub width: usize,
    /// The greatest sample: 255 or 65,535.
    pub full: u16,
    /// Each pixel's red, green, blue and opacity, row after row.
    pub pixels: Vec<[u16; 4]>,
}

impl Picture {
    /// Decodes the content of a file.
    ///
    /// # Errors
    /// If it is damaged or no PNG picture, or has more pixels than a square of 4096.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = |error| Error::whole(format_args!("the PNG picture cannot be read: {error}"));
        let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), Limits::default());
        decoder.set_transformations(Transformations::EXPAND);
        let mut reader = decoder.read_info().map_err(damaged)?;
        let (width, height) = (reader.info().width as usize, reader.info().height as usize);
        InputError::check_size("pixels", width.saturating_mul(height), MOST_PIXELS).map_err(Error::whole)?;
        let mut buffer = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let frame = reader.next_frame(&mut buffer).map_err(damaged)?;
        let (sample_bytes, full) = if frame.bit_depth == BitDepth::Sixteen { (2, 0xffff) } else { (1, 0xff) };
        let channels = frame.color_type.samples();
        let colour = |pixel: &[u8]| {
            let sample = |channel: usize| {
                pixel[channel * sample_bytes..][..sample_bytes].iter().fold(0, |sum, &byte| sum << 8 | u16::from(byte))
            };
            let [red, green, blue] = if channels < 3 { [0; 3] } else { [0, 1, 2] }.map(sample);
            [red, green, blue, if channels % 2 == 0 { sample(channels - 1) } else { full }]
        };
        let pixels: Vec<_> = buffer[..frame.buffer_size()].chunks_exact(channels * sample_bytes).map(colour).collect();
        InputError::check_length("pixels", height * width, pixels.len()).map_err(Error::whole)?;
        Ok(Self { height, width, full, pixels })
    }

    /// Writes a PNG picture with rows of this width, which is white at the marked pixels and black at the others.
    ///
    /// # Errors
    /// Those of the writer, and unless the marks fill one or more rows.
    pub fn write_mask(out: impl Write, width: usize, marks: &[bool]) -> io::Result<()> {
        let [width, height] = [width, marks.len() / width.max(1)].map(|side| u32::try_from(side).unwrap_or_default());
        let mut writer = Encoder::new(out, width, height).write_header()?;
        writer.write_image_data(&marks.iter().map(|&mark| if mark { u8::MAX } else { 0 }).collect::<Vec<_>>())?;
        Ok(writer.finish()?)
    }
}

/// Each pixel's brightness, times its opacity, on the scale of the file's samples. It is not rounded, or a dim pixel would
/// lose much of its mass.
pub(crate) fn read(bytes: &[u8]) -> Result<Matrix<'static, f64>, Error> {
    let Picture { height, width, full, pixels } = Picture::decode(bytes)?;
    let brightness = |pixel: [u16; 4]| {
        let thousandths: i64 = LUMA.iter().zip(pixel).map(|(share, sample)| share * i64::from(sample)).sum();
        (thousandths * i64::from(pixel[3])) as f64 / (1000 * i64::from(full)) as f64
    };
    Matrix::new(height, width, pixels.into_iter().map(brightness).collect::<Vec<_>>()).map_err(Error::whole)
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
