//! Reading a TSPLIB matrix never panics or hangs.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| bidflow_fuzz::read_between(b"NAME: a\n", input, b"\nEDGE_WEIGHT_SECTION\n"));
