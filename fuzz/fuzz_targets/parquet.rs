//! Reading a Parquet file never panics or hangs.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| bidflow_fuzz::read_between(b"PAR1\x15", input, b"PAR1"));
