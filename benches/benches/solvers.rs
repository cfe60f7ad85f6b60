//! Runs every group. `cargo bench -p bidflow-benches -- small` runs those whose names contain `small`.

use std::time::Duration;

fn main() {
    let brief = criterion::Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
    let mut criterion = brief.measurement_time(Duration::from_secs(1)).configure_from_args();
    bidflow_benches::GROUPS.iter().for_each(|group| group(&mut criterion));
    criterion.final_summary();
}
