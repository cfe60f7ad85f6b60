//! Reads problems from tables, workbooks and Parquet; DIMACS, Matrix Market, NumPy, TSPLIB, TNTP and PNG files; GraphML, GML and
//! node-link JSON; and LP and MPS files that hold a network. It writes DIMACS and NumPy files.
//!
//! The format comes from the content, and any file may be packed by gzip, bzip2, xz, Zstandard or zip.
//!
//! ```
//! use bidflow_io::{AnyMatrix, Content, Reader};
//!
//! let document = Reader::new().read(";Early;Late\nAda;4,5;3\nBo;2;\n".as_bytes())?;
//! let Content::Matrix(AnyMatrix::F64(costs)) = document.content else { panic!("a matrix of decimals") };
//! assert_eq!(costs.entries(), [4.5, 3.0, 2.0, f64::INFINITY]);
//! assert_eq!(document.col_names.name(1), "Late");
//! # Ok::<(), bidflow_io::Error>(())
//! ```

// Without a format, what only its reader needs is left unused.
#![cfg_attr(
    not(all(feature = "graphml", feature = "lp", feature = "png", feature = "workbooks")),
    allow(dead_code, unused_imports)
)]
//!
//! Choose this crate to read the files that the `bidflow` command reads. To store a program's own problems and answers, the solver
//! crates' feature `serde` is enough.

mod adjacency;
mod amounts;
mod arc_table;
#[cfg(feature = "zip")]
mod archive;
mod arcs;
mod attachment;
mod content;
mod coordinates;
mod dimacs;
mod error;
mod graphs;
mod matrix_market;
mod names;
mod npy;
mod number;
mod numeric;
mod options;
mod pairs;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "png")]
mod picture;
mod points;
#[cfg(feature = "lp")]
mod programs;
mod question;
mod reader;
mod reading;
#[cfg(feature = "workbooks")]
mod sheets;
mod sites;
mod stream;
mod table;
mod terms;
mod texts;
mod tntp;
mod tsplib;
mod unpack;
pub mod write;
#[cfg(any(feature = "graphml", feature = "workbooks"))]
mod xml;

pub use amounts::Amounts;
pub use arc_table::ArcTable;
pub use content::{Content, Document, Margin};
pub use error::Error;
pub use names::Names;
pub use numeric::{AnyMatrix, Numeric};
pub use options::{Decimal, ProblemKind, Role};
#[cfg(feature = "png")]
pub use picture::Picture;
pub use points::PointTable;
pub use question::Question;
pub use reader::Reader;
pub use reading::Reading;
pub use stream::{MAX_BYTES, MAX_LINE_BYTES, MAX_TABLE_BYTES};
pub use terms::{Attachment, PairLimit, Terms};
