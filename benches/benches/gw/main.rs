//! `cargo bench -p gw-benches [FILTER]`: the three inner loops, and whole solves.

mod node_lp;
mod polytope;
mod solve;
mod transport;

use std::time::Duration;

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for bench in [transport::bench, polytope::bench, node_lp::bench, solve::bench] {
        bench(&mut criterion);
    }
    criterion.final_summary();
}
