//! Reading masses, supplies and points never panics or hangs, and gives lists of the right length.
#![no_main]

use bidflow_io::Names;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (reader, file) = bidflow_fuzz::reader_and_file(input);
    let names = Names::counting(3);
    if let Ok(amounts) =
        reader.read_amounts(file, &names, file.len() % 2 == 0).and_then(|all| all.arrange(&names, "row"))
    {
        assert_eq!(amounts.into_real().len(), 3);
    }
    if let Ok(table) = reader.read_points(file) {
        assert_eq!(table.names.count(), table.points.count());
    }
});
