//! The paper's constructions and the printers, on worked examples.

use std::io::Write;
use std::process::{Command, Stdio};

use llpeg::{Builder, Grammar, GrammarLimits, Method, Parser, Source, Target};

const LL2: &str = "S ::= A | B\nA ::= 'ab' | C\nB ::= 'a' | C 'd'\nC ::= 'c'";
const LL_REGULAR: &str = "S ::= A | B 'd'\nA ::= 'a' A 'b' | 'c'\nB ::= 'a' B 'b' | 'c'";
const PALINDROMES: &str = "S ::= 'a' S 'a' | 'b' S 'b' | ''";

fn load(builder: Builder, name: &str, text: &str) -> Grammar {
    builder.load([Source::new(name, text)]).unwrap()
}

fn ebnf(method: Method, text: &str) -> Grammar {
    load(Builder::new().method(method), "g.ebnf", text)
}

/// The printed PEG without its heading.
fn rules(grammar: &Grammar) -> String {
    let printed = grammar.translate(Target::Peg).unwrap();
    printed.split_once("\n\n").unwrap().1.trim_end().to_owned()
}

fn refusal(grammar: &Grammar) -> String {
    grammar.translate(Target::Peg).unwrap_err().to_string()
}

fn read_back(grammar: &Grammar) -> Parser {
    load(Builder::new(), "g.peg", &grammar.translate(Target::Peg).unwrap()).compile().unwrap()
}

fn pest_verdicts(grammar: &Grammar, inputs: &[&str]) -> Vec<bool> {
    let printed = grammar.translate(Target::Pest).unwrap();
    let rules = pest_meta::parse_and_optimize(&printed).unwrap_or_else(|all| panic!("{}", all[0]));
    let pest = pest_vm::Vm::new(rules.1);
    inputs.iter().map(|input| pest.parse("whole_input", input).is_ok()).collect()
}

/// Runs the printed module. Without Lua and LPeg it checks nothing, and says so.
fn assert_lpeg(grammar: &Grammar, cases: &[(&[u8], bool)]) {
    let probe = Command::new("lua5.4").args(["-e", "require 'lpeg'"]).output();
    if !probe.is_ok_and(|probe| probe.status.success()) {
        return eprintln!("skipped: lua5.4 with LPeg is not installed");
    }
    let module = grammar.translate(Target::Lpeg).unwrap();
    let mut script = format!("local pattern = (function()\n{module}\nend)()\n");
    for (input, verdict) in cases {
        script +=
            &format!("assert((pattern:match \"{}\" ~= nil) == {verdict})\n", input.escape_ascii());
    }
    let mut lua = Command::new("lua5.4").arg("-").stdin(Stdio::piped()).spawn().unwrap();
    lua.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    assert!(lua.wait().unwrap().success(), "{script}");
}

#[test]
fn ll1_moves_the_nullable_alternative_last() {
    let grammar = ebnf(Method::Ll1, "S ::= A 'b'\nA ::= 'c'* | 'a'");
    assert_eq!(rules(&grammar), "S <- A 'b'\nA <- 'a' / 'c'*");
}

#[test]
fn before_guards_every_alternative_but_the_last() {
    let expected =
        "S <- &('ab' / 'c' !.) A / B\nA <- &'ab' 'ab' / C\nB <- &('a' !.) 'a' / C 'd'\nC <- 'c'";
    assert_eq!(rules(&ebnf(Method::Before, LL2)), expected);
}

#[test]
fn after_tests_what_follows_where_the_choice_stands() {
    let expected = "S <- A !. / B\nA <- 'ab' !. / C\nB <- 'a' !. / C 'd'\nC <- 'c'";
    assert_eq!(rules(&ebnf(Method::After, LL2)), expected);
    assert_eq!(
        rules(&ebnf(Method::After, "S ::= ('a' | 'ab') 'cd'")),
        "S <- ('a' &'cd' / 'ab') 'cd'"
    );
}

#[test]
fn the_ladder_writes_only_the_predicates_that_are_needed() {
    let expected = "S <- &('ab' / 'c' !.) A / B\nA <- 'ab' / C\nB <- 'a' / C 'd'\nC <- 'c'";
    assert_eq!(rules(&ebnf(Method::Auto, LL2)), expected);
    assert!(rules(&ebnf(Method::Regular, LL_REGULAR)).starts_with("S <- &([a-c]* !.) A / B 'd'\n"));
}

#[test]
fn wide_classes_do_not_blow_up() {
    let text = "S ::= W W W 'x' | W W W 'y'\nW ::= [#x20-#xD7FF]";
    let expected = "S <- &([ -\\u{D7FF}] [ -\\u{D7FF}] [ -\\u{D7FF}] 'x') W W W 'x' / W W W 'y'";
    assert!(rules(&ebnf(Method::Before, text)).starts_with(expected));
}

#[test]
fn a_grammar_outside_the_class_is_refused() {
    let with_k = |k| load(Builder::new().method(Method::After).lookahead(k), "g.ebnf", LL_REGULAR);
    let mut limits = GrammarLimits::default();
    limits.automaton_states = 10;
    let small = Builder::new().method(Method::Before).limits(limits);
    let refused = [
        ebnf(Method::Ll1, LL2),
        with_k(3),
        with_k(0),
        load(small, "g.ebnf", LL_REGULAR),
        ebnf(Method::Before, "S ::= 'a'* 'a'?"),
        ebnf(Method::Before, "E ::= E '+' 'n' | 'n'"),
        ebnf(Method::RightLinear, LL2),
        ebnf(Method::Regular, "E ::= E '+' 'n' | 'n'"),
        ebnf(Method::Regular, PALINDROMES),
        ebnf(Method::Auto, PALINDROMES),
        ebnf(Method::Auto, "S ::= 'x'? S 'a' | 'b'"),
    ];
    insta::assert_snapshot!(refused.each_ref().map(refusal).join("\n\n"));
}

#[test]
fn right_linear_ends_each_path_with_the_marker() {
    let grammar = ebnf(Method::RightLinear, "S ::= 'a' | 'b' S | 'abc' | ''");
    assert_eq!(rules(&grammar), "S <- 'a' !. / 'b' S / 'abc' !. / !.");
}

#[test]
fn right_linear_cuts_cycles_of_unit_rules() {
    let grammar = ebnf(Method::RightLinear, "A ::= B | 'a'\nB ::= A | 'b' A");
    assert_eq!(rules(&grammar), "A <- B / 'a' !.\nB <- 'b' A");
    assert_eq!(
        grammar.compile().unwrap().parse("ba").unwrap().sexp().to_string(),
        r#"(A (B "b" (A "a")))"#
    );
}

#[test]
fn right_linear_does_not_try_one_state_twice() {
    let grammar = ebnf(Method::RightLinear, "A ::= 'a' A | 'a' B\nB ::= 'a' A | 'a' B | 'b'");
    for parser in [grammar.compile().unwrap(), read_back(&grammar)] {
        let mut limits = llpeg::Limits::default();
        limits.steps = Some(1_000_000);
        let mut runner = parser.runner().limits(limits);
        assert_eq!(runner.is_match(&"a".repeat(100)).ok(), Some(false));
        assert_eq!(runner.is_match(&("a".repeat(100) + "b")).ok(), Some(true));
    }
}

fn with_partition(text: &str, partition: &str) -> Grammar {
    let builder =
        Builder::new().method(Method::Regular).partition(Source::new("p.ebnf", partition));
    load(builder, "g.ebnf", text)
}

#[test]
fn a_partition_separates_what_no_k_does() {
    let partition = "Blocks ::= AEndsInD | AOther | NotA
        AEndsInD ::= 'a' EndsInD     EndsInD ::= 'd' | [^d] EndsInD | 'd' EndsInD
        AOther ::= 'a' | 'a' Other   Other ::= [^d] | [^d] Other | 'd' Other
        NotA ::= '' | [^a] ([^d] | 'd')*";
    let grammar = with_partition("S ::= A | B 'd'\nA ::= 'a' A? 'b'\nB ::= 'a' B? 'b'", partition);
    for parser in [grammar.compile().unwrap(), read_back(&grammar)] {
        let verdicts = ["aabb", "aaabbbd", "aab", "abdd"].map(|input| parser.is_match(input));
        assert_eq!(verdicts, [true, true, false, false]);
    }
}

#[test]
fn a_faulty_partition_is_refused() {
    let partitions = [
        "P ::= A | B\nA ::= 'a' Any\nB ::= [^a] Any\nAny ::= ([^a] | 'a')*",
        "P ::= A | B\nA ::= 'ab' Any\nB ::= Any\nAny ::= ([^a] | 'a')*",
        "P ::= A | B\nA ::= 'a' Any\nB ::= '' | [^a] Any\nAny ::= ([^a] | 'a')*",
        "P ::= A | B\nA ::= 'a' A 'b' | ''\nB ::= 'c'",
    ];
    let refusals = partitions.map(|partition| refusal(&with_partition(LL2, partition)));
    insta::assert_snapshot!(refusals.join("\n\n"));
}

#[test]
fn a_grammar_without_recursion_translates_though_its_automaton_is_huge() {
    let grammar = load(Builder::new(), "g.abnf", "s = *(\"a\"/\"b\") \"a\" 40(\"a\"/\"b\")");
    let (sentence, other) = (format!("bba{}", "b".repeat(40)), "b".repeat(43));
    let parser = read_back(&grammar);
    assert!(parser.is_match(&sentence) && !parser.is_match(&other));
    assert_lpeg(&grammar, &[(sentence.as_bytes(), true), (other.as_bytes(), false)]);
}

#[test]
fn unproven_decisions_are_marked_in_every_target() {
    let grammar = ebnf(Method::Auto, PALINDROMES);
    for (target, comment) in [(Target::Peg, "#"), (Target::Lpeg, "--"), (Target::Pest, "//")] {
        assert!(grammar.translate(target).is_err());
        let printed = grammar.translate_unproven(target).unwrap();
        assert!(printed.contains("NOT PROVEN EQUIVALENT: 1 decision"), "{printed}");
        assert!(
            printed.contains(&format!("{comment} UNPROVEN at g.ebnf:1:7: in `S`")),
            "{printed}"
        );
    }
}

#[test]
fn names_and_literals_are_escaped() {
    let text = r#"end ::= WHITESPACE a-b a_b <two words> PUSHED whole_input
        WHITESPACE ::= "'" | '"' | '\'
        a-b ::= [#x5D#x2D#x5E]
        a_b ::= [#x5E-#x60] | #x0 | #xA
        <two words> ::= 'é😀'
        PUSHED ::= [^a-zé]
        whole_input ::= '--'?"#;
    let grammar = ebnf(Method::Auto, text);
    let inputs = ["']^é😀€", "\\-\0é😀 --", "\"^\né😀😀", "'a^é😀€", "']^é😀é", "'] ^é😀€"];
    let expected = [true, true, true, false, false, false];
    let parser = read_back(&grammar);
    assert_eq!(inputs.map(|input| parser.is_match(input)), expected);
    assert_eq!(pest_verdicts(&grammar, &inputs), expected);
    let mut cases = Vec::from_iter(inputs.map(str::as_bytes).into_iter().zip(expected));
    cases.push((b"']^\xC3\xA9\xF0\x9F\x98\x80\xED\xA0\x80", false));
    assert_lpeg(&grammar, &cases);
    let printed = [Target::Peg, Target::Pest].map(|target| grammar.translate(target).unwrap());
    insta::assert_snapshot!(printed.join("\n"));
}

#[test]
fn bytes_stay_bytes() {
    let grammar = load(Builder::new(), "g.abnf", "s = 1*%x80-FF");
    assert!(read_back(&grammar).is_match(&b"\xFF\x80"[..]));
    assert_lpeg(&grammar, &[(b"\xFF\x80", true), (b"\x80a", false)]);
    let refusal = grammar.translate(Target::Pest).unwrap_err().to_string();
    assert!(refusal.contains("cannot match a byte above 0x7F") && refusal.contains("g.abnf:1:7"));
}

#[test]
fn tokens_are_printed_by_name() {
    let text =
        "grammar G; s : (ID | ID '=' ~(';' | '=')) ';' EOF ; ID : [a-z]+ ; N : [0-9] ; X : '%' ;";
    let grammar = load(Builder::new(), "G.g4", text);
    assert_eq!(rules(&grammar), "s <- (&(ID ';') ID / ID '=' !('=' / ';') .) ';' !.");
    for target in [Target::Lpeg, Target::Pest] {
        assert!(grammar.translate(target).unwrap_err().to_string().contains("reads tokens"));
    }
}

#[test]
fn an_import_is_written_out_with_its_marker() {
    let host = "@import sum from \"sum.ebnf\" until \"+}\"\nsums <- ('{' sum '+}')+";
    let sources =
        [Source::new("host.peg", host), Source::new("sum.ebnf", "sum ::= sum '+' 'n' | 'n'")];
    let grammar = Builder::new().load(sources).unwrap();
    assert_eq!(
        rules(&grammar),
        "sums <- ('{' sum '+}')+\nsum <- sum_1 &'+}'\nsum_1 <- 'n' (&'+n' '+' 'n')*"
    );
    assert_eq!(pest_verdicts(&grammar, &["{n+n+}{n+}", "{n+n}"]), [true, false]);
}

#[test]
fn deep_expressions_read_back() {
    let text = format!("S ::= {}'b'{}", "('c' | 'a' ".repeat(95), ")".repeat(95));
    let (grammar, sentence) = (ebnf(Method::After, &text), "a".repeat(95) + "b");
    assert!(read_back(&grammar).is_match(&sentence));
    assert_lpeg(&grammar, &[(sentence.as_bytes(), true), (b"ab", false)]);
}

#[test]
fn lpeg_takes_many_rules_and_deep_input() {
    let chain = (0..600).map(|n| format!("r{n} ::= 'a' r{} | 'b'\n", n + 1));
    let grammar =
        ebnf(Method::Auto, &(String::from_iter(chain) + "r600 ::= 'c' | N\nN ::= '(' N? ')'"));
    let long = "a".repeat(600) + "c";
    let deep = ["a".repeat(600), "(".repeat(5000), ")".repeat(5000)].concat();
    assert_lpeg(&grammar, &[(long.as_bytes(), true), (deep.as_bytes(), true), (b"ac", false)]);

    let rules = (0..300).map(|n| format!("r{n} ::= 'a' r{n} 'b' | 'c' r{}\n", n + 1));
    let grammar = ebnf(Method::Auto, &(String::from_iter(rules) + "r300 ::= 'd'"));
    assert!(grammar.translate(Target::Lpeg).unwrap_err().to_string().contains("250 rules"));
}
