//! Every command answers a hostile grammar, or refuses it with a reason.

use crate::sandbox::Sandbox;

/// Runs `match`, `check`, `translate`, `generate` and `diagram`. Each has a status, and something
/// that it says on standard error.
#[track_caller]
fn assert_commands(grammar: &str, outcomes: [(i32, &str); 5]) {
    let sandbox = Sandbox::new().with("g.abnf", grammar);
    let commands = ["match", "check", "translate", "generate", "diagram -o page.html"];
    for (command, (status, message)) in commands.into_iter().zip(outcomes) {
        sandbox.feed(&format!("{command} g.abnf"), "a").exits(status).says(message);
    }
}

#[test]
fn a_grammar_beyond_a_limit_is_refused_by_the_limit() {
    let nested = format!("s = {}\"a\"{}", "(".repeat(2000), ")".repeat(2000));
    assert_commands(&nested, [(2, "nesting"); 5]);
    assert_commands("s = 4000000000\"a\"", [(2, "repetition"); 5]);
}

#[test]
fn only_generate_refuses_a_grammar_whose_one_sentence_is_huge() {
    let rules = String::from_iter((0..60).map(|n| format!("r{n} = r{0} r{0}\n", n + 1)));
    let outcomes = [(1, "expected 'a'"), (0, ""), (0, ""), (2, "sentence"), (0, "")];
    assert_commands(&(rules + "r60 = \"a\"\n"), outcomes);
}
