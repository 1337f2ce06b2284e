//! ANTLR's parser rules, and grammars that are made of several files.

mod antlr;

use std::fs;
use std::path::Path;

use antlr::{compile, tree};
use llpeg::{Builder, Input, Source};

#[track_caller]
fn check_files(texts: &[&str], cases: &[(&str, &str)]) {
    let parser = compile(Builder::new(), texts);
    for &(input, expected) in cases {
        assert_eq!(tree(&parser, input), expected, "for {input:?}");
    }
}

#[track_caller]
fn check(rules: &str, cases: &[(&str, &str)]) {
    check_files(&[&format!("grammar G; {rules}")], cases);
}

#[test]
fn earlier_operators_bind_more_tightly() {
    check(
        "e : e '!' | <assoc=right> e '^' e | '-' e | e '*' e | e '+' e | '(' e ')' | N ; N : [0-9] ;",
        &[
            ("1+2+3", "(e (e (e 1) + (e 2)) + (e 3))"),
            ("1+2*3", "(e (e 1) + (e (e 2) * (e 3)))"),
            ("1^2^3", "(e (e 1) ^ (e (e 2) ^ (e 3)))"),
            ("-1^2*3", "(e (e - (e (e 1) ^ (e 2))) * (e 3))"),
            ("(1+2)!!", "(e (e (e ( (e (e 1) + (e 2)) )) !) !)"),
            ("1+*", "error at 2"),
        ],
    );
}

#[test]
fn a_loose_prefix_operator_takes_all_that_follows() {
    check("e : e '+' e | '~' e | 'x' ;", &[("x+~x+x", "(e (e x) + (e ~ (e (e x) + (e x))))")]);
}

#[test]
fn only_the_last_element_is_an_operand() {
    check(
        "e : e '[' e ']' | e '+' e | <assoc=right> e '?' e ':' e | 'x' ;",
        &[
            ("x[x+x]", "(e (e x) [ (e (e x) + (e x)) ])"),
            ("x?x:x?x:x", "(e (e x) ? (e x) : (e (e x) ? (e x) : (e x)))"),
        ],
    );
    check("e : e '+' (e) | 'x' ;", &[("x+x+x", "(e (e x) + (e (e x) + (e x)))")]);
    check("e : l=e r=e {act();} | 'x' ;", &[("xxx", "(e (e (e x) (e x)) (e x))")]);
}

#[test]
fn a_binary_operator_is_tried_before_a_suffix() {
    check("e : e '!' | e '!' e | e '-' e | '-' e | 'x' ;", &[("x!-x", "(e (e x) ! (e - (e x)))")]);
}

#[test]
fn indirect_left_recursion() {
    check("a : b 'x' | 'y' ; b : a ;", &[("yxx", "(a (b (a (b (a y)) x)) x)")]);
}

#[test]
fn non_greedy_operators() {
    let rules = |operator| format!("s : a{operator} b* EOF ; a : 'x' ; b : 'x' ;");
    check(&rules("*"), &[("xx", "(s (a x) (a x))")]);
    check(&rules("*?"), &[("xx", "(s (b x) (b x))")]);
    check(&rules("+?"), &[("xx", "(s (a x) (b x))")]);
    check(&rules("?"), &[("xx", "(s (a x) (b x))")]);
    check(&rules("??"), &[("xx", "(s (b x) (b x))")]);
}

#[test]
fn wildcards_sets_and_eof() {
    check(
        "s : line* EOF EOF ; line : ~(';' | A | EOF) . (';' | EOF) ; A : 'a' ; B : 'b' ;",
        &[("ba;bb", "(s (line b a ;) (line b b))"), ("ab", "error at 0"), ("b", "error at 1")],
    );
}

#[test]
fn a_literal_is_the_rule_that_spells_it_or_else_a_keyword() {
    let rules = |a| format!("s : (a | 'a')* ; a : A ; {a}");
    check(&rules("A : 'a' ;"), &[("a", "(s (a a))")]);
    check(&rules("A : [a-z] ;"), &[("ab", "(s a (a b))")]);
    check(&rules("A : ('a') ;"), &[("a", "(s a)")]);
    check(&rules("A options { caseInsensitive = true; } : 'a' ;"), &[("aA", "(s a (a A))")]);
    check("options { caseInsensitive = true; } s : 'if' ;", &[("iF", "(s iF)")]);
}

#[test]
fn a_token_without_a_rule_never_matches() {
    check("s : X | 'a' ; fragment X : 'x' ;", &[("a", "(s a)"), ("x", "error at 0")]);
}

#[test]
fn labels_arguments_and_actions_change_nothing() {
    let parser =
        compile(Builder::new().ignore_predicates(true), &[include_str!("antlr/Everything.g4")]);
    assert_eq!(
        tree(&parser, "- a!,,É] #"),
        "(list (item (sum (sum - (sum a)) !)) , (item) , (item (sum É])))"
    );
}

#[test]
fn the_files_may_come_in_any_order() {
    let parser = "parser grammar P; options { tokenVocab = L; } import Q; s : t '+' t ;";
    let (imported, lexer) =
        ("parser grammar Q; t : N ;", "lexer grammar L; PLUS : '+' ; N : [0-9] ;");
    for files in [[parser, lexer, imported], [lexer, imported, parser]] {
        check_files(&files, &[("1+2", "(s (t 1) + (t 2))")]);
    }
}

#[test]
fn the_first_definition_in_a_depth_first_walk_of_imports_counts() {
    let files = [
        "grammar G; import A, other = B; s : a b c ; a : 'g' ; WORD : [a-z] ;",
        "grammar A; import C; a : 'a' ; b : WORD ; b : 'again' ;",
        "grammar B; import G; b : 'B' ; c : 'B' ;",
        "grammar C; options { caseInsensitive = true; } c : '!' ; WORD : [0-9] ; X : 'x' ;",
    ];
    check_files(&files, &[("gx!", "(s (a g) (b x) (c !))"), ("gX!", "error at 1")]);
}

#[test]
fn imported_lexers_add_to_modes() {
    let files = [
        "parser grammar P; options { tokenVocab = L; } s : A B C ;",
        "lexer grammar L; import M; A : 'a' -> mode(In) ; mode In; B : 'b' ;",
        "lexer grammar M; mode In; C : [a-c] ;",
    ];
    check_files(&files, &[("aba", "(s a b a)")]);
}

#[test]
fn files_are_found_beside_one_that_was_read_from_disk() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("antlr-beside");
    let parser = "parser grammar P; options { tokenVocab = L; } s : A ;";
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("P.g4"), parser).unwrap();
    fs::write(folder.join("L.g4"), "lexer grammar L; import M; A : F ;").unwrap();
    fs::write(folder.join("M.g4"), "lexer grammar M; fragment F : 'a' ;").unwrap();

    let grammar = Builder::new().load([Source::read(folder.join("P.g4")).unwrap()]).unwrap();
    let program = grammar.compile().unwrap();
    assert_eq!((tree(&program, "a"), program.sources().count()), ("(s a)".to_owned(), 3));
    let in_memory = Source::new(folder.join("P.g4").to_string_lossy(), parser);
    assert!(Builder::new().load([in_memory]).is_err());
}

#[test]
fn a_token_kind_is_found_by_its_name_or_its_literal() {
    let parser = compile(Builder::new(), &["grammar G; s : N PLUS '-' ; PLUS : '+' ; N : [0-9] ;"]);
    let kinds = ["N", "PLUS", "'-'"].map(|name| parser.token_kind(name).unwrap());
    assert_eq!(parser.token_kind("'+'"), Some(kinds[1]));
    assert!(parser.is_match(Input::tokens(&kinds)));
}

#[test]
fn the_host_can_supply_the_tokens() {
    let builder = Builder::new().tokens(["other", "N", "+", "MINUS"]);
    let parser = compile(builder, &["grammar G; s : N PLUS '-' . ; PLUS : '+' ; MINUS : '-' ;"]);
    assert!(parser.is_match(Input::tokens(&[1, 2, 3, 0])));
    assert!(!parser.is_match(Input::tokens(&[1, 3, 2, 0])));
}
