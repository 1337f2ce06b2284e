//! The Unicode properties that `\p{...}` can name.

use regex_syntax::hir::{Class, HirKind};
use unicode_blocks::find_unicode_block;

use crate::grammar::SymbolSet;

/// The emoji that are also ordinary text, and those that make up flags.
const REGIONAL_OR_KEYCAP: &str = r"[\p{Regional_Indicator}*#0-9\xA9\xAE\u2122\u3030\u303D]";

/// Names are compared without regard to case, spaces, `-` and `_`.
pub(super) fn property(name: &str) -> Option<SymbolSet> {
    let name = loose(name);
    if !name.chars().all(|part| part.is_ascii_alphanumeric() || "=.".contains(part)) {
        return None;
    }
    let block_name = ["block=", "blk=", "in"].iter().find_map(|prefix| name.strip_prefix(prefix));
    class(&pattern(&name)).or_else(|| block(block_name?))
}

fn loose(name: &str) -> String {
    name.replace([' ', '-', '_'], "").to_ascii_lowercase()
}

/// The property as a regular expression. Some are ANTLR's own, or POSIX's.
fn pattern(name: &str) -> String {
    match name {
        "alnum" => r"[\p{Alphabetic}\p{Nd}]".into(),
        "blank" => r"[\t\p{Zs}]".into(),
        "graph" => r"[^\s\p{Cc}\p{Cn}]".into(),
        "print" => r"[[^\s\p{Cc}\p{Cn}]\p{Zs}]".into(),
        "xdigit" => r"[\p{Nd}\p{Hex_Digit}]".into(),
        "cs" | "surrogate" | "gc=cs" | "generalcategory=surrogate" => r"\P{Any}".into(),
        "emojirk" => REGIONAL_OR_KEYCAP.into(),
        "emojinrk" => format!(r"[\p{{Emoji}}--{REGIONAL_OR_KEYCAP}]"),
        "ep" => r"\p{Extended_Pictographic}".into(),
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]".into(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".into(),
        "emojipresentation=text" => r"\P{Emoji}".into(),
        _ => format!(r"\p{{{name}}}"),
    }
}

fn class(pattern: &str) -> Option<SymbolSet> {
    match regex_syntax::parse(pattern).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
            Some(SymbolSet::from_ranges(ranges))
        }
        // This is how regex-syntax gives a class of one character, and an empty one.
        HirKind::Literal(only) => {
            Some(SymbolSet::single(str::from_utf8(&only.0).ok()?.chars().next()?.into()))
        }
        _ => Some(SymbolSet::default()),
    }
}

fn block(name: &str) -> Option<SymbolSet> {
    let name = match name {
        "ascii" => "basiclatin",
        "latin1" | "latin1sup" => "latin1supplement",
        "greek" => "greekandcoptic",
        "cjk" => "cjkunifiedideographs",
        full => full,
    };
    // Every block starts at a multiple of 16.
    let starts = (0..=char::MAX.into()).step_by(16).filter_map(char::from_u32);
    let blocks = starts.filter_map(|start| {
        find_unicode_block(start).filter(|block| block.start() == u32::from(start))
    });
    let block = blocks.into_iter().find(|block| loose(block.name()) == name)?;
    Some(SymbolSet::range(block.start(), block.end()))
}
