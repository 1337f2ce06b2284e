//! Relates the positions of a parse to the text that it was of.

use alloc::borrow::Cow;
use core::ops::Range;

/// The text of an input, and its tokens if the grammar is over tokens.
#[derive(Clone, Debug)]
pub(crate) struct Source<'a> {
    pub text: &'a [u8],
    pub tokens: Option<Tokens<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tokens<'a> {
    pub kinds: Cow<'a, [u16]>,
    pub spans: Spans<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Spans<'a> {
    /// From the program's lexer.
    Lexed(Cow<'a, [(u32, u32)]>),
    /// From the host's.
    Given(&'a [Range<usize>]),
    /// There is no text, and spans count tokens.
    Unknown,
}

impl Source<'_> {
    /// Whether the host gave token kinds alone.
    pub fn lacks_text(&self) -> bool {
        self.tokens.as_ref().is_some_and(|tokens| matches!(tokens.spans, Spans::Unknown))
    }

    /// Where the token at `index` is.
    fn token(&self, index: usize) -> Option<Range<usize>> {
        match self.tokens.as_ref().map(|tokens| &tokens.spans) {
            Some(Spans::Lexed(spans)) => {
                spans.get(index).map(|&(start, end)| start as usize..end as usize)
            }
            Some(Spans::Given(spans)) => spans.get(index).cloned(),
            Some(Spans::Unknown) | None => Some(index..index + 1),
        }
    }

    /// The offset of the symbol at `position`.
    pub fn start_of(&self, position: usize) -> usize {
        self.token(position).map_or(self.text.len(), |span| span.start)
    }

    /// The offset after the symbol before `position`.
    pub fn end_of(&self, position: usize) -> usize {
        position.checked_sub(1).and_then(|last| self.token(last)).map_or(0, |span| span.end)
    }

    /// The offsets of the symbols at `positions`. With no symbols, it is just after the last one.
    pub fn span(&self, positions: Range<usize>) -> Range<usize> {
        let end = self.end_of(positions.end);
        if positions.is_empty() { end..end } else { self.start_of(positions.start).min(end)..end }
    }

    /// Keeps `text`, which is the same text, and copies the rest.
    pub fn detach<'t>(self, text: &'t [u8], given: Option<&'t [Range<usize>]>) -> Source<'t> {
        let tokens = self.tokens.map(|Tokens { kinds, spans }| Tokens {
            kinds: Cow::Owned(kinds.into_owned()),
            spans: match spans {
                Spans::Lexed(spans) => Spans::Lexed(Cow::Owned(spans.into_owned())),
                _ => given.map_or(Spans::Unknown, Spans::Given),
            },
        });
        Source { text, tokens }
    }
}
