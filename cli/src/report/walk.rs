//! A tree as the steps in which it is printed.

use std::io;

use llpeg::{Leaf, Node, Program, Tree, Visitor};

use crate::run::Text;

/// A tree, with all that it takes to print it.
pub struct Parsed<'t> {
    pub tree: &'t Tree<'t>,
    pub text: &'t Text<'t>,
    pub program: &'t Program,
    /// The rules that `--only` names.
    pub only: &'t [String],
}

pub enum Step<'t> {
    /// A node whose content follows, up to its `Close`. Its text is to be shown if `is_field`.
    Open {
        node: Node<'t>,
        is_field: bool,
    },
    Close,
    /// A node that holds nothing but its text.
    Plain(Node<'t>),
    Leaf {
        leaf: Leaf<'t>,
        token: Option<&'t str>,
    },
}

/// Gives `print` each step, until it fails.
///
/// With `--only`, the text between nodes is left out, and each node
/// of those rules is a field, unless it lies in another of its rule. So no text is shown more often
/// than there are such rules, however deep the tree.
pub fn walk<'t>(
    &Parsed { tree, program, only, .. }: &Parsed<'t>,
    print: impl FnMut(Step<'t>) -> io::Result<()>,
) -> io::Result<()> {
    let open = only.iter().map(|rule| (rule.as_str(), 0)).collect();
    let mut walk = Walk { program, print, result: Ok(()), open, undecided: None };
    tree.visit(&mut walk);
    walk.result
}

struct Walk<'t, F> {
    program: &'t Program,
    print: F,
    result: io::Result<()>,
    /// For each rule of `only`, how many of its nodes are open.
    open: Vec<(&'t str, usize)>,
    /// The node entered last, and its text, while it may still turn out to be plain.
    undecided: Option<(Step<'t>, Option<Leaf<'t>>)>,
}

impl<'t, F: FnMut(Step<'t>) -> io::Result<()>> Walk<'t, F> {
    fn print(&mut self, step: Step<'t>) {
        if self.result.is_ok() {
            self.result = (self.print)(step);
        }
    }

    fn print_leaf(&mut self, leaf: Leaf<'t>) {
        let token = leaf.token().and_then(|kind| self.program.token_name(kind));
        self.print(Step::Leaf { leaf, token });
    }

    fn open_undecided(&mut self) {
        if let Some((open, leaf)) = self.undecided.take() {
            self.print(open);
            leaf.into_iter().for_each(|leaf| self.print_leaf(leaf));
        }
    }

    fn open_nodes(&mut self, rule: &str) -> Option<&mut usize> {
        // ABNF's names have no case.
        let entry = self.open.iter_mut().find(|(name, _)| name.eq_ignore_ascii_case(rule));
        entry.map(|(_, count)| count)
    }
}

impl<'t, F: FnMut(Step<'t>) -> io::Result<()>> Visitor<'t> for Walk<'t, F> {
    fn enter(&mut self, node: Node<'t>) {
        self.open_undecided();
        let is_field = self.open_nodes(node.rule()).is_some_and(|count| {
            *count += 1;
            *count == 1
        });
        self.undecided = Some((Step::Open { node, is_field }, None));
    }

    fn exit(&mut self, node: Node<'t>) {
        if let Some(count) = self.open_nodes(node.rule()) {
            *count -= 1;
        }
        let step = if self.undecided.take().is_some() { Step::Plain(node) } else { Step::Close };
        self.print(step);
    }

    fn leaf(&mut self, leaf: Leaf<'t>) {
        match &mut self.undecided {
            _ if !self.open.is_empty() => {}
            Some((_, text @ None)) if leaf.token().is_none() => *text = Some(leaf),
            _ => {
                self.open_undecided();
                self.print_leaf(leaf);
            }
        }
    }
}
