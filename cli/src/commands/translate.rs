//! `llpeg translate`

use std::path::PathBuf;

use clap::Args;
use llpeg::Grammar;

use crate::args::{GrammarArgs, Target};
use crate::failure::{Failure, Status};
use crate::load::Loader;
use crate::{console, files};

#[derive(Args)]
#[command(after_help = "\
Examples:
  llpeg translate uri.abnf --start URI
  llpeg translate json.ebnf --to lpeg -o json.lua
  llpeg translate small.ebnf --method before -k 2")]
pub struct Translate {
    /// The notation to print
    #[arg(long, value_name = "NOTATION", default_value = "peg")]
    to: Target,
    /// Print a PEG that may lose sentences, with each unproven decision marked
    #[arg(long)]
    allow_unproven: bool,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Translate {
    pub fn run(self) -> Result<Status, Failure> {
        self.grammar.protect_from(self.output.as_deref())?;
        let grammar = Loader::open(&self.grammar)?.grammar()?;
        let target = self.to.into();
        let translate =
            if self.allow_unproven { Grammar::translate_unproven } else { Grammar::translate };
        let text = match translate(&grammar, target) {
            Err(error) if !self.allow_unproven && grammar.translate_unproven(target).is_ok() => {
                let status = Failure::Grammar(error).report();
                console::tell(&console::note(
                    "--allow-unproven prints it anyway, with each one marked",
                ));
                return Ok(status);
            }
            result => result?,
        };
        files::write(self.output.as_deref(), text.as_bytes())?;
        Ok(Status::Success)
    }
}
