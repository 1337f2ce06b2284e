//! From a loaded grammar to a program: normal form, translation, lowering.

use llpeg_vm::bytecode::{self, Entry, Module};
use rustc_hash::FxHashSet;

use crate::analysis::nullable::Nullable;
use crate::grammar::{self, Alphabet, Semantics};
use crate::lower::{Assembler, Nodes, Style, lower, reaches_prediction};
use crate::normal::{left_recursive_rules, normalize, remove_left_recursion};
use crate::problem::Problem;
use crate::translate::by_method;
use crate::translate::flatten::flatten;
use crate::translate::ladder::{climb, climb_flattened};
use crate::{Grammar, GrammarError, GrammarLimits, Method, Parser, stored};

impl Grammar {
    /// Translates the grammar to a PEG, and that to a program.
    pub fn compile(&self) -> Result<Parser, GrammarError> {
        let module = self.module().map_err(|problem| self.error(problem))?;
        bytecode::assemble(module).map(Parser::new).map_err(|bytecode::wire::Malformed(fault)| {
            self.error(Problem::new(format!("the grammar cannot be compiled: {fault}")))
        })
    }

    /// The PEG with the grammar's language and rules, by the method chosen.
    pub(crate) fn translation(&self) -> Result<grammar::Grammar, Problem> {
        let limits = &self.options.limits;
        let normal = self.normal()?;
        match (normal.semantics, self.options.method) {
            (Semantics::Peg, _) => {
                Ok(with_imports(normal, |import| Ladder::new(import, limits).structured().clone()))
            }
            (_, Method::Auto) => Ok(Ladder::new(normal, limits).structured().clone()),
            _ => by_method(normal, &self.options, self.partition.as_ref()),
        }
    }

    /// The normal form of the grammar and of its imports.
    fn normal(&self) -> Result<grammar::Grammar, Problem> {
        if self.written.semantics == Semantics::Peg && self.options.method != Method::Auto {
            return Err(Problem::new(
                "a method translates a context-free grammar, and this is a PEG already",
            ));
        }
        let mut normal = normalize(&self.written, &self.options.limits)?;
        for import in &mut normal.imports {
            *import = normalize(import, &self.options.limits)?;
        }
        Ok(normal)
    }

    fn module(&self) -> Result<Module, Problem> {
        let nodes = match self.options.nodes.as_deref() {
            None => Nodes::All,
            Some([]) => Nodes::None,
            Some(rules) => Nodes::Only(rules.iter().map(String::as_str).collect()),
        };
        let style = if self.options.optimize { Style::Fast } else { Style::Procedures };
        let mut module = Module {
            alphabet: match &self.written.alphabet {
                Alphabet::Bytes => bytecode::Alphabet::Bytes,
                Alphabet::CodePoints => bytecode::Alphabet::CodePoints,
                Alphabet::Tokens(names) => bytecode::Alphabet::Tokens(names.to_vec()),
            },
            context_free: self.written.semantics == Semantics::ContextFree,
            lexer: self
                .lexer
                .as_ref()
                .map(|lexer| lexer.compile(&self.options.limits))
                .transpose()?,
            token_aliases: self.lexer.iter().flat_map(|lexer| lexer.other_names.clone()).collect(),
            sources: stored::sources(self),
            settings: stored::settings(&self.options),
            ..Module::default()
        };
        let mut assembler = Assembler::default();
        (module.recognize, module.parse, module.explain) =
            self.entries(&mut assembler, &nodes, style)?;
        assembler.finish(&mut module);
        Ok(module)
    }

    /// Lowers the code that recognises, the code that builds trees, and the code that explains.
    fn entries(
        &self,
        out: &mut Assembler,
        nodes: &Nodes,
        style: Style,
    ) -> Result<(Entry, Option<Entry>, Entry), Problem> {
        let (normal, limits) = (self.normal()?, &self.options.limits);
        let wants_trees = !matches!(nodes, Nodes::None);
        if normal.semantics == Semantics::Peg {
            let peg =
                with_imports(normal, |import| Ladder::new(import, limits).for_trees(nodes).clone());
            let parse = wants_trees.then(|| lower(out, &peg, nodes, style));
            return Ok((
                lower(out, &peg, &Nodes::None, style),
                parse,
                lower(out, &peg, &Nodes::None, Style::Literal),
            ));
        }
        let chosen =
            (self.options.method != Method::Auto).then(|| self.translation()).transpose()?;
        let mut ladder = Ladder::new(normal, limits);
        let flat = (style == Style::Fast).then(|| ladder.flat()).flatten();
        let explain =
            lower(out, flat.as_ref().unwrap_or_else(|| ladder.structured()), &Nodes::None, style);
        let recognize = chosen.as_ref().map_or(explain, |peg| lower(out, peg, &Nodes::None, style));
        let parse = wants_trees.then(|| {
            lower(out, chosen.as_ref().unwrap_or_else(|| ladder.for_trees(nodes)), nodes, style)
        });
        Ok((recognize, parse, explain))
    }
}

fn with_imports(
    mut peg: grammar::Grammar,
    translate: impl FnMut(grammar::Grammar) -> grammar::Grammar,
) -> grammar::Grammar {
    peg.imports = std::mem::take(&mut peg.imports).into_iter().map(translate).collect();
    peg
}

/// The default translations of one context-free grammar, each made when it is first needed.
struct Ladder<'l> {
    normal: grammar::Grammar,
    /// With loops for its left recursion, if it has any and all of it can be removed.
    looped: Option<grammar::Grammar>,
    limits: &'l GrammarLimits,
    translated: Option<grammar::Grammar>,
}

impl<'l> Ladder<'l> {
    fn new(normal: grammar::Grammar, limits: &'l GrammarLimits) -> Self {
        Ladder { looped: remove_left_recursion(&normal, limits), normal, limits, translated: None }
    }

    /// With the grammar's own rules.
    fn structured(&mut self) -> &grammar::Grammar {
        let grammar = self.looped.as_ref().unwrap_or(&self.normal);
        self.translated.get_or_insert_with(|| climb(grammar.clone(), self.limits))
    }

    /// With automata for rules. Token grammars are too recursive for that to pay.
    fn flat(&self) -> Option<grammar::Grammar> {
        let grammar = self.looped.as_ref().unwrap_or(&self.normal);
        let suits = !matches!(grammar.alphabet, Alphabet::Tokens(_))
            && left_recursive_rules(grammar).is_empty();
        Some(climb_flattened(suits.then(|| flatten(grammar, self.limits))??, self.limits))
    }

    /// Loops give the trees of left recursion in another order. That only shows if they are
    /// ambiguous, and then the chart has to run the grammar as it was written.
    fn for_trees(&mut self, nodes: &Nodes) -> &grammar::Grammar {
        if self.looped.is_some() && !matches!(nodes, Nodes::None) && !self.loops_keep_trees(nodes) {
            (self.looped, self.translated) = (None, None);
        }
        self.structured()
    }

    fn loops_keep_trees(&mut self, nodes: &Nodes) -> bool {
        let cycles = Nullable::somewhere(&self.normal).left_calls(&self.normal).cycles();
        let name = |rule: &grammar::RuleId| self.normal[*rule].name.clone();
        // A fold needs the node of the rule that it climbs to.
        let wanted_alike = cycles.iter().all(|rules| {
            rules.iter().all(|rule| nodes.contains(&name(rule)) == nodes.contains(&name(&rules[0])))
        });
        let names: FxHashSet<_> = cycles.iter().flatten().map(name).collect();
        let peg = self.structured();
        let loops = peg.ids().filter(|&rule| names.contains(&peg[rule].name));
        wanted_alike
            && !reaches_prediction(peg, loops, |prediction| {
                prediction.by_priority || !prediction.lookahead.is_decisive()
            })
    }
}
