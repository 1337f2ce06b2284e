//! What loading says about ANTLR grammars that are wrong or doubtful.

use llpeg::{Builder, GrammarLimits, Source};

/// The errors, or else the warnings. There must be some.
fn messages(builder: &Builder, text: &str) -> String {
    let messages = match builder.load([Source::new("G.g4", text)]) {
        Ok(grammar) => {
            Vec::from_iter(grammar.warnings().iter().map(|it| it.render(false))).join("\n")
        }
        Err(error) => error.to_string(),
    };
    assert!(!messages.is_empty(), "nothing was said about {text}");
    messages
}

/// The messages for each of some combined grammars, given without their first line.
fn combined(builder: &Builder, bodies: &[&str]) -> String {
    let all = bodies.iter().map(|body| messages(builder, &format!("grammar G;\n{body}")));
    Vec::from_iter(all).join("\n\n")
}

#[test]
fn syntax() {
    let bodies = [
        "s : 'a'\nt : 'b' ;",
        "s : ('a' | 'b' ;",
        "s : 'a ;",
        "s : \"a\" ;",
        "s : ‘a’ ;",
        "s : 'a' ; /* open",
        "s : 'a' { if (x) { ;",
        "s : A ; A : [a-z ;",
        "s : 'a'",
        "s 'a' ;",
        "s : [a-z] ;",
        "s : A ; A : 'a' | 'b' -> skip ;",
    ];
    insta::assert_snapshot!(combined(&Builder::new(), &bodies));
}

#[test]
fn characters() {
    let bodies = [
        r"s : '' ;",
        r"s : 'a\qb' ;",
        r"s : A ; A : [\u12] ;",
        r"s : A ; A : '\u{110000}' ;",
        r"s : A ; A : [] ;",
        r"s : A ; A : [0-9z-a] ;",
        r"s : A ; A : 'a'..'yz' ;",
        r"s : A ; A : [\p{Klingon}] ;",
        r"s : A ; A : ~'ab' ;",
    ];
    insta::assert_snapshot!(combined(&Builder::new(), &bodies));
}

#[test]
fn names() {
    let bodies = [
        "A : 'a' ;",
        "s : valeu ; value : 'a' ;",
        "s : 'a' ;\ns : 'b' ;",
        "s : A ; A : DIGT ; fragment DIGIT : [0-9] ;",
        "s : A ; A : s ;",
        "s : A ; A : B 'a' | 'a' ; B : 'b'? A ;",
        "s : ~s ;",
        "s : A ; A : 'a' -> skp ;",
        "s : A ; A : 'a' -> pushMode(M) ;",
        "s : A ; A : 'a' -> channel(HIDEN) ;",
        "s : A ; A : 'a' -> type(B) ;",
        "s : s 'a' ;",
    ];
    let start = combined(&Builder::new().start("valeu"), &["value : 'a' ;"]);
    insta::assert_snapshot!(combined(&Builder::new(), &bodies) + "\n\n" + &start);
}

#[test]
fn files() {
    let texts = [
        "s : 'a' ;",
        "lexer grammar G; A : 'a' ;",
        "parser grammar G; options { tokenVocab = GLexer; } s : A ;",
        "grammar G; import Common; s : A ;",
    ];
    let mut all = Vec::from_iter(texts.map(|text| messages(&Builder::new(), text)));
    let parser = Source::new("P.g4", "parser grammar P; options { tokenVocab = L; } s : 'b' ;");
    let lexer = Source::new("L.g4", "lexer grammar L; B : [b] ;");
    all.push(Builder::new().load([parser, lexer]).unwrap_err().to_string());
    insta::assert_snapshot!(all.join("\n\n"));
}

#[test]
fn warnings() {
    let bodies = [
        "@header { import x; }\ns : 'a' { one(); } 'b' { two(); } ;",
        "s : A | B ; A : 'a' ;",
        "e : e '^'<assoc=right> e | 'x' ;",
        "s : 'a' ; t : t 'b' | 'c' ;",
    ];
    insta::assert_snapshot!(combined(&Builder::new(), &bodies));
}

#[test]
fn predicates_and_superclasses() {
    let body = ["options { superClass = Base; }\ns : {p()}? A ;\nA : 'a' {q()}? ;"];
    let ignored = combined(&Builder::new().ignore_predicates(true), &body);
    insta::assert_snapshot!(combined(&Builder::new(), &body) + "\n\n" + &ignored);
}

#[test]
fn limits() {
    let mut limits = GrammarLimits::default();
    (limits.nesting, limits.expansion) = (2, 50);
    let operators = format!("e : {} 'x' ;", "e A | ".repeat(10));
    let bodies = ["s : ((('a'))) ;", "s : ~~~'a' ;", &operators, r"s : A ; A : [\p{L}] ;"];
    insta::assert_snapshot!(combined(&Builder::new().limits(limits), &bodies));
}

#[test]
fn damaged_grammars_get_a_located_error_or_load() {
    let whole = include_str!("antlr/Everything.g4");
    let builder = Builder::new().ignore_predicates(true);
    assert!(builder.load([Source::new("G.g4", whole)]).is_ok());
    for (start, character) in whole.char_indices() {
        let (before, after) = (&whole[..start], &whole[start + character.len_utf8()..]);
        for text in [before.to_owned(), format!("{before}{after}"), format!("{before}é{after}")] {
            if let Err(error) = builder.load([Source::new("G.g4", &text)]) {
                assert!(error.diagnostics()[0].location().is_some(), "{error}");
            }
        }
    }
}
