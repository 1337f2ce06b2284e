//! Parse trees. Nothing here recurses, so a tree may be as deep as its input is long.

mod build;
mod sexp;
mod source;

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;
use core::ops::Range;

pub(crate) use build::{Builder, Mark, NoTree, Output, Record, Sink};
pub(crate) use source::{Source, Spans, Tokens};

use crate::bytecode::{Module, NameId};

/// The tree of an accepted input, in the grammar's own rules.
#[derive(Clone)]
pub struct Tree<'a> {
    /// In preorder, and never empty.
    pub(crate) records: Cow<'a, [Record]>,
    pub(crate) module: &'a Module,
    pub(crate) source: Source<'a>,
}

/// One match of one rule.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree<'t>,
    index: u32,
}

/// A token, or the text that a node holds between its children.
#[derive(Clone, Copy)]
pub struct Leaf<'t> {
    tree: &'t Tree<'t>,
    start: u32,
    end: u32,
}

/// Is told of a tree's nodes and leaves in the order of the input, as semantic actions need.
pub trait Visitor<'t> {
    /// A node begins.
    fn enter(&mut self, _node: Node<'t>) {}
    /// A node ends.
    fn exit(&mut self, _node: Node<'t>) {}
    /// The node that was entered last holds this.
    fn leaf(&mut self, _leaf: Leaf<'t>) {}
}

impl Tree<'_> {
    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// Every node, each before its children.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        (0..self.records.len() as u32).map(|index| Node { tree: self, index })
    }

    /// Walks the whole tree.
    pub fn visit<'t>(&'t self, visitor: &mut impl Visitor<'t>) {
        self.root().visit(visitor);
    }

    /// The tree on one line: `(rule child child)`, with leaves as JSON strings.
    pub fn sexp(&self) -> impl fmt::Display {
        sexp::Sexp(self)
    }

    fn bytes(&self, span: Range<usize>) -> &[u8] {
        self.source.text.get(span).unwrap_or_default()
    }
}

impl<'t> Node<'t> {
    fn record(self) -> &'t Record {
        &self.tree.records[self.index as usize]
    }

    fn at(self, index: u32) -> Node<'t> {
        Node { index, ..self }
    }

    /// The name of its rule.
    pub fn rule(self) -> &'t str {
        &self.tree.module[NameId(self.record().rule)]
    }

    /// Where it is in the input, in bytes.
    pub fn span(self) -> Range<usize> {
        self.tree.source.span(self.record().start as usize..self.record().end as usize)
    }

    /// All that it matched.
    pub fn bytes(self) -> &'t [u8] {
        self.tree.bytes(self.span())
    }

    /// All that it matched. Where a grammar over bytes matched what is not UTF-8, that is U+FFFD.
    pub fn text(self) -> Cow<'t, str> {
        String::from_utf8_lossy(self.bytes())
    }

    /// The node that holds it, unless it is the root.
    pub fn parent(self) -> Option<Node<'t>> {
        (self.index != 0).then(|| self.at(self.record().parent))
    }

    /// The nodes directly below it, from left to right.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        let inside = move |index| (index < self.record().after).then(|| self.at(index));
        core::iter::successors(inside(self.index + 1), move |child| inside(child.record().after))
    }

    /// All nodes below it, each before its children.
    pub fn descendants(self) -> impl ExactSizeIterator<Item = Node<'t>> + Clone {
        (self.index + 1..self.record().after).map(move |index| self.at(index))
    }

    /// Walks this node and all below it.
    pub fn visit(self, visitor: &mut impl Visitor<'t>) {
        let mut position = self.record().start;
        for node in core::iter::once(self).chain(self.descendants()) {
            self.visit_leaves(&mut position, node.record().start, visitor);
            visitor.enter(node);
            let mut ending = Some(node);
            while let Some(done) = ending.filter(|open| open.record().after == node.index + 1) {
                self.visit_leaves(&mut position, done.record().end, visitor);
                visitor.exit(done);
                ending = done.parent().filter(|_| done.index != self.index);
            }
        }
    }

    fn visit_leaves(self, position: &mut u32, until: u32, visitor: &mut impl Visitor<'t>) {
        while *position < until {
            let end = if self.tree.source.tokens.is_some() { *position + 1 } else { until };
            visitor.leaf(Leaf { tree: self.tree, start: core::mem::replace(position, end), end });
        }
    }
}

impl<'t> Leaf<'t> {
    /// Where it is in the input, in bytes.
    pub fn span(self) -> Range<usize> {
        self.tree.source.span(self.start as usize..self.end as usize)
    }

    /// Its text, as it stands in the input.
    pub fn bytes(self) -> &'t [u8] {
        self.tree.bytes(self.span())
    }

    /// Its text. Where a grammar over bytes matched what is not UTF-8, that is U+FFFD.
    pub fn text(self) -> Cow<'t, str> {
        String::from_utf8_lossy(self.bytes())
    }

    /// Its kind, if it is a token.
    pub fn token(self) -> Option<u16> {
        self.tree.source.tokens.as_ref()?.kinds.get(self.start as usize).copied()
    }

    fn token_name(self) -> Option<&'t str> {
        self.tree.module.token_names().get(usize::from(self.token()?)).map(String::as_str)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.sexp())
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.rule(), self.span())
    }
}

impl fmt::Debug for Leaf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.text(), self.span())
    }
}
