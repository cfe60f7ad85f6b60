//! Reading a problem, in any format, never panics, hangs or takes memory that the file does not justify.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (reader, file) = bidflow_fuzz::reader_and_file(input);
    match reader.read(file) {
        Ok(document) if document.names.count() > 0 => {
            let name = document.names.name(0);
            assert!(document.names.find(&name).is_none_or(|index| index == 0));
        }
        Ok(_) => {}
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
