//! Reading a TNTP file never panics or hangs.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| bidflow_fuzz::read_between(b"<END OF METADATA>\n", input, b""));
