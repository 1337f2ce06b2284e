//! Measures llpeg beside other parsers. `docs/benchmarks.md` has the method and the commands.

mod contestants;
mod harness;
mod inputs;
mod report;
mod results;
mod settings;
mod workloads;

use anyhow::Result;

use crate::harness::Harness;
use crate::settings::Settings;

fn main() -> Result<()> {
    let settings = Settings::from_environment()?;
    let mut harness = Harness::new(&settings);
    for workload in workloads::all(&settings)? {
        harness.run(&workload)?;
    }
    workloads::compile::run(&settings, &mut harness)?;
    report::publish(&settings, &harness.finish())
}
