//! `generate`

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

/// Sentences of a grammar that is text, after `match` has accepted each.
fn sentences(sandbox: &Sandbox, grammar: &str, options: &str) -> Vec<String> {
    let run = sandbox.run(&format!("generate {grammar} --json {options}")).exits(0);
    let text = |row: &serde_json::Value| row["text"].as_str().unwrap().to_owned();
    let sentences = Vec::from_iter(run.json().iter().map(text));
    let names = Vec::from_iter((0..sentences.len()).map(|number| number.to_string()));
    for (name, sentence) in names.iter().zip(&sentences) {
        std::fs::write(sandbox.path(name), sentence).unwrap();
    }
    sandbox.run(&format!("match {grammar} --exact {}", names.join(" "))).exits(0);
    sentences
}

#[test]
fn sentences_are_seeded_varied_and_bounded() {
    let sandbox = Sandbox::new();
    for grammar in ["list.ebnf", "crlf.abnf", "Sum.g4"] {
        let generate =
            |seed| sentences(&sandbox, grammar, &format!("-n 50 --max-len 30 --seed {seed}"));
        let first = generate(1);
        assert!(first == generate(1) && first != generate(2));
        assert_eq!(BTreeSet::from_iter(&first).len(), 50, "{first:?}");
        let longest = first.iter().map(String::len).max().unwrap();
        assert!((20..=30).contains(&longest), "{first:?}");
    }
}

#[test]
fn alternatives_are_covered_however_deep_they_lie() {
    let rule = |level| format!("r{level} ::= '{level}.' | '<' r{}\n", level + 1);
    let grammar = String::from_iter((0..40).map(rule)) + "r40 ::= '40.'";
    let sandbox = Sandbox::new().with("deep.ebnf", grammar);
    let expected = (0..=40).map(|level| format!("{}{level}.", "<".repeat(level)));
    let found = sentences(&sandbox, "deep.ebnf", "--count 41");
    assert_eq!(BTreeSet::from_iter(found), BTreeSet::from_iter(expected));
}

#[test]
fn a_peg_gives_only_what_it_accepts() {
    let grammar = "S <- &(A 'c') 'a'+ B !.\nA <- 'a' A? 'b'\nB <- 'b' B? 'c'";
    let sandbox = Sandbox::new().with("abc.peg", grammar);
    for sentence in sentences(&sandbox, "abc.peg", "--count 3") {
        assert_eq!(
            sentence,
            ["a", "b", "c"].map(|letter| letter.repeat(sentence.len() / 3)).concat()
        );
    }
}

#[test]
fn a_literal_in_a_predicate_is_not_left_to_chance() {
    let sandbox = Sandbox::new().with("word.peg", "S <- &'hello' [a-z]+");
    assert!(sentences(&sandbox, "word.peg", "").iter().all(|word| word.starts_with("hello")));
}

#[test]
fn tokens_are_spelt_in_the_lexers_modes() {
    let lexer = "lexer grammar L;
        OPEN : '<' -> pushMode(TAG) ;  TEXT : ~'<'+ ;
        mode TAG;
        CLOSE : '>' -> popMode ;  NAME : [a-z]+ ;  SPACE : ' ' -> skip ;
        QUOTE : '\"' -> more, pushMode(QUOTED) ;
        mode QUOTED;
        STRING : '\"' -> popMode ;  INSIDE : [a-z] -> more ;";
    let parser = "parser grammar P; options { tokenVocab = L; }
        page : TEXT (OPEN NAME NAME STRING CLOSE TEXT?)+ EOF ;";
    let sandbox = Sandbox::new().with("L.g4", lexer).with("P.g4", parser);
    let found = sentences(&sandbox, "P.g4", "--count 30");
    assert!(found.iter().any(|sentence| sentence.matches('<').count() > 2), "{found:?}");
}

#[test]
fn bytes_that_are_not_text_come_as_hex() {
    let sandbox = Sandbox::new().with("raw.abnf", "raw = %xFF %x00\n");
    sandbox
        .run("generate raw.abnf --json -n 2")
        .prints(&"{\"hex\": \"ff00\", \"text\": null}\n".repeat(2));
}

#[test]
fn a_fruitless_search_ends_with_a_reason() {
    let doubling =
        String::from_iter((0..60).map(|level| format!("r{level} ::= r{0} r{0}\n", level + 1)));
    let sandbox = Sandbox::new()
        .with("never.peg", "S <- 'a'* 'a'")
        .with("vast.ebnf", format!("{doubling}r60 ::= 'a'"))
        .with("Hidden.g4", "grammar Hidden; s : IF ; NAME : [a-z]+ ; IF : 'if' ;");
    sandbox.run("generate never.peg").exits(2).says("accepted none that was tried");
    sandbox.run("generate vast.ebnf").exits(2).says("none is under 16 MiB");
    sandbox.run("generate Hidden.g4").exits(2).says("a token that the lexer never gives");
    sandbox.run("generate list.ebnf --max-len 1").exits(2).says("no sentence of at most 1 bytes");
}
