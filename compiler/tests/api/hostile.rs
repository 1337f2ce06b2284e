//! Grammars made to exhaust the compiler get an answer or a refusal that says why.
//!
//! Nothing is timed. The sizes are such that quadratic work would not end in any patience, and
//! recursion over them would overflow a test's stack.

use llpeg::{Builder, Engine, Error, Grammar, GrammarLimits, Limit, Limits, Source, Target};

use crate::{compile, nested};

/// `rule(n, n + 1)` for each of `count` rules, and then `last(count)`.
fn chain(count: usize, rule: impl Fn(usize, usize) -> String, last: &str) -> String {
    let rules = (0..count).map(|n| rule(n, n + 1) + "\n");
    rules.chain([format!("r{count} {last}\n")]).collect()
}

fn doubling(last: &str) -> String {
    chain(60, |n, next| format!("r{n} ::= r{next} r{next}"), last)
}

fn load(text: &str) -> Grammar {
    Builder::new().load([Source::new("hostile", text)]).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_refused(builder: Builder, text: &str, limit: &str) {
    let message = builder.build(text).map(drop).unwrap_err().to_string();
    assert!(message.contains(limit) && message.len() < 2000, "{message}");
}

#[test]
fn deep_nesting_is_refused_in_every_notation() {
    let body = nested("(", "\"a\"", ")", 200_000);
    let antlr = format!("grammar G; s : {} ;", body.replace('"', "'"));
    for text in [format!("s ::= {body}"), format!("s = {body}"), format!("s <- {body}"), antlr] {
        assert_refused(Builder::new(), &text, "nesting");
    }
}

#[test]
fn the_deepest_nesting_that_is_allowed_fits_a_small_stack() {
    let grammar = load(&format!("s ::= {}", nested("('' | 'a' ", "'c'", " 'd')", 99)));
    assert!(grammar.compile().unwrap().is_match(&nested("a", "c", "d", 99)));
    assert_eq!(grammar.check().unwrap().decisions(), 99);
    assert!(grammar.translate(Target::Peg).is_ok() && grammar.diagram().is_ok());
    assert!(grammar.sentences().unwrap().next().is_some());
}

#[test]
fn a_long_chain_over_scattered_symbols_is_refused() {
    let rule = |n, next| format!("r{n} ::= #x{:X} | r{next}", 0x1_0000 + 2 * n);
    assert_refused(Builder::new(), &chain(10_000, rule, "::= 'a'"), "expansion");
}

#[test]
fn a_huge_count_is_refused() {
    assert_refused(Builder::new(), "s = 4000000000\"a\"", "repetition");
    assert_refused(Builder::new(), "s = *99999999999999999999999\"a\"", "repetition");
}

#[test]
fn each_limit_can_be_lowered_and_is_named() {
    let with = |change: fn(&mut GrammarLimits)| {
        let mut limits = GrammarLimits::default();
        change(&mut limits);
        Builder::new().limits(limits)
    };
    let cases = [
        (with(|limits| limits.source_bytes = 8), "s ::= 'abc'", "source_bytes"),
        (with(|limits| limits.nesting = 2), "s ::= ((('a')))", "nesting"),
        (with(|limits| limits.repetition = 9), "s = 10\"a\"", "repetition"),
        (with(|limits| limits.expansion = 9), "s ::= 'abcdefghijkl'", "expansion"),
        (
            with(|limits| limits.automaton_states = 4),
            "s ::= [a-z]+ - 'abcdefgh'",
            "automaton_states",
        ),
    ];
    for (builder, text, limit) in cases {
        compile(text);
        assert_refused(builder, text, limit);
    }
}

#[test]
fn rules_that_each_use_the_next_twice() {
    let grammar = load(&doubling("::= 'a'"));
    let Err(Error::Syntax(error)) = grammar.compile().unwrap().check("aaaa") else { panic!() };
    assert_eq!(error.offset(), 4);
    assert_eq!(grammar.check().unwrap().decisions(), 0);
    assert!(grammar.translate(Target::Peg).unwrap().contains("r60 r60"));
}

#[test]
fn rules_that_each_use_the_next_twice_and_can_be_empty() {
    let mut limits = Limits::default();
    (limits.steps, limits.memory) = (Some(1_000_000), Some(4 << 20));
    let parser = compile(&doubling("::= 'a'?"));
    let mut runner = parser.runner().limits(limits);
    assert!(matches!(runner.is_match("aaaa"), Ok(true) | Err(Error::Limit(_))));
    let mut runner = runner.engine(Engine::Packrat);
    assert_eq!((runner.is_match("aaaa"), runner.is_match("aab")), (Ok(true), Ok(false)));
    // Every tree has 2⁶¹ nodes.
    assert!(matches!(runner.parse("aaaa"), Err(Error::Limit(_))));
}

#[test]
fn an_exponential_derivation_is_stopped_even_if_it_makes_no_nodes() {
    // Hidden left recursion puts it on the chart, whose steps are not limited by default.
    let grammar = format!("s ::= '-'? s '!' | r0 'n'\n{}", doubling("::= ''"));
    let parser = Builder::new().nodes(["s"]).build(&grammar).unwrap();
    assert!(parser.is_match("n!"));
    assert_eq!(parser.parse("n!").err(), Some(Error::Limit(Limit::Steps)));
}

#[test]
fn a_chain_of_fifty_thousand_rules() {
    let grammar = load(&chain(50_000, |n, next| format!("r{n} ::= r{next}"), "::= 'a'"));
    let parser = grammar.compile().unwrap();
    assert_eq!(parser.parse("a").unwrap().nodes().len(), 50_001);
    assert_eq!(parser.check("b").unwrap_err().to_string(), "line 1, column 1: expected 'a'");
}

#[test]
fn a_regular_language_with_a_huge_automaton() {
    let sentence = nested("ab", "a", "b", 40);
    let abnf = r#"s = *("a"/"b") "a" 40("a"/"b")"#;
    let antlr = format!("grammar G; s : T ; T : [ab]* 'a' {} ;", "[ab] ".repeat(40));
    for parser in [abnf, &antlr].map(compile) {
        assert!(parser.parse(&sentence).is_ok());
        assert!(!parser.is_match(&format!("{sentence}b")));
    }
}

#[test]
fn a_long_literal_is_named_by_its_start() {
    let text = "a".repeat(30_000);
    let parser = compile(&format!("s <- '{text}'"));
    assert!(parser.is_match(&text));
    let message = parser.check(&text[1..]).unwrap_err().to_string();
    assert_eq!(message, format!("line 1, column 30000: expected '{}'...", &text[..100]));
}

#[test]
fn a_choice_of_thousands_of_keywords() {
    let keywords = Vec::from_iter((0..5000).map(|n| format!("'k{n}'")));
    let parser = compile(&format!("s ::= {}", keywords.join(" | ")));
    assert_eq!(
        ["k0", "k49", "k4999", "k5000"].map(|k| parser.is_match(k)),
        [true, true, true, false]
    );
}

#[test]
fn an_ordered_choice_of_thousands_of_scattered_characters() {
    let words = (0..3000).map(|n| format!("'\\u{{{:X}}}x'", 0x4E00 + 2 * n));
    // The last alternative is tried after the first has failed, across all that lie between.
    let parser = compile(&format!("s <- {} / '\u{4E00}y'", Vec::from_iter(words).join(" / ")));
    let inputs = ["\u{4E00}x", "\u{4E00}y", "\u{6000}x", "\u{4E01}x"];
    assert_eq!(inputs.map(|input| parser.is_match(input)), [true, true, true, false]);
}
