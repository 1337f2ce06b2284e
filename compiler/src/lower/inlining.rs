//! Decides how each rule is reached.

use super::Style;
use crate::analysis::graph::RuleGraph;
use crate::grammar::Grammar;
use crate::normal::{cyclic_rules, left_recursive_rules};
use crate::translate::flatten::{Keep, rules_that_recursion_needs};

/// A rule with several uses is inlined up to this size, in expressions with its inlined callees.
const LARGEST_INLINED: usize = 80;
/// The most that inlining one rule everywhere may add. It spares `identifier` in a large grammar.
const MOST_ADDED: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// Its code is written where it is used.
    Inline,
    /// By a call, or by a jump from the end of a rule.
    CallOrJump,
    /// Always by a call.
    Call { cyclic: bool },
}

pub(super) fn plan(peg: &Grammar, style: Style) -> Vec<Reach> {
    let mut plan = vec![Reach::Call { cyclic: false }; peg.rules.len()];
    if style == Style::Fast {
        let (calls, recursion) =
            (RuleGraph::of_calls(peg), rules_that_recursion_needs(peg, Keep::Brackets));
        let callers = calls.reversed();
        // With those cut off, the cycles that remain are loops of tail calls.
        let uncut = |(rule, callees): (usize, &Vec<_>)| {
            if recursion[rule] { Vec::new() } else { callees.clone() }
        };
        let rest = RuleGraph(calls.0.iter().enumerate().map(uncut).collect());
        let loops = rest.on_cycle();
        let mut sizes = vec![0; peg.rules.len()];
        for rule in rest.postorder() {
            let index = rule.index();
            let size = peg[rule].body.size()
                + calls.0[index].iter().map(|callee| sizes[callee.index()]).sum::<usize>();
            let uses = callers.0[index].len() + usize::from(rule == peg.start);
            let is_small = size <= LARGEST_INLINED && size * uses <= MOST_ADDED;
            (plan[index], sizes[index]) =
                match !recursion[index] && !loops[index] && (uses == 1 || is_small) {
                    true => (Reach::Inline, size),
                    false => (Reach::CallOrJump, 0),
                };
        }
    }
    // The chart finds left recursion by its calls.
    let left_recursive = left_recursive_rules(peg);
    if !left_recursive.is_empty() {
        let cyclic = cyclic_rules(peg);
        left_recursive
            .iter()
            .for_each(|rule| plan[rule.index()] = Reach::Call { cyclic: cyclic[rule.index()] });
    }
    plan
}
