//! How work and memory grow with the input. Both are counted, and never timed.

use llpeg::{Builder, Parser, Stats};

use crate::{LIST, PALINDROME, compile, nested};

fn cost(parser: &Parser, input: &str, is_sentence: bool) -> Stats {
    let mut runner = parser.runner();
    assert_eq!(runner.check(input).is_ok(), is_sentence);
    runner.stats()
}

/// Ten times the input may cost a little more than ten times the steps.
#[track_caller]
fn assert_linear(grammar: &str, is_sentence: bool, input: impl Fn(usize) -> String) {
    let parser = compile(grammar);
    let [small, large] = [2000, 20_000].map(|size| cost(&parser, &input(size), is_sentence).steps);
    assert!(large < 12 * small, "{small} steps became {large}");
}

#[test]
fn matching_needs_no_more_memory_for_a_longer_input() {
    let grammars = [LIST, "list <- '[' (item ',' / item &']')* ']'  item <- [a-z]+ / list"];
    for parser in grammars.map(compile) {
        let inputs = [10, 10_000].map(|count| format!("[{}z]", "[ab,[c]],".repeat(count)));
        let [small, large] = inputs.map(|input| cost(&parser, &input, true).memory);
        assert_eq!(small, large);
    }
}

#[test]
fn a_predicate_that_looks_far_ahead_at_every_step_is_linear() {
    // Only the end of the input rules out the first alternative, and it does so for each `a`.
    let grammar = "s ::= item*  item ::= 'a'+ 'c' | 'a'";
    let parser = Builder::new().optimize(false).build(grammar).unwrap();
    let [small, large] = [2000, 20_000].map(|size| cost(&parser, &"a".repeat(size), true).steps);
    let unpredicted = cost(&parser, &"ac".repeat(2000), true).steps;
    assert!(small > unpredicted, "the lookahead is counted: {small} steps");
    assert!(large < 12 * small, "{small} steps became {large}");
}

#[test]
fn an_error_at_the_end_is_found_in_linear_time() {
    assert_linear(LIST, false, |size| format!("[{}]", "[a],".repeat(size)));
    assert_linear(LIST, false, |size| "[".repeat(size));
}

#[test]
fn unproven_choices_are_linear_where_the_input_settles_them() {
    assert_linear(PALINDROME, true, |size| nested("ab", "", "ba", size / 2));
}

#[test]
fn the_tree_of_an_ambiguous_grammar_takes_quadratic_memory() {
    for (grammar, unit) in [("s ::= s s | 'a'", "a"), ("s ::= s s | '(' s ')' | ''", "()")] {
        let parser = compile(grammar);
        let [small, large] = [30, 120].map(|size| {
            let (mut runner, input) = (parser.runner(), unit.repeat(size));
            assert_eq!(runner.parse(&input).unwrap().root().text(), input);
            runner.stats().memory
        });
        assert!(large < 24 * small, "{small} bytes became {large}");
    }
}

#[test]
fn a_long_ambiguous_expression_has_the_promised_tree() {
    let parser = compile("e ::= e '+' e | e '*' e | 'n'");
    let product = r#"(e (e (e "n") "*" (e "n")) "*" (e "n"))"#;
    let sum = (1..25).fold(product.to_owned(), |sum, _| format!(r#"(e {sum} "+" {product})"#));
    assert_eq!(parser.parse(&["n*n*n"; 25].join("+")).unwrap().sexp().to_string(), sum);
}

#[test]
fn only_a_bracket_in_an_expression_costs_a_call() {
    let parser = compile("sum ::= atom ('+' atom)*  atom ::= [0-9]+ | '-' atom | '(' sum ')'");
    assert_eq!(cost(&parser, "1+-23+4", true).memory, 0);
    assert!(cost(&parser, "1+(2+(3))", true).memory > 0);
}
