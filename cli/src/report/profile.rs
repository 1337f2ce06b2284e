//! `--profile`: where the VM's work goes, by rule.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use llpeg::{Event, Grammar};

use super::table;

#[derive(Default)]
pub struct Profile {
    rules: BTreeMap<String, Counts>,
}

/// The work done in a rule itself, without the rules that it calls.
#[derive(Default)]
struct Counts {
    calls: u64,
    steps: u64,
    lookahead: u64,
    backtracked: u64,
}

impl Profile {
    pub fn count(&mut self, event: Event) {
        match event {
            Event::Enter { rule, .. } => self.of(rule).calls += 1,
            Event::Step { rule, .. } => self.of(rule).steps += 1,
            Event::Decide { rule, lookahead, .. } => self.of(rule).lookahead += lookahead as u64,
            Event::Backtrack { rule, from, to, .. } => {
                self.of(rule).backtracked += from.saturating_sub(to) as u64;
            }
            _ => {}
        }
    }

    fn of(&mut self, rule: &str) -> &mut Counts {
        if !self.rules.contains_key(rule) {
            self.rules.insert(rule.to_owned(), Counts::default());
        }
        self.rules.get_mut(rule).expect("it was just inserted")
    }

    /// The costliest rule first.
    pub fn render(&self, grammar: &Grammar) -> String {
        let places: BTreeMap<_, _> = grammar.definitions().collect();
        let mut rules: Vec<_> = self.rules.iter().collect();
        rules.sort_by_key(|(_, counts)| {
            Reverse(counts.steps + counts.lookahead + counts.backtracked)
        });
        let heading = ["rule", "calls", "steps", "lookahead", "backtracked", "defined at"];
        let mut rows = vec![heading.map(str::to_owned)];
        rows.extend(rules.into_iter().map(|(rule, counts)| {
            let place = places.get(rule.as_str());
            [
                rule.clone(),
                counts.calls.to_string(),
                counts.steps.to_string(),
                counts.lookahead.to_string(),
                counts.backtracked.to_string(),
                place.map(|at| format!("{}:{}", at.file(), at.line())).unwrap_or_default(),
            ]
        }));
        table::render(&rows, 1..5)
    }
}
