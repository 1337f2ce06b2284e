//! `llpeg completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::args::Cli;
use crate::console;
use crate::failure::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Examples:
  llpeg completions bash > ~/.local/share/bash-completion/completions/llpeg
  llpeg completions fish > ~/.config/fish/completions/llpeg.fish")]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<Status, Failure> {
        // The generator panics if a write fails, so it does not get standard output itself.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "llpeg", &mut script);
        console::print(&script)?;
        Ok(Status::Success)
    }
}
