//! What is parsed, and by whom. A language's file has its generator and its rust-peg grammar.

mod antlr;
mod code;
pub mod compile;
mod config;
mod csv;
mod filters;
mod json;
mod toml;
mod uri;

use std::path::Path;

use anyhow::Result;
use llpeg::{Builder, Engine};

use crate::contestants::ours::{self, Work};
use crate::contestants::{Entrant, PACKRAT, UNOPTIMISED, Verdict};
use crate::inputs::{self, Item};
use crate::results::{Label, Section};
use crate::settings::{GrammarFile, Settings, read};

pub struct Workload {
    section: Section,
    name: String,
    pub cases: Vec<Case>,
    /// Inputs that are not timed, many of them invalid, on which the entrants must agree too.
    pub probes: Vec<String>,
    /// llpeg comes first.
    pub entrants: Vec<Entrant>,
}

/// The inputs of one round: a large one, or many short ones.
pub struct Case {
    name: String,
    pub inputs: Box<dyn Fn() -> Result<Vec<String>>>,
    pub expects: fn(&str, Verdict) -> bool,
}

/// A grammar with a generator.
struct Language {
    name: &'static str,
    grammar: GrammarFile,
    /// A sentence of about the given length.
    document: fn(usize) -> String,
    /// A short sentence.
    sample: Item,
}

pub fn all(settings: &Settings) -> Result<Vec<Workload>> {
    let mut workloads = json::workloads(settings)?;
    workloads.extend([csv::workload(settings), uri::workload(settings)?]);
    workloads.extend(filters::workloads(settings));
    workloads.extend([config::workload(settings), code::workload(settings)]);
    workloads.extend(antlr::workloads(settings)?);
    let languages = [
        json::ll1(),
        json::abnf(settings)?,
        csv::language(),
        filters::language(),
        config::language(),
        code::language(),
    ];
    workloads.extend(languages.map(|language| language.engines(settings)));
    workloads.push(toml::workload(settings)?);
    Ok(workloads)
}

impl Workload {
    pub fn label(&self, case: &Case, entrant: &Entrant) -> Label {
        let (workload, case) = (self.name.clone(), case.name.clone());
        Label { section: self.section, workload, case, contestant: entrant.name }
    }

    fn with(mut self, entrants: impl IntoIterator<Item = Entrant>) -> Workload {
        self.entrants.extend(entrants);
        self
    }
}

impl Case {
    fn new(name: &str, inputs: impl Fn() -> Result<Vec<String>> + 'static) -> Case {
        let expects = |_: &str, verdict: Verdict| verdict.is_accepted();
        Case { name: name.to_owned(), inputs: Box::new(inputs), expects }
    }

    fn file(name: &str, path: &Path) -> Case {
        let path = path.to_owned();
        Case::new(name, move || Ok(vec![read(&path)?]))
    }

    fn generated(name: &str, length: usize, document: fn(usize) -> String) -> Case {
        Case::new(name, move || Ok(vec![document(length)]))
    }

    /// Inputs of one item each.
    fn short(settings: &Settings, item: Item) -> Case {
        let length = settings.megabyte() / 2;
        Case::new("short", move || Ok(inputs::items(length, item).collect()))
    }
}

impl Language {
    fn case(&self, settings: &Settings, megabytes: usize) -> Case {
        Case::generated(&format!("{megabytes}MB"), megabytes * settings.megabyte(), self.document)
    }

    /// llpeg alone on 1 MB. The caller adds the peers.
    fn workload(&self, settings: &Settings, section: Section, name: &str, work: Work) -> Workload {
        Workload {
            section,
            name: name.to_owned(),
            cases: vec![self.case(settings, 1)],
            probes: inputs::probes(self.sample),
            entrants: vec![ours::entrant(&self.grammar, work)],
        }
    }

    fn recognising(&self, settings: &Settings) -> Workload {
        self.workload(settings, Section::Recognising, self.name, Work::Recognise)
    }

    /// The VM against packrat, at two sizes. Packrat memoises calls, so it gets the bytecode that
    /// has one procedure per rule. The VM runs that too, which shows what the table alone costs.
    fn engines(&self, settings: &Settings) -> Workload {
        let name = format!("engines-{}", self.name);
        let mut workload = self.workload(settings, Section::Engines, &name, Work::Recognise);
        workload.cases.push(self.case(settings, 10));
        workload.with([(UNOPTIMISED, Engine::Vm), (PACKRAT, Engine::Packrat)].map(
            |(name, engine)| {
                let builder = Builder::new().optimize(false);
                ours::variant(name, &self.grammar, Work::Recognise, builder, engine)
            },
        ))
    }
}
