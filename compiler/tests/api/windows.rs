//! A long text over tokens is recognised a window at a time, and parsed whole. Both must agree.

use llpeg::{Error, Limit, Limits, Parser};

use crate::{compile, nested};

/// A statement's kind only shows after its path, which has any length.
const STATEMENTS: &str = r#"grammar G;
    file : statement* EOF ;
    statement : NAME ('.' NAME)* '=' value ';' | NAME ('.' NAME)* '{' statement* '}' ;
    value : NAME | TEXT | '(' value ')' ;
    NAME : [a-zé]+ ;  TEXT : '"' .*? '"' ;  SPACE : ' ' -> skip ;"#;
const STATEMENT: &str = r#"a.é = ("b c"); d { e.f.g = h; } "#;

/// Returns the verdict, and the memory that it took.
#[track_caller]
fn agreed(parser: &Parser, input: &[u8]) -> (bool, usize) {
    let whole = parser.parse(input).map(drop);
    assert_eq!(parser.check(input), whole);
    let mut runner = parser.runner();
    assert_eq!(runner.is_match(input), Ok(whole.is_ok()));
    (whole.is_ok(), runner.stats().memory)
}

#[test]
fn memory_does_not_grow_with_the_text() {
    let parser = compile(STATEMENTS);
    let [short, long] = [3000, 30_000].map(|n| agreed(&parser, STATEMENT.repeat(n).as_bytes()));
    assert_eq!(short, (true, long.1));
    assert!(long.0);
}

#[test]
fn a_window_may_end_at_any_token() {
    let parser = compile(STATEMENTS);
    for shift in 0..20 {
        let input = format!("{} {}", "x{}".repeat(shift), STATEMENT.repeat(2100));
        assert!(agreed(&parser, input.as_bytes()).0);
    }
}

#[test]
fn lookahead_and_nesting_may_outlast_many_windows() {
    let parser = compile(STATEMENTS);
    let path = nested("a.", "a", "", 50_000);
    assert!(agreed(&parser, format!("{path} {{ {path} = b; }}").as_bytes()).0);
    assert!(!agreed(&parser, path.as_bytes()).0);
    assert!(agreed(&parser, nested("a{", "", "}", 50_000).as_bytes()).0);
}

#[test]
fn a_fault_is_found_in_any_window() {
    let (parser, half) = (compile(STATEMENTS), STATEMENT.repeat(1500));
    let half = half.as_bytes();
    for fault in [&b"}"[..], b"a {", b"#", b"\xFF"] {
        for parts in [[fault, half, half], [half, fault, half], [half, half, fault]] {
            assert!(!agreed(&parser, &parts.concat()).0);
        }
    }
}

#[test]
fn a_start_rule_without_eof_must_still_match_it_all() {
    let parser = compile("grammar G; s : 'a'* 'b' ;");
    assert!(agreed(&parser, nested("a", "b", "", 70_000).as_bytes()).0);
    assert!(!agreed(&parser, nested("a", "b", "a", 70_000).as_bytes()).0);
}

#[test]
fn limits_hold_across_windows() {
    let (parser, input) = (compile(STATEMENTS), nested("a{", "", "}", 50_000));
    let limited = |set: fn(&mut Limits)| {
        let mut limits = Limits::default();
        set(&mut limits);
        parser.runner().limits(limits).is_match(&input)
    };
    assert_eq!(limited(|it| it.depth = 40_000), Err(Error::from(Limit::Depth)));
    assert_eq!(limited(|it| it.steps = Some(40_000)), Err(Error::from(Limit::Steps)));
    assert_eq!(limited(|it| it.memory = Some(400_000)), Err(Error::from(Limit::Memory)));
}
