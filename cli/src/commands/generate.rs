//! `llpeg generate`

use std::io::{self, Write};

use clap::Args;

use crate::args::{GrammarArgs, parse_size};
use crate::console::Console;
use crate::failure::{Failure, Status};
use crate::load::Loader;
use crate::report::json::quoted;

#[derive(Args)]
#[command(after_help = "\
Examples:
  llpeg generate uri.abnf --start URI --count 20
  llpeg generate json.ebnf --seed 7 --max-len 40 --json")]
pub struct Generate {
    /// How many sentences to print
    #[arg(long, short = 'n', value_name = "N", default_value_t = 10)]
    count: usize,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The most bytes in a sentence [default: 256 more than the grammar needs]
    #[arg(long, value_name = "BYTES", value_parser = parse_size)]
    max_len: Option<usize>,
    /// Print a line {"hex": ..., "text": ...} for each; the text is null unless it is UTF-8
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Generate {
    pub fn run(self) -> Result<Status, Failure> {
        let mut sentences = Loader::open(&self.grammar)?.grammar()?.sentences()?.seed(self.seed);
        if let Some(max_len) = self.max_len {
            sentences = sentences.max_len(max_len);
        }
        let mut console = Console::new();
        for _ in 0..self.count {
            let sentence = sentences.next().ok_or_else(|| self.none_found())?;
            if self.json {
                write_json(&mut console, &sentence)?;
            } else {
                console.write_all(&sentence)?;
            }
            writeln!(console)?;
        }
        console.flush()?;
        Ok(Status::Success)
    }

    fn none_found(&self) -> Failure {
        let bound = self.max_len.map(|max_len| format!(" of at most {max_len} bytes"));
        let message = format!("found no sentence{}", bound.unwrap_or_default());
        Failure::with_note(message, "--max-len allows longer ones")
    }
}

fn write_json(out: &mut impl Write, sentence: &[u8]) -> io::Result<()> {
    write!(out, "{{\"hex\": \"")?;
    sentence.iter().try_for_each(|byte| write!(out, "{byte:02x}"))?;
    match str::from_utf8(sentence) {
        Ok(text) => write!(out, "\", \"text\": {}}}", quoted(text)),
        Err(_) => write!(out, "\", \"text\": null}}"),
    }
}
