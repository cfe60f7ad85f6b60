//! Reading an MPS file never panics or hangs.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| bidflow_fuzz::read_between(b"ROWS\n", input, b"\nCOLUMNS\nENDATA\n"));
