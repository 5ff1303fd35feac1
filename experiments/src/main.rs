//! Experiments for developers, run as `cargo xtask NAME`.

mod compare;
mod figures;

use clap::Parser;

#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    about = "Tasks for developers. `cargo xtask test` runs every check."
)]
enum Task {
    /// Run the experiments of the paper, and write a page with their pictures and verdicts.
    ReproduceFigures(figures::Options),
    /// Measure time, memory and value side by side with POT, and print the table.
    Compare(compare::Options),
    /// One measurement of `compare`, in a process of its own.
    #[command(hide = true)]
    CompareJob,
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::ReproduceFigures(options) => figures::run(&options),
        Task::Compare(options) => compare::run(&options),
        Task::CompareJob => compare::answer(),
    }
}
