//! `cargo xtask claims`: what the papers report, measured on this machine.

mod disjoint;
mod families;
mod flows;
mod measure;
mod paths;
mod sides;

pub(crate) use self::measure::Options;
use crate::bench::selected;

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    type Table = fn(&Options) -> anyhow::Result<()>;
    let tables: [(&str, Table); 7] = [
        ("sides", sides::table),
        ("disjoint", disjoint::table),
        ("paths", paths::tables),
        ("flows", flows::table),
        ("methods", families::methods),
        ("reuse", families::reuse),
        ("conditioning", families::conditioning),
    ];
    tables.iter().filter(|table| selected(table.0, &options.tables)).try_for_each(|table| table.1(options))
}
