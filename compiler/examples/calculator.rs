//! A calculator: logos makes the tokens, llpeg parses them, and a visitor computes the value.
//!
//!     cargo run --example calculator -- '2 * (3 + 4)'

use std::error::Error;
use std::ops::Range;
use std::process::ExitCode;

use llpeg::{Builder, GrammarError, Input, Node, Parser, Visitor};
use logos::Logos;

/// Left recursion makes an operator associate to the left, as in a textbook.
const GRAMMAR: &str = "
    sum      ::= add | subtract | product
    add      ::= sum '+' product
    subtract ::= sum '-' product
    product  ::= multiply | divide | factor
    multiply ::= product '*' factor
    divide   ::= product '/' factor
    factor   ::= negate | literal | '(' sum ')'
    negate   ::= '-' factor
    literal  ::= NUMBER
";

/// What the grammar calls each [`Token`], in the same order.
const TOKEN_NAMES: [&str; 7] = ["NUMBER", "+", "-", "*", "/", "(", ")"];

#[derive(Clone, Copy, Logos)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

/// A kind that the grammar does not know is an error like any other, with a place and a message.
const UNKNOWN: u16 = u16::MAX;

fn lex(text: &str) -> (Vec<u16>, Vec<Range<usize>>) {
    let tokens = Token::lexer(text).spanned();
    tokens.map(|(token, span)| (token.map_or(UNKNOWN, |token| token as u16), span)).unzip()
}

/// The values of the nodes that have ended, and that no operator has taken yet.
struct Operands(Vec<f64>);

impl Operands {
    fn pop(&mut self) -> f64 {
        self.0.pop().expect("the grammar gives each operator its operands")
    }

    fn apply(&mut self, operator: fn(f64, f64) -> f64) -> f64 {
        let right = self.pop();
        operator(self.pop(), right)
    }
}

impl Visitor<'_> for Operands {
    fn exit(&mut self, node: Node) {
        let value = match node.rule() {
            "literal" => node.text().parse().expect("the lexer only matches numbers"),
            "negate" => -self.pop(),
            "add" => self.apply(|left, right| left + right),
            "subtract" => self.apply(|left, right| left - right),
            "multiply" => self.apply(|left, right| left * right),
            "divide" => self.apply(|left, right| left / right),
            _ => return,
        };
        self.0.push(value);
    }
}

fn compile() -> Result<Parser, GrammarError> {
    Builder::new().tokens(TOKEN_NAMES).build(GRAMMAR)
}

fn evaluate(parser: &Parser, text: &str) -> Result<f64, llpeg::Error> {
    let (kinds, spans) = lex(text);
    let mut operands = Operands(Vec::new());
    parser.parse(Input::tokens(&kinds).with_text(text, &spans))?.visit(&mut operands);
    Ok(operands.pop())
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let text = Vec::from_iter(std::env::args().skip(1)).join(" ");
    match evaluate(&compile()?, &text) {
        Ok(value) => println!("{value}"),
        Err(error) => {
            eprintln!("{error}");
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}

#[test]
fn operators_have_their_precedence_and_associate_to_the_left() {
    let parser = compile().unwrap();
    let cases =
        [("2 * (3 + 4)", 14.0), ("2 + 3 * 4", 14.0), ("9 - 3 - 2", 4.0), ("-1.5/3/-2", 0.25)];
    for (text, value) in cases {
        assert_eq!(evaluate(&parser, text), Ok(value), "{text}");
    }
}

#[test]
fn errors_are_located_in_the_text() {
    let parser = compile().unwrap();
    let message = |text| evaluate(&parser, text).unwrap_err().to_string();
    assert_eq!(message("1 +  * 2"), "line 1, column 6: expected '(', '-' or NUMBER");
    assert_eq!(message("(1 % 2)"), "line 1, column 4: expected ')', '*', '+', '-' or '/'");
}
