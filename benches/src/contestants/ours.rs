//! llpeg, through a warm [`Runner`].

use anyhow::Result;
use llpeg::{Builder, Engine, Error, Parser, Runner, Source};

use super::{Contestant, Entrant, LLPEG, Run, Verdict, time};
use crate::settings::GrammarFile;

#[derive(Clone, Copy)]
pub enum Work {
    /// `is_match` on bytes, so that a grammar over code points pays for validating UTF-8.
    Recognise,
    /// `check` on bytes, which also locates an error.
    Locate,
    /// `parse` on a `&str`, which is what the peers that build trees take.
    BuildTree,
}

struct Llpeg {
    runner: Runner<'static>,
    work: Work,
}

/// llpeg with its default settings.
pub fn entrant(grammar: &GrammarFile, work: Work) -> Entrant {
    variant(LLPEG, grammar, work, Builder::new(), Engine::Vm)
}

pub fn variant(
    name: &'static str,
    grammar: &GrammarFile,
    work: Work,
    builder: Builder,
    engine: Engine,
) -> Entrant {
    let grammar = grammar.clone();
    Entrant::new(name, move || {
        let builder = builder.clone().start(&grammar.start);
        let parser = builder.load([Source::read(&grammar.path)?])?.compile()?;
        // A runner borrows its program, which is small.
        let parser: &Parser = Box::leak(Box::new(parser));
        Ok(Llpeg { runner: parser.runner().engine(engine), work })
    })
}

impl Contestant for Llpeg {
    fn run(&mut self, inputs: &[String], rounds: u64) -> Result<Run> {
        let runner = &mut self.runner;
        match self.work {
            Work::Recognise => {
                time(inputs, rounds, |input: &[u8]| Ok(Verdict::of(runner.is_match(input)?)))
            }
            Work::Locate => time(inputs, rounds, |input: &[u8]| match runner.check(input) {
                Ok(()) => Ok(Verdict::of(true)),
                Err(Error::Syntax(error)) => Ok(Verdict::RejectedAt { offset: error.offset() }),
                Err(error) => Err(error.into()),
            }),
            Work::BuildTree => time(inputs, rounds, |input: &str| match runner.parse(input) {
                Ok(tree) => Ok(Verdict::Accepted { nodes: tree.nodes().len() }),
                Err(Error::Syntax(_)) => Ok(Verdict::Rejected),
                Err(error) => Err(error.into()),
            }),
        }
    }

    fn memory(&self) -> Option<usize> {
        Some(self.runner.stats().memory)
    }
}
