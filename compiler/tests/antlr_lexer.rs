//! ANTLR's lexer rules.

mod antlr;

use antlr::{compile, tree};
use llpeg::{Builder, Error, Limit, Limits, Parser};

/// A parser that wraps each token `A`, `B` or `C` in a node, and leaves other tokens bare.
fn lexer(rules: &str) -> Parser {
    let parser = "parser grammar P; options { tokenVocab = L; }
        s : (a | b | c | .)* EOF ; a : A ; b : B ; c : C ;";
    compile(Builder::new(), &[parser, &format!("lexer grammar L; {rules}")])
}

/// Each case is an input, and what is inside its root node or else its error.
#[track_caller]
fn check(rules: &str, cases: &[(&str, &str)]) {
    let parser = lexer(rules);
    for &(input, expected) in cases {
        let tree = tree(&parser, input);
        let inside = tree.strip_prefix("(s").and_then(|rest| rest.strip_suffix(')'));
        assert_eq!(inside.map_or(&*tree, str::trim_start), expected, "for {input:?}");
    }
}

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    check(
        "A : 'if' ; B : [a-z]+ ; C : 'else' ; S : ' ' -> skip ;",
        &[("if iffy else i", "(a if) (b iffy) (b else) (b i)"), ("if ?", "error at 3"), ("", "")],
    );
}

#[test]
fn it_backs_up_to_the_last_match() {
    check(
        "A : D+ ('.' D+)? ; B : '..' ; fragment D : [0-9] ;",
        &[
            ("1..2.5..333333333333", "(a 1) (b ..) (a 2.5) (b ..) (a 333333333333)"),
            ("1.", "error at 1"),
        ],
    );
}

#[test]
fn a_non_greedy_loop_ends_at_the_first_way_out() {
    check("A : '<' .*? '>' ; X : . ;", &[("<a>b>", "(a <a>) b >"), ("<a", "< a")]);
    check("A : 'x' .+? ; B : 'y' 'y'?? ; X : . ;", &[("xabyy", "(a xa) b (b y) (b y)")]);
    // It cuts only the later paths of its own rule.
    check("A : '<' .*? '>' ; B : '<' [a>]* '!' ;", &[("<a>a!", "(b <a>a!)")]);
    check("A : '<' ('!>' | .)*? '>' ; X : . ;", &[("<!>>>", "(a <!>>) >")]);
    check("A : '<' (. | '!>')*? '>' ; X : . ;", &[("<!>>>", "(a <!>) > >")]);
    // What follows the loop is cut too, unless it is preferred to accepting.
    check("A : 'a' .*? 'b' 'c'* ; X : . ;", &[("abccb", "(a abcc) b")]);
}

#[test]
fn recursive_rules_nest_to_any_depth() {
    let deep = format!("{}{}", "(".repeat(20_000), ")".repeat(20_000));
    check(
        "A : '(' (A | ~[()])* ')' ; X : . ;",
        &[("(a(b(c(é))))(()", "(a (a(b(c(é))))) ( (a ())"), (&deep, &format!("(a {deep})"))],
    );
    check("A : '/*' (A | .)*? '*/' ; X : . ;", &[("/*/*/*/**/*/*/*/*", "(a /*/*/*/**/*/*/*/) *")]);
}

#[test]
fn a_rule_whose_dfa_is_huge_still_matches() {
    let rules = format!("A : [ab]* 'a' {} ; B : [ab] ;", "[ab] ".repeat(30));
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = String::from_iter((0..20_000).map(|_| if rng.bool() { 'a' } else { 'b' }));
    let token = format!("{noise}a{}", "b".repeat(30));
    check(&rules, &[(&format!("{token}b"), &format!("(a {token}) (b b)"))]);
}

#[test]
fn unclosed_tokens_take_linear_steps() {
    let parser = lexer("A : '/*' .*? '*/' ; B : '/' ; C : '*' ; S : ' ' -> skip ;");
    let input = "/* ".repeat(20_000);
    let mut limits = Limits::default();
    limits.steps = Some(100 * input.len() as u64);
    assert!(parser.runner().limits(limits).is_match(&input).unwrap());
}

#[test]
fn commands() {
    check(
        "channels { NOTES } tokens { C }
        A : 'a' ; X : 'x' -> type(A) ; Y : 'y' -> type(C) ; N : 'n' -> type(2) ;
        M : 'm' -> more ; H : 'h' -> channel(HIDDEN) ; U : 'u' -> channel(NOTES) ;
        B : 'b' -> channel(DEFAULT_TOKEN_CHANNEL) ; E : '$' -> type(EOF) ; S : ' ' -> skip ;",
        &[
            ("xyn", "(a x) (c y) (a n)"),
            ("mmahubm a", "(a mma) (b b) (a a)"),
            ("a$?", "(a a)"),
            ("am?", "error at 1"),
            // ANTLR drops what `more` holds at the end of the input.
            ("am", "(a a)"),
        ],
    );
}

#[test]
fn a_rule_used_by_another_does_not_run_its_commands() {
    check("A : 'a' S ; S : ' ' -> skip ;", &[(" a  ", "(a a )")]);
}

#[test]
fn modes() {
    check(
        "A : [a-z] ; Q : '`' -> pushMode(Text) ; R : '}' -> popMode ; J : '!' -> mode(Text) ;
        mode Text; B : ~[`{]+ ; O : '{' -> pushMode(DEFAULT_MODE) ; E : '`' -> popMode ;",
        &[
            ("x`y{z`w`}v`u", "(a x) ` (b y) { (a z) ` (b w) ` } (b v) ` (a u)"),
            ("!x}", "! (b x})"),
            ("x}", "error at 1"),
        ],
    );
}

#[test]
fn empty_matches_can_change_modes_but_not_go_on_for_ever() {
    let deep = "<".repeat(100) + "a";
    check(
        "A : 'a' ; O : '<' -> skip, pushMode(In) ;
        mode In; B : 'b' ; P : '<' -> skip, pushMode(In) ; Out : -> skip, popMode ;",
        &[("<ba", "(b b) (a a)"), (&deep, "(a a)")],
    );
    check("A : 'a'* ;", &[("aa", "(a aa)"), ("aa?", "error at 2")]);
    check("A : 'a' ; M : -> more, pushMode(DEFAULT_MODE) ;", &[("a?", "error at 1")]);
}

#[test]
fn eof_in_a_lexer_rule() {
    check("A : '#' ~[;]* (';' | EOF) ;", &[("#a;#b", "(a #a;) (a #b)")]);
    check("A : 'x' ; B : 'x' EOF ;", &[("xx", "(a x) (b x)")]);
    check("A : 'x' ; B : EOF ;", &[("x", "(a x)"), ("", "(b )")]);
    check("A : 'x' . ; B : 'y' ~'y' ;", &[("x", "error at 0"), ("y", "error at 0")]);
}

#[test]
fn case_insensitive() {
    check(
        "options { caseInsensitive = true; }
        A : 'été' | [a-c] ; B options { caseInsensitive = false; } : 'x' ; C : ~[d-z] ;",
        &[("ÉtÉBx1", "(a ÉtÉ) (a B) (b x) (c 1)"), ("X", "error at 0")],
    );
    check(
        r"A options { caseInsensitive = true; } : [\p{Lu}] | 'straße' ; B : 'b' ; X : . ;",
        &[("BbSTRAßEq", "(a B) (b b) (a STRAßE) q")],
    );
}

#[test]
fn sets_and_escapes() {
    check(r"A : [a-c-e\]] ; B : [+--] ; X : . ;", &[("b-d],", "(a b) (a -) d (a ]) (b ,)")]);
    check(r"A : ~('a'..'c' | [x] | '\'') ; X : . ;", &[("bx'é", "b x ' (a é)")]);
    check(
        r"A : '\uD83D\uDE00' ; B : [\u{1F601}-\u{1F602}] ; C : [\uD800-\uDFFF] | '\u0041' ;",
        &[("😀😂A", "(a 😀) (b 😂) (c A)")],
    );
}

#[test]
fn unicode_properties() {
    let properties = [
        (r"\p{Lu}", "Ж", "ж"),
        (r"\P{Letter}", "1", "a"),
        (r"\p{Script=Greek}", "λ", "l"),
        (r"\p{general-category=decimal_number}", "٣", "x"),
        (r"\p{ID_Start}", "a", "1"),
        (r"\p{Zl}", "\u{2028}", " "),
        (r"\p{InBasic_Latin}", "~", "é"),
        (r"\p{Block=Latin_1_Supplement}", "é", "e"),
        (r"\p{Grapheme_Cluster_Break=Extend}", "\u{301}", "e"),
        (r"\p{EmojiPresentation=TextDefault}", "#", "😀"),
        (r"\p{EmojiNRK}", "😀", "#"),
        (r"\p{XDigit}\p{Cs}", "f", "g"),
    ];
    for (property, inside, outside) in properties {
        let parser = lexer(&format!("A : [{property}] ;"));
        assert!(parser.is_match(inside) && !parser.is_match(outside), "{property}");
    }
}

#[test]
fn exponentially_many_paths_reach_a_limit() {
    let rule = |n| format!("fragment F{n} : F{0} 'x' | F{0} 'y' ;", n + 1);
    let rules = String::from_iter((0..60).map(rule));
    let parser = lexer(&format!("A : F0 ; {rules} fragment F60 : 'a' ;"));
    let mut limits = Limits::default();
    limits.memory = Some(1 << 20);
    let verdict = parser.runner().limits(limits).is_match("a");
    assert!(matches!(verdict, Err(Error::Limit(Limit::Memory))), "{verdict:?}");
}

#[test]
fn a_long_chain_of_fragments() {
    let rules = (0..20_000).map(|n| format!("fragment F{n} : '<' F{} '>' ;", n + 1));
    let rules = format!("A : F0 ; {} fragment F20000 : 'a' ;", String::from_iter(rules));
    let token = format!("{}a{}", "<".repeat(20_000), ">".repeat(20_000));
    check(&rules, &[(&token, &format!("(a {token})"))]);
}
