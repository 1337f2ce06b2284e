//! pest, as generated code and as an interpreter.
//!
//! The grammars end in `!ANY`, not `EOI`. That would make a token, and pest indexes the input's
//! lines up to its last token.

use anyhow::anyhow;
use pest::error::Error;
use pest::iterators::Pairs;
use pest::{Parser, RuleType};

use super::{Entrant, PEST, Verdict};
use crate::settings::{in_repository, read};

/// Both forms of `benches/grammars/{name}.pest`, from which `P` is derived.
pub fn entrants<P: Parser<R>, R: RuleType + 'static>(name: &str, start: R) -> [Entrant; 2] {
    let path = in_repository(format!("benches/grammars/{name}.pest"));
    let generated = move || Ok(move |input: &str| verdict(P::parse(start, input)));
    let interpreted = move || {
        let text = read(&path)?;
        let (_, rules) = pest_meta::parse_and_optimize(&text).map_err(|e| anyhow!("{}", e[0]))?;
        let (vm, start) = (pest_vm::Vm::new(rules), format!("{start:?}"));
        Ok(move |input: &str| verdict(vm.parse(&start, input)))
    };
    [Entrant::new(PEST, generated), Entrant::new("pest_vm", interpreted)]
}

fn verdict<R: RuleType>(result: Result<Pairs<R>, Error<R>>) -> Verdict {
    // A node is two tokens. Their number is known without a walk.
    result.map_or(Verdict::Rejected, |pairs| Verdict::Accepted { nodes: pairs.tokens().len() / 2 })
}
