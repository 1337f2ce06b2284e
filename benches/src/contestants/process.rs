//! Whole processes: each parse starts a program, which loads a grammar and reads a file.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::{Contestant, Entrant, LLPEG, Run, Verdict, time};
use crate::settings::{GrammarFile, in_repository};

/// A command that takes a file as its last argument, and exits 0 to accept it or 1 to reject it.
pub struct Process(Command);

impl Process {
    pub fn new(command: Command) -> Process {
        Process(command)
    }

    fn verdict(&self, file: &Path) -> Result<Verdict> {
        let mut command = Command::new(self.0.get_program());
        command.args(self.0.get_args()).arg(file).stdout(Stdio::null()).stderr(Stdio::null());
        let status = command.status()?;
        match status.code() {
            Some(code @ (0 | 1)) => Ok(Verdict::of(code == 0)),
            _ => bail!("{command:?} ended with {status}"),
        }
    }
}

impl Contestant for Process {
    fn run(&mut self, inputs: &[String], rounds: u64) -> Result<Run> {
        let folder = tempfile::tempdir()?;
        let files: Vec<_> = (0..inputs.len()).map(|n| folder.path().join(n.to_string())).collect();
        files.iter().zip(inputs).try_for_each(|(file, input)| fs::write(file, input))?;
        time(&files, rounds, |file| self.verdict(file))
    }
}

pub fn llpeg_match(grammar: &GrammarFile) -> Entrant {
    let grammar = grammar.clone();
    Entrant::new(LLPEG, move || {
        let mut command = Command::new(build_cli()?);
        command.arg("match").arg(&grammar.path).args(["--start", &grammar.start]);
        Ok(Process(command))
    })
}

/// Builds the command line, so that a stale one is never measured.
fn build_cli() -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--message-format=json-render-diagnostics"]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    let output = cargo.current_dir(in_repository("")).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{cargo:?} failed");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let executable = |message: Value| message["executable"].as_str().map(PathBuf::from);
    messages.flatten().find_map(executable).context("cargo built no executable")
}
