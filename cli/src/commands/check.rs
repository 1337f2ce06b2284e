//! `llpeg check`

use clap::Args;

use crate::args::GrammarArgs;
use crate::console;
use crate::failure::{Failure, Status};
use crate::load::Loader;

#[derive(Args)]
#[command(after_help = "\
Examples:
  llpeg check uri.abnf --start URI
  llpeg check json.ebnf --method ll1      # exit status 2 unless it is LL(1)
  llpeg check toml.abnf --json")]
pub struct Check {
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Check {
    pub fn run(self) -> Result<Status, Failure> {
        let report = Loader::open(&self.grammar)?.grammar()?.check()?;
        let text = if self.json { report.to_json() } else { report.to_string() };
        console::print(console::paragraph(text).as_bytes())?;
        Ok(Status::Success)
    }
}
