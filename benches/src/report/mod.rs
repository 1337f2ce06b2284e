//! Turns the results into the manual's tables and chart.

mod chart;
mod goals;
mod tables;

use std::fs;
use std::path::PathBuf;
use std::thread::available_parallelism;

use anyhow::{Context, Result};

use crate::results::Results;
use crate::settings::{Settings, in_repository, read};

const BEGIN: &str = "<!-- results: written by `cargo bench -p llpeg-benches` -->";
const END: &str = "<!-- end of results -->";

/// Prints the tables. A complete run also writes them to the manual, or in a smoke test to a copy.
pub fn publish(settings: &Settings, results: &Results) -> Result<()> {
    let tables = tables::all(results);
    println!("{tables}");
    if !settings.complete {
        return Ok(());
    }
    let docs = in_repository("docs");
    let page = read(&docs.join("benchmarks.md"))?;
    let (before, rest) = page.split_once(BEGIN).context("the page has lost its first marker")?;
    let (_, after) = rest.split_once(END).context("the page has lost its second marker")?;
    let (setting, chart) = (setting(settings), "![Throughput of each parser](throughput.svg)");
    let page = format!("{before}{BEGIN}\n\n{setting}\n\n{chart}\n\n{tables}{END}{after}");

    let folder = if settings.smoke { PathBuf::from(env!("CARGO_TARGET_TMPDIR")) } else { docs };
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("benchmarks.md"), page)?;
    fs::write(folder.join("throughput.svg"), chart::draw(results))?;
    println!("Wrote benchmarks.md and throughput.svg in {}", folder.display());
    Ok(())
}

fn setting(settings: &Settings) -> String {
    let cpu = cpu_name().unwrap_or_else(|| format!("an {} processor", std::env::consts::ARCH));
    let cores = available_parallelism().map_or(1, usize::from);
    let inputs = match settings.corpus {
        Some(_) => "a [corpus](#a-corpus) of real files and published grammars",
        None => "generated inputs and this repository's grammars",
    };
    format!("Measured on {cpu} ({cores} logical cores), with {inputs}.")
}

fn cpu_name() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

/// Three significant digits, or all those before the point.
fn figure(value: f64) -> String {
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$}")
}

fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}
