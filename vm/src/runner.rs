//! Runs a program on one input after another.

use alloc::borrow::Cow;

use crate::arena::Arena;
use crate::bytecode::Alphabet;
use crate::input::{INVALID, Subject};
use crate::lexer::{ScanLimits, Stop};
use crate::program::Purpose;
use crate::run::{Context, Goal};
use crate::search::Search;
use crate::trace::Tracer;
use crate::tree::{Builder, NoTree, Output, Source, Spans, Tokens};
use crate::{Cause, Error, Event, Input, Limit, Limits, Program, Stats, Tree};

/// How calls are run. Every engine gives the same verdicts and trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Prediction and backtracking, with no memoisation until a context-free choice needs it.
    #[default]
    Vm,
    /// Remembers the result of every call. That is slower, and needs memory in proportion to the
    /// input, but it parses any PEG in polynomial time.
    Packrat,
}

/// A program with working memory and limits. Each thread needs its own.
///
/// The memory is kept between inputs. Once it has settled, which takes two parses, one that needs
/// no more allocates nothing unless it has an error to describe.
#[derive(Debug)]
pub struct Runner<'p> {
    program: &'p Program,
    arena: Arena,
    limits: Limits,
    engine: Engine,
    stats: Stats,
    /// The size of the last tree, as a guess at the next.
    nodes: usize,
}

/// One input, ready to be searched.
struct Job<'a> {
    search: Search<'a>,
    subject: Subject<'a>,
    source: Source<'a>,
    is_utf8: bool,
    /// Where and why the lexer stopped short of the end.
    unlexed: Option<(usize, Cause)>,
    stats: &'a mut Stats,
    nodes: &'a mut usize,
}

impl<'p> Runner<'p> {
    #[inline]
    pub(crate) fn new(program: &'p Program) -> Self {
        let (arena, limits, engine, stats) = Default::default();
        Runner { program, arena, limits, engine, stats, nodes: 0 }
    }

    /// Sets the bounds on each parse.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Runner { limits, ..self }
    }

    /// Sets the engine.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Runner { engine, ..self }
    }

    /// Whether the whole input is in the language. A rejection is not looked into.
    #[inline]
    pub fn is_match<'i>(&mut self, input: impl Into<Input<'i>>) -> Result<bool, Error> {
        self.with_job(input.into(), Job::is_match)
    }

    /// Succeeds if the whole input is in the language, and otherwise says why it is not.
    pub fn check<'i>(&mut self, input: impl Into<Input<'i>>) -> Result<(), Error> {
        self.with_job(input.into(), Job::check)
    }

    /// The tree of the whole input. It lives in this runner's memory.
    pub fn parse<'a>(&'a mut self, input: impl Into<Input<'a>>) -> Result<Tree<'a>, Error> {
        self.with_job(input.into(), Job::parse)
    }

    /// The length in bytes of the longest prefix that is a sentence. For a PEG, the length of
    /// what its start rule matches.
    pub fn match_prefix<'i>(&mut self, input: impl Into<Input<'i>>) -> Result<usize, Error> {
        self.with_job(input.into(), |job| job.prefix().map(|end| job.source.end_of(end)))
    }

    /// The tree of the prefix that [`Runner::match_prefix`] finds.
    pub fn parse_prefix<'a>(&'a mut self, input: impl Into<Input<'a>>) -> Result<Tree<'a>, Error> {
        self.with_job(input.into(), Job::parse_prefix)
    }

    /// Does what [`Runner::check`] does, and tells `observer` of each step. Rules that were inlined
    /// are not seen, so compile the program without optimisation.
    pub fn trace<'i>(
        &mut self,
        input: impl Into<Input<'i>>,
        observer: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        let input = input.into();
        self.with_job(input, |job| {
            let mut tracer = Tracer::new(job.search.context.module, &job.source, observer);
            Ok(job.search.trace(job.subject, &mut tracer)?)
        })?;
        self.check(input)
    }

    /// What the last input cost.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    #[inline(always)]
    fn with_job<'a, T>(
        &'a mut self,
        input: Input<'a>,
        work: impl FnOnce(&mut Job<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let length = input.kinds.map_or(input.text.len(), <[u16]>::len);
        if length >= u32::MAX as usize {
            return Err(Limit::InputSize.into());
        }
        self.arena.reset(self.limits.memory_for(length));
        let Runner { program, arena, limits, engine, stats, nodes } = self;
        let context = Context {
            module: program.module(),
            arena,
            most_depth: limits.depth.min(u32::MAX as usize - 1) as u32,
            steps_left: limits.steps_for(length),
            farthest: 0,
            stats: Stats::default(),
        };
        let search = Search { program, engine: *engine, limits, context };
        let (subject, source) =
            (Subject::Bytes(input.text), Source { text: input.text, tokens: None });
        let mut job =
            Job { search, subject, source, is_utf8: input.is_utf8, unlexed: None, stats, nodes };
        let result = job.read(input).and_then(|()| work(&mut job));
        *job.stats = Stats { memory: job.search.context.arena.used(), ..job.search.context.stats };
        result
    }
}

impl<'a> Job<'a> {
    #[inline(always)]
    fn read(&mut self, input: Input<'a>) -> Result<(), Error> {
        match (&self.search.context.module.alphabet, input.kinds) {
            (Alphabet::Bytes, None) => {}
            (Alphabet::CodePoints, None) => self.subject = Subject::Utf8(input.text),
            (Alphabet::Tokens(_), None) => self.tokenize()?,
            (Alphabet::Tokens(_), Some(kinds)) => {
                if input.spans.is_some_and(|spans| spans.len() != kinds.len()) {
                    return Err(Error::Unsupported("the input must have one span for each token"));
                }
                self.set_tokens(kinds, input.spans.map_or(Spans::Unknown, Spans::Given));
            }
            (_, Some(_)) => return Err(Error::Unsupported("the grammar reads text, not tokens")),
        }
        Ok(())
    }

    fn set_tokens(&mut self, kinds: &'a [u16], spans: Spans<'a>) {
        self.subject = Subject::Tokens(kinds);
        self.source.tokens = Some(Tokens { kinds: Cow::Borrowed(kinds), spans });
    }

    fn tokenize(&mut self) -> Result<(), Error> {
        let scanner = self
            .search
            .program
            .scanner()
            .ok_or(Error::Unsupported("the grammar reads tokens, and has no lexer"))?;
        let bytes = self.source.text;
        let text = simdutf8::basic::from_utf8(bytes)
            .unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |run| run.valid()));
        let Context { arena, steps_left, .. } = self.search.context;
        let tokens = scanner.tokenize(
            text,
            &arena.bump,
            ScanLimits { steps: steps_left, memory: arena.room() },
        );
        self.unlexed = match tokens.stop {
            Some(Stop::Steps) => return Err(Limit::Steps.into()),
            Some(Stop::Memory) => return Err(Limit::Memory.into()),
            // The token may only be missing its end, so the bad bytes are the likelier cause.
            _ if text.len() < bytes.len() => Some((text.len(), Cause::InvalidUtf8)),
            Some(Stop::NoToken { offset }) => Some((offset, Cause::NoToken)),
            None => None,
        };
        self.set_tokens(tokens.kinds, Spans::Lexed(Cow::Borrowed(tokens.spans)));
        Ok(())
    }

    /// Runs on the whole input. UTF-8 is validated last, in one wide pass.
    #[inline(always)]
    fn accepts(&mut self, purpose: Purpose, tree: &mut impl Output<'a>) -> Result<bool, Limit> {
        let Some(end) = self.search.find(purpose, self.subject, Goal::Whole, tree)? else {
            return Ok(false);
        };
        self.search.context.farthest = end;
        Ok(self.unlexed.is_none() && (self.is_utf8 || self.subject.valid_length() == end))
    }

    #[inline(never)]
    fn is_match(&mut self) -> Result<bool, Error> {
        Ok(self.accepts(Purpose::Recognize, &mut NoTree)?)
    }

    fn check(&mut self) -> Result<(), Error> {
        if self.is_match()? { Ok(()) } else { Err(self.error(Purpose::Recognize, Goal::Whole)) }
    }

    fn parse(&mut self) -> Result<Tree<'a>, Error> {
        let mut tree = self.new_tree()?;
        if !self.accepts(Purpose::Parse, &mut tree)? {
            return Err(self.error(Purpose::Parse, Goal::Whole));
        }
        self.finish_tree(tree)
    }

    /// The position at which the prefix ends.
    fn prefix(&mut self) -> Result<usize, Error> {
        let end = if !self.search.context.module.context_free {
            self.first_match(Purpose::Recognize, &mut NoTree)?
        } else if self.accepts(Purpose::Recognize, &mut NoTree)? {
            Some(self.subject.len())
        } else {
            self.search.longest_sentence(self.subject)?
        };
        end.ok_or_else(|| self.error(Purpose::Recognize, Goal::Prefix))
    }

    /// What a PEG matches. Only that is validated, so a long rest costs nothing.
    fn first_match(
        &mut self,
        purpose: Purpose,
        tree: &mut impl Output<'a>,
    ) -> Result<Option<usize>, Limit> {
        let end = self.search.find(purpose, self.subject, Goal::Prefix, tree)?;
        let seen = end.unwrap_or(0).max(self.search.context.farthest);
        let valid = self.subject.prefix(seen).valid_length();
        if valid == seen {
            return Ok(end);
        }
        *tree = Output::new(self.search.context.arena);
        self.search.find(purpose, self.subject.prefix(valid), Goal::Prefix, tree)
    }

    fn parse_prefix(&mut self) -> Result<Tree<'a>, Error> {
        let mut tree = self.new_tree()?;
        let end = if self.search.context.module.context_free {
            let sentence = self.prefix().map(|end| self.subject.prefix(end))?;
            self.search.find(Purpose::Parse, sentence, Goal::Whole, &mut tree)?
        } else {
            self.first_match(Purpose::Parse, &mut tree)?
        };
        end.ok_or_else(|| self.error(Purpose::Parse, Goal::Prefix))?;
        self.finish_tree(tree)
    }

    fn new_tree(&self) -> Result<Builder<'a>, Error> {
        if !self.search.program.builds_trees() {
            return Err(Error::Unsupported("the program was compiled without trees"));
        }
        let mut tree = Builder::new(self.search.context.arena);
        tree.expect((*self.nodes + *self.nodes / 8).min(self.subject.len().saturating_mul(4)));
        Ok(tree)
    }

    fn finish_tree(&mut self, tree: Builder<'a>) -> Result<Tree<'a>, Error> {
        let records =
            tree.finish()?.ok_or(Error::Unsupported("the program's nodes do not form a tree"))?;
        *self.nodes = records.len();
        Ok(Tree {
            records: Cow::Borrowed(records),
            module: self.search.context.module,
            source: self.source.clone(),
        })
    }

    #[cold]
    fn error(&mut self, tried: Purpose, goal: Goal) -> Error {
        let failure = match self.search.explain(tried, self.subject, goal) {
            Ok(failure) => failure,
            Err(limit) => return limit.into(),
        };
        let position = failure.position;
        let (offset, cause) = match self.unlexed.filter(|_| position == self.subject.len()) {
            Some(unlexed) => unlexed,
            None if self.subject.read(position).0 == INVALID => (position, Cause::InvalidUtf8),
            None => (self.source.start_of(position), Cause::Unexpected),
        };
        Error::Syntax(failure.into_error(
            self.search.context.module,
            self.source.text,
            offset,
            cause,
        ))
    }
}
