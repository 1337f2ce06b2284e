//! Prints a tree on one line.

use core::fmt::{self, Formatter};

use super::{Leaf, Node, Tree, Visitor};

struct Printer<'f, 'o> {
    out: &'f mut Formatter<'o>,
    result: fmt::Result,
}

impl Printer<'_, '_> {
    fn write(&mut self, text: &str) {
        self.result = self.result.and_then(|()| self.out.write_str(text));
    }

    /// As a JSON string, with no more escapes than JSON requires.
    fn write_quoted(&mut self, mut text: &str) {
        self.write(" \"");
        while let Some(index) = text.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..0x20))
        {
            self.write(&text[..index]);
            match text.as_bytes()[index] {
                b'"' => self.write("\\\""),
                b'\\' => self.write("\\\\"),
                b'\n' => self.write("\\n"),
                b'\r' => self.write("\\r"),
                b'\t' => self.write("\\t"),
                0x08 => self.write("\\b"),
                0x0C => self.write("\\f"),
                byte => self.result = self.result.and_then(|()| write!(self.out, "\\u{byte:04x}")),
            }
            text = &text[index + 1..];
        }
        self.write(text);
        self.write("\"");
    }
}

impl<'t> Visitor<'t> for Printer<'_, '_> {
    fn enter(&mut self, node: Node<'t>) {
        self.write(if node.parent().is_some() { " (" } else { "(" });
        self.write(node.rule());
    }

    fn exit(&mut self, _: Node<'t>) {
        self.write(")");
    }

    fn leaf(&mut self, leaf: Leaf<'t>) {
        match leaf.token_name().filter(|_| leaf.tree.source.lacks_text()) {
            Some(name) => self.write_quoted(name),
            None => self.write_quoted(&leaf.text()),
        }
    }
}

pub(super) struct Sexp<'t>(pub &'t Tree<'t>);

impl fmt::Display for Sexp<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut printer = Printer { out, result: Ok(()) };
        self.0.visit(&mut printer);
        printer.result
    }
}
