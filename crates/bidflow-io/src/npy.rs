//! NumPy's `.npy` files, versions 1 to 3. The data is read straight into its final place.

use std::io::Read;

use bidflow_graph::{InputError, Layout, Matrix, Number, memory};
use bytemuck::Pod;

use crate::error::quoted;
use crate::stream::{MAX_BYTES, Stream};
use crate::{AnyMatrix, Error};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
const MOST_HEADER_BYTES: usize = 1 << 16;
const CHUNK_BYTES: usize = 1 << 20;

struct Header {
    dtype: String,
    layout: Layout,
    shape: Vec<usize>,
}

impl Header {
    fn read(stream: &mut Stream<'_>) -> Result<Self, Error> {
        let cut = |_| Error::whole("the NumPy header is cut short");
        let (mut start, mut length) = ([0; 8], [0; 4]);
        stream.read_exact(&mut start).map_err(cut)?;
        if !(1..=3).contains(&start[6]) {
            return Err(Error::whole(format_args!("NumPy format version {} is not supported", start[6])));
        }
        stream.read_exact(&mut length[..if start[6] == 1 { 2 } else { 4 }]).map_err(cut)?;
        let length = u32::from_le_bytes(length) as usize;
        InputError::check_size("header bytes", length, MOST_HEADER_BYTES).map_err(Error::whole)?;
        let mut text = vec![0; length];
        stream.read_exact(&mut text).map_err(cut)?;
        Self::parse(&String::from_utf8_lossy(&text).replace('"', "'")).ok_or_else(|| {
            Error::whole(format_args!("the NumPy header {} is not that of a plain array", quoted(&text)))
        })
    }

    fn parse(text: &str) -> Option<Self> {
        let field = |key: &str| Some(text.split_once(key)?.1.trim_start().strip_prefix(':')?.trim_start());
        let dtype = field("'descr'")?.strip_prefix('\'')?.split_once('\'')?.0.to_owned();
        let orders = [("True", Layout::ColumnMajor), ("False", Layout::RowMajor)];
        let layout =
            orders.iter().find(|order| field("'fortran_order'").is_some_and(|value| value.starts_with(order.0)))?.1;
        let sizes = field("'shape'")?.strip_prefix('(')?.split_once(')')?.0.split(',').map(str::trim);
        let shape = sizes.filter(|size| !size.is_empty()).map(|size| size.trim_end_matches('L').parse().ok());
        Some(Self { dtype, layout, shape: shape.collect::<Option<_>>()? })
    }
}

struct Data<'a> {
    stream: Stream<'a>,
    rows: usize,
    cols: usize,
    layout: Layout,
    swapped: bool,
    /// The size of the file, which vouches for that much memory.
    file_bytes: u64,
}

impl Data<'_> {
    fn read<S: Pod>(&mut self) -> Result<Vec<S>, Error> {
        let fits = |count: &usize| (*count as u64) <= MAX_BYTES / size_of::<S>() as u64;
        let count = self.rows.checked_mul(self.cols).filter(fits);
        let count = count
            .ok_or_else(|| Error::whole(format_args!("the array is over the limit of {} GiB", MAX_BYTES >> 30)))?;
        let mut entries = memory::reserved(if (count * size_of::<S>()) as u64 <= self.file_bytes { count } else { 0 });
        while entries.len() < count {
            let start = entries.len();
            entries.resize(count.min(start + CHUNK_BYTES / size_of::<S>()), S::zeroed());
            let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut entries[start..]);
            let cut = |error| Error::whole(format_args!("the data ends before the {count} entries declared: {error}"));
            self.stream.read_exact(bytes).map_err(cut)?;
            if self.swapped {
                bytes.chunks_exact_mut(size_of::<S>()).for_each(<[u8]>::reverse);
            }
        }
        // Reading to the end also makes gzip compare its checksum.
        if self.stream.read(&mut [0])? > 0 {
            return Err(Error::whole(format_args!("there is more data than the {count} entries declared")));
        }
        Ok(entries)
    }

    fn matrix<T: Number>(&self, entries: Vec<T>) -> Result<Matrix<'static, T>, Error> {
        Matrix::with_layout(self.rows, self.cols, self.layout, entries).map_err(Error::whole)
    }

    fn same<T: Pod + Number>(&mut self) -> Result<Matrix<'static, T>, Error> {
        self.read().and_then(|entries| self.matrix(entries))
    }

    fn widened<S: Pod, T: Number + TryFrom<S>>(&mut self) -> Result<Matrix<'static, T>, Error> {
        let entries: Result<_, _> = self.read::<S>()?.into_iter().map(T::try_from).collect();
        self.matrix(entries.map_err(|_| Error::whole("an entry does not fit in a signed 64-bit integer"))?)
    }
}

/// Reads an array of two dimensions, or of one as a single column if `vector` allows it.
pub(crate) fn read(mut stream: Stream<'_>, file_bytes: u64, vector: bool) -> Result<AnyMatrix, Error> {
    let Header { dtype, layout, shape } = Header::read(&mut stream)?;
    let (rows, cols) = match shape[..] {
        [rows, cols] => (rows, cols),
        [rows] if vector => (rows, 1),
        _ => return Err(Error::whole(format_args!("the array has {} dimensions, but a matrix has 2", shape.len()))),
    };
    if rows.min(cols) == 0 && rows.max(cols) > 1 << 16 {
        return Err(Error::whole("the array has no entries"));
    }
    let swapped = dtype.starts_with(if cfg!(target_endian = "little") { '>' } else { '<' });
    let mut data = Data { stream, rows, cols, layout, swapped, file_bytes };
    match dtype.trim_start_matches(['<', '>', '|', '=']) {
        "f8" => data.same().map(AnyMatrix::F64),
        "f4" => data.same().map(AnyMatrix::F32),
        "i8" => data.same().map(AnyMatrix::I64),
        "i4" => data.same().map(AnyMatrix::I32),
        "u8" => data.widened::<u64, _>().map(AnyMatrix::I64),
        "u4" => data.widened::<u32, _>().map(AnyMatrix::I64),
        "i2" => data.widened::<i16, _>().map(AnyMatrix::I32),
        "u2" => data.widened::<u16, _>().map(AnyMatrix::I32),
        "i1" => data.widened::<i8, _>().map(AnyMatrix::I32),
        "u1" | "b1" => data.widened::<u8, _>().map(AnyMatrix::I32),
        _ => Err(Error::whole(format_args!("the dtype {} is not an integer type, float32 or float64", quoted(&dtype)))),
    }
}
