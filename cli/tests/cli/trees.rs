//! `parse` and its formats.

use insta::assert_snapshot;
use serde_json::json;

use crate::sandbox::Sandbox;

fn parse(arguments: &str, input: &str) -> String {
    Sandbox::new().feed(&format!("parse {arguments}"), input).exits(0).stdout
}

#[test]
fn a_tree_over_characters() {
    assert_snapshot!(parse("list.ebnf", "[12,[]]"), @r#"
    list 0..7
      "["
      item 1..3
        number 1..3 "12"
      ","
      item 4..6
        list 4..6 "[]"
      "]"
    "#);
    assert_snapshot!(parse("list.ebnf --format sexp", "[12,[]]"), @r#"(list "[" (item (number "12")) "," (item (list "[]")) "]")"#);
    assert_snapshot!(parse("list.ebnf --format json", "[1]"), @r#"{"input": "<stdin>", "rule": "list", "start": 0, "end": 3, "children": [{"start": 0, "end": 1, "text": "["}, {"rule": "item", "start": 1, "end": 2, "children": [{"rule": "number", "start": 1, "end": 2, "text": "1", "children": []}]}, {"start": 2, "end": 3, "text": "]"}]}"#);
}

#[test]
fn a_tree_over_tokens() {
    assert_snapshot!(parse("Sum.g4", "a + \"\x1B\""), @r#"
    sum 0..7
      term 0..7
        term 0..1
          NAME "a"
        "+"
        term 4..7
          TEXT "\"\u{1b}\""
    "#);
    assert_snapshot!(parse("Sum.g4 --format json", " a"), @r#"{"input": "<stdin>", "rule": "sum", "start": 1, "end": 2, "children": [{"rule": "term", "start": 1, "end": 2, "children": [{"token": "NAME", "start": 1, "end": 2, "text": "a"}]}]}"#);
}

#[test]
fn only_extracts_fields_from_lines() {
    let arguments = "parse log.abnf --lines --only path,STATUS --format json";
    let run = Sandbox::new().feed(arguments, "GET /a/b 200\nnonsense\nPUT / 404\n").exits(1);
    let fields = |tree: &serde_json::Value| {
        json!([tree["line"], tree["children"][0]["text"], tree["children"][1]["text"]])
    };
    let fields = Vec::from_iter(run.json().iter().map(fields));
    assert_eq!(fields, [json!([1, "/a/b", "200"]), json!([3, "/", "404"])]);
}

#[test]
fn a_field_that_holds_others_still_has_its_text() {
    assert_snapshot!(parse("list.ebnf --only item,number --lines", "[[1],a]"), @r#"
    <stdin>:1:
      list 0..7
        item 1..4 "[1]"
          item 2..3
            number 2..3 "1"
        item 5..6 "a"
    "#);
}

#[test]
fn output_is_linear_in_the_depth() {
    let depth = 100_000;
    let input = format!("{}{}", "[".repeat(depth), "]".repeat(depth));
    for options in ["-f tree", "-f sexp", "-f json", "-f json --only list,item"] {
        let length = parse(&format!("list.ebnf {options}"), &input).len();
        assert!((10 * depth..500 * depth).contains(&length), "{options}: {length}");
    }
}

#[test]
fn prefix_takes_the_start_of_an_input() {
    assert_eq!(parse("list.ebnf --prefix --format sexp", "[] and more"), "(list \"[]\")\n");
    let run = Sandbox::new().feed("match list.ebnf --prefix --json", "[1]]").exits(0);
    assert_eq!(run.json()[0]["length"], 3);
}

#[test]
fn every_way_of_running_gives_the_same_tree() {
    let input = "[1,[ab,[]],c]";
    for options in ["--engine packrat", "--no-optimize", "--method before", "--trace", "--profile"]
    {
        assert_eq!(parse(&format!("list.ebnf {options}"), input), parse("list.ebnf", input));
    }
}
