//! Reading a large file from memory.

use std::cell::LazyCell;

use bidflow::io::{Reader, write};
use bidflow_gen::Instance;
use criterion::Criterion;

use crate::{group, instance};

pub(crate) fn dimacs(criterion: &mut Criterion) {
    let file = LazyCell::new(|| {
        let Instance::Network(network) = instance("flow-sparse", 19.1) else { unreachable!("a flow family") };
        let mut file = Vec::new();
        write::network(&mut file, &network, &[]).unwrap();
        file
    });
    group(criterion, "reading").bench_function("10-million-arcs", |b| {
        let file = file.as_slice();
        b.iter(|| Reader::new().read(file).unwrap());
    });
}
