//! Input as it is shown on a terminal: harmless, of known width, and short.

use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The most columns shown before an error, and after it.
const BEFORE: usize = 60;
const AFTER: usize = 30;

/// The line around an offset.
#[derive(Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub line: String,
    /// The columns before the character at the offset, and those that it takes.
    pub indent: usize,
    pub width: usize,
}

impl Excerpt {
    /// Looks only at bytes near `offset`, however long the line is.
    pub fn around(bytes: &[u8], offset: usize) -> Excerpt {
        let offset = character_start(bytes, offset);
        let before = &bytes[offset.saturating_sub(4 * (BEFORE + 2))..offset];
        let before = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let mut before = fit(glyphs(before).into_iter().rev(), BEFORE);
        before.reverse();
        let before = before.concat();

        let after = &bytes[offset..bytes.len().min(offset + 4 * (AFTER + 2))];
        let after = fit(glyphs(rest_of_line(after)), AFTER);
        Excerpt {
            indent: before.width(),
            width: after.first().map_or(1, |glyph| glyph.width().max(1)),
            line: before + &after.concat(),
        }
    }
}

/// The start of `bytes`, in about so many columns.
pub fn preview(bytes: &[u8], columns: usize) -> String {
    fit(glyphs(&bytes[..bytes.len().min(4 * (columns + 2))]), columns).concat()
}

/// All of `bytes`, with escapes for what a terminal would obey or hide, and for `special`.
pub fn escaped(bytes: &[u8], special: &[char]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\t' | '\n' | '\r' | '\0' => text.extend(character.escape_debug()),
                _ if special.contains(&character) => text.extend(['\\', character]),
                _ if is_hidden(character) => text.extend(character.escape_unicode()),
                _ => text.push(character),
            }
        }
        for byte in chunk.invalid() {
            write!(text, "\\x{byte:02X}").expect("a string takes any text");
        }
    }
    text
}

/// Control characters, and those that are invisible or reorder the text around them.
fn is_hidden(character: char) -> bool {
    character.width().is_none()
        || matches!(character, '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{FEFF}')
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2060}'..='\u{206F}')
}

/// A grammar over bytes can stop in the middle of a character.
pub fn character_start(bytes: &[u8], offset: usize) -> usize {
    let covers = |&start: &usize| {
        first_character(&bytes[start..]).is_some_and(|first| start + first.len_utf8() > offset)
    };
    (offset.saturating_sub(3)..offset).find(covers).unwrap_or(offset)
}

/// `None` if `bytes` do not start with UTF-8.
pub fn first_character(bytes: &[u8]) -> Option<char> {
    bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

/// Up to the line's ending. The CR of a CRLF is kept only if it is the place of the error.
fn rest_of_line(bytes: &[u8]) -> &[u8] {
    let Some(end) = memchr::memchr(b'\n', bytes) else { return bytes };
    bytes[..end].strip_suffix(b"\r").filter(|rest| !rest.is_empty()).unwrap_or(&bytes[..end])
}

/// What is shown for each character or stray byte.
fn glyphs(mut bytes: &[u8]) -> Vec<String> {
    let mut glyphs = Vec::new();
    while !bytes.is_empty() {
        let (glyph, rest) = bytes.split_at(first_character(bytes).map_or(1, char::len_utf8));
        glyphs.push(if glyph == b"\t" { "    ".to_owned() } else { escaped(glyph, &[]) });
        bytes = rest;
    }
    glyphs
}

/// The first glyphs that fit, and then an ellipsis if any do not.
fn fit(glyphs: impl IntoIterator<Item = String>, columns: usize) -> Vec<String> {
    let (mut fitted, mut used) = (Vec::new(), 0);
    for glyph in glyphs {
        used += glyph.width().max(1);
        if used > columns {
            fitted.push("...".to_owned());
            break;
        }
        fitted.push(glyph);
    }
    fitted
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excerpt(before: &[u8], after: &[u8]) -> (String, usize, usize) {
        let Excerpt { line, indent, width } =
            Excerpt::around(&[before, after].concat(), before.len());
        (line, indent, width)
    }

    #[test]
    fn the_caret_allows_for_tabs_and_wide_characters() {
        let found = excerpt("first\n\t日本".as_bytes(), "語!\r\nlast".as_bytes());
        assert_eq!(found, ("    日本語!".into(), 8, 2));
    }

    #[test]
    fn what_a_terminal_would_obey_is_escaped() {
        let found = excerpt(b"\x1B[2J\xFF", "\u{202E}".as_bytes());
        assert_eq!(found, (r"\u{1b}[2J\xFF\u{202e}".into(), 13, 8));
    }

    #[test]
    fn a_long_line_is_cut_between_characters() {
        let side = "€".repeat(1000);
        let line = format!("...{}...", "€".repeat(BEFORE + AFTER));
        assert_eq!(excerpt(side.as_bytes(), side.as_bytes()), (line, 3 + BEFORE, 1));
    }

    #[test]
    fn an_offset_inside_a_character_points_at_the_character() {
        assert_eq!(excerpt(b"a\xC3", b"\xA9b"), ("aéb".into(), 1, 1));
    }
}
