//! One input's way from text or tokens to a verdict, a tree or a located error.

use alloc::borrow::Cow;

use crate::arena::{Arena, Stack};
use crate::bytecode::Alphabet;
use crate::input::{INVALID, Subject};
use crate::lexer::Stop;
use crate::program::Purpose;
use crate::run::Goal;
use crate::search::Search;
use crate::trace::Tracer;
use crate::tree::{Builder, NoTree, Output, Source, Spans, Tokens};
use crate::{Cause, Error, Event, Input, Limit, Stats, Tree};

pub(crate) struct Job<'a> {
    search: Search<'a>,
    subject: Subject<'a>,
    source: Source<'a>,
    input: Input<'a>,
    /// Where and why the lexer stopped short of the end.
    unlexed: Option<(usize, Cause)>,
    /// The size of the last tree, as a guess at the next.
    nodes: &'a mut usize,
}

impl<'a> Job<'a> {
    #[inline(always)]
    pub fn new(search: Search<'a>, input: Input<'a>, nodes: &'a mut usize) -> Self {
        let (subject, source) =
            (Subject::Bytes(input.text), Source { text: input.text, tokens: None });
        Job { search, subject, source, input, unlexed: None, nodes }
    }

    #[inline(always)]
    pub fn stats(&self) -> Stats {
        Stats { memory: self.search.context.arena.used(), ..self.search.context.stats }
    }

    /// Turns the input into the symbols that the grammar is over.
    #[inline(always)]
    fn read(&mut self) -> Result<(), Error> {
        let input = &self.input;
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
        let (text, invalid_at) = as_text(self.source.text, self.search.context.arena)?;
        let tokens = self.search.lexing(scanner, text).all();
        self.unlexed = match tokens.stop {
            Some(Stop::Steps) => return Err(Limit::Steps.into()),
            Some(Stop::Memory) => return Err(Limit::Memory.into()),
            Some(Stop::NoToken { offset }) if invalid_at.is_none_or(|at| offset < at) => {
                Some((offset, Cause::NoToken))
            }
            _ => invalid_at.map(|at| (at, Cause::InvalidUtf8)),
        };
        let count = tokens
            .spans
            .partition_point(|&(_, end)| invalid_at.is_none_or(|at| end as usize <= at));
        self.set_tokens(
            &tokens.kinds[..count],
            Spans::Lexed(Cow::Borrowed(&tokens.spans[..count])),
        );
        Ok(())
    }

    /// Runs on the whole input. UTF-8 is validated last, in one wide pass.
    #[inline(always)]
    fn accepts(&mut self, purpose: Purpose, tree: &mut impl Output<'a>) -> Result<bool, Limit> {
        let Some(end) = self.search.find(purpose, self.subject, Goal::Whole, tree)? else {
            return Ok(false);
        };
        self.search.context.farthest = end;
        Ok(self.unlexed.is_none() && (self.input.is_utf8 || self.subject.valid_length() == end))
    }

    #[inline(never)]
    fn recognize(&mut self) -> Result<bool, Error> {
        self.read()?;
        Ok(self.accepts(Purpose::Recognize, &mut NoTree)?)
    }

    #[inline]
    pub fn is_match(&mut self) -> Result<bool, Error> {
        self.search.in_windows(self.input)?.map_or_else(|| self.recognize(), Ok)
    }

    pub fn check(&mut self) -> Result<(), Error> {
        // To locate an error takes all the tokens.
        if self.search.in_windows(self.input)? == Some(true) || self.recognize()? {
            return Ok(());
        }
        Err(self.error(Purpose::Recognize, Goal::Whole))
    }

    pub fn parse(&mut self) -> Result<Tree<'a>, Error> {
        self.read()?;
        let mut tree = self.new_tree()?;
        if !self.accepts(Purpose::Parse, &mut tree)? {
            return Err(self.error(Purpose::Parse, Goal::Whole));
        }
        self.finish_tree(tree)
    }

    pub fn trace(&mut self, observer: &mut dyn FnMut(Event)) -> Result<(), Error> {
        self.read()?;
        let mut tracer = Tracer::new(self.search.context.module, &self.source, observer);
        Ok(self.search.trace(self.subject, &mut tracer)?)
    }

    pub fn match_prefix(&mut self) -> Result<usize, Error> {
        self.read()?;
        self.prefix().map(|end| self.source.end_of(end))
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

    pub fn parse_prefix(&mut self) -> Result<Tree<'a>, Error> {
        self.read()?;
        let mut tree = self.new_tree()?;
        let end = if self.search.context.module.context_free {
            let sentence = self.prefix().map(|end| self.subject.prefix(end))?;
            self.search.renew_steps(sentence);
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

/// `bytes` as text, and the first that is not UTF-8. Such bytes are read as letters, so that the
/// string or comment around one is still lexed, and the error falls on the byte itself.
fn as_text<'a>(bytes: &'a [u8], arena: &'a Arena) -> Result<(&'a str, Option<usize>), Limit> {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return Ok((text, None));
    }
    let (mut mended, mut offset) = (Stack::filled(arena, b'x', bytes.len())?, 0);
    for run in bytes.utf8_chunks() {
        mended[offset..][..run.valid().len()].copy_from_slice(run.valid().as_bytes());
        offset += run.valid().len() + run.invalid().len();
    }
    let text = str::from_utf8(mended.into_slice()).unwrap_or_default();
    Ok((text, Some(Subject::Utf8(bytes).valid_length())))
}
