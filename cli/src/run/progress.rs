//! A progress bar that only long runs on a terminal get to see.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);

pub struct Progress<'a> {
    inputs: &'a [PathBuf],
    /// When the bar is due. `None` if it never is, or is there.
    due: Option<Instant>,
    bytes: u64,
    bar: Option<ProgressBar>,
}

impl<'a> Progress<'a> {
    pub fn new(inputs: &'a [PathBuf], wanted: bool) -> Progress<'a> {
        let due = (wanted && io::stderr().is_terminal()).then(|| Instant::now() + PATIENCE);
        Progress { inputs, due, bytes: 0, bar: None }
    }

    pub fn advance(&mut self, bytes: usize) {
        self.bytes += bytes as u64;
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            self.bar = Some(bar(total_size(self.inputs)));
        }
        if let Some(bar) = &self.bar {
            bar.set_position(self.bytes);
        }
    }

    /// Takes the bar off the screen while `write` runs.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

/// `None` if some input is a stream.
fn total_size(inputs: &[PathBuf]) -> Option<u64> {
    let size = |path| fs::metadata(path).ok().filter(|file| file.is_file()).map(|file| file.len());
    inputs.iter().map(size).sum()
}

fn bar(total: Option<u64>) -> ProgressBar {
    let template = match total {
        Some(_) => "{wide_bar} {bytes} of {total_bytes}, {eta} left",
        None => "{spinner} {bytes}",
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
        .with_style(style)
        .with_finish(ProgressFinish::AndClear)
}
