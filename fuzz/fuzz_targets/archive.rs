//! Reading a workbook or an `.npz` file never panics, hangs or takes memory that the file does not justify.
//!
//! A change to an archive's bytes would only fail its checksums. So the input holds the members, and is packed here: each
//! begins with `@@`, and has its name on its first line.
#![no_main]

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

fn packed(mut members: &[u8]) -> Option<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    while let Some(rest) = members.strip_prefix(b"@@") {
        let length = rest.windows(2).position(|pair| pair == b"@@").unwrap_or(rest.len());
        let mut parts = rest[..length].splitn(2, |&byte| byte == b'\n');
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        archive.start_file(String::from_utf8_lossy(parts.next()?), stored).ok()?;
        archive.write_all(parts.next()?).ok()?;
        members = &rest[length..];
    }
    Some(archive.finish().ok()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (reader, members) = bidflow_fuzz::reader_and_file(input);
    if let Some(Err(error)) = packed(members).map(|file| reader.read(&file[..])) {
        assert!(!error.to_string().is_empty());
    }
});
