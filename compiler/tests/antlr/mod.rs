//! What the tests of ANTLR grammars share.

use llpeg::{Builder, Error, Parser, Source};

/// Compiles some files, each given as its text and named for its place in the list.
pub fn compile(builder: Builder, texts: &[&str]) -> Parser {
    let source = |(index, text)| Source::new(format!("{index}.g4"), text);
    let grammar = builder.load(texts.iter().enumerate().map(source));
    grammar.and_then(|grammar| grammar.compile()).unwrap_or_else(|error| panic!("{error}"))
}

/// The tree with its leaves unquoted, or `error at` an offset.
pub fn tree(parser: &Parser, input: &str) -> String {
    match parser.parse(input) {
        Ok(tree) => tree.sexp().to_string().replace('"', ""),
        Err(Error::Syntax(error)) => format!("error at {}", error.offset()),
        Err(error) => panic!("{error}"),
    }
}
