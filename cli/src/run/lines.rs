//! Cuts a stream into blocks of whole lines, holding no more than a block at a time.

use std::io::{self, Read};
use std::mem;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::files::MAX_INPUT;

/// The most that is read at once. A block is longer only if a line is.
const BLOCK: usize = 128 << 10;

/// How lines end in a stream.
#[derive(Clone, Copy)]
struct Endings {
    /// Set if a byte order mark says that the stream is UTF-16.
    utf16: Option<&'static Encoding>,
    lf: &'static [u8],
    cr: &'static [u8],
}

impl Endings {
    fn of(encoding: &'static Encoding) -> Endings {
        match encoding {
            _ if encoding == UTF_16LE => {
                Endings { utf16: Some(encoding), lf: b"\n\0", cr: b"\r\0" }
            }
            _ if encoding == UTF_16BE => {
                Endings { utf16: Some(encoding), lf: b"\0\n", cr: b"\0\r" }
            }
            _ => Endings { utf16: None, lf: b"\n", cr: b"\r" },
        }
    }

    /// The offset after each line feed, in bytes that start with a whole code unit.
    fn find(self, bytes: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
        memchr::memchr_iter(b'\n', bytes).filter_map(move |found| {
            let unit = found & !(self.lf.len() - 1);
            bytes[unit..].starts_with(self.lf).then_some(unit + self.lf.len())
        })
    }
}

/// Some whole lines.
pub struct Block {
    bytes: Vec<u8>,
    first_line: u64,
    endings: Endings,
    exact: bool,
}

impl Block {
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn utf16(&self) -> Option<&'static Encoding> {
        self.endings.utf16
    }

    /// Each line with its number, and without its ending.
    pub fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let Endings { lf, cr, .. } = self.endings;
        let mut start = 0;
        let lines = self.endings.find(&self.bytes).chain([self.size()]).filter_map(move |end| {
            let line = &self.bytes[mem::replace(&mut start, end)..end];
            match line.strip_suffix(lf) {
                Some(line) => Some(line.strip_suffix(cr).filter(|_| !self.exact).unwrap_or(line)),
                None => (!line.is_empty()).then_some(line),
            }
        });
        (self.first_line..).zip(lines)
    }
}

/// Yields a block as soon as a read brings the end of a line, so a slow pipe is answered promptly.
pub struct Blocks<R> {
    /// `None` once it has ended or failed.
    reader: Option<R>,
    exact: bool,
    /// Known once two bytes or a line feed have come.
    endings: Option<Endings>,
    /// The start of a line whose end has not come.
    pending: Vec<u8>,
    next_line: u64,
}

impl<R: Read> Blocks<R> {
    pub fn new(reader: R, exact: bool) -> Blocks<R> {
        Blocks { reader: Some(reader), exact, endings: None, pending: Vec::new(), next_line: 1 }
    }

    /// Reads until `pending` holds a whole line, and says how many of its bytes make a block.
    fn fill(&mut self, mut reader: R) -> io::Result<usize> {
        // A line above the limit is given out as it is, to be refused, and ends the stream.
        while self.pending.len() as u64 <= MAX_INPUT {
            let searched = self.pending.len() & !1;
            if read_more(&mut reader, &mut self.pending)? == 0 {
                break;
            }
            let Some(endings) = self.endings() else { continue };
            if let Some(end) = endings.find(&self.pending[searched..]).next_back() {
                self.reader = Some(reader);
                return Ok(searched + end);
            }
        }
        Ok(self.pending.len())
    }

    fn endings(&mut self) -> Option<Endings> {
        if self.endings.is_none() && !matches!(self.pending[..], [0xFE | 0xFF]) {
            let mark = Encoding::for_bom(&self.pending).filter(|_| !self.exact);
            self.endings = Some(Endings::of(mark.map_or(UTF_8, |(encoding, _)| encoding)));
        }
        self.endings
    }

    fn split_off(&mut self, length: usize) -> Block {
        let rest = self.pending.split_off(length);
        let bytes = mem::replace(&mut self.pending, rest);
        let (endings, first_line) = (self.endings.unwrap_or(Endings::of(UTF_8)), self.next_line);
        self.next_line += endings.find(&bytes).count() as u64;
        Block { bytes, first_line, endings, exact: self.exact }
    }
}

impl<R: Read> Iterator for Blocks<R> {
    type Item = io::Result<Block>;

    fn next(&mut self) -> Option<io::Result<Block>> {
        let reader = self.reader.take()?;
        Some(self.fill(reader).map(|length| self.split_off(length)))
    }
}

/// Appends what one read gives, and says how much that is.
fn read_more(reader: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    let length = bytes.len();
    bytes.resize(length + BLOCK, 0);
    let count = loop {
        match reader.read(&mut bytes[length..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => break result?,
        }
    };
    bytes.truncate(length + count);
    Ok(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives one byte per read.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn lines(reader: impl Read) -> Vec<(u64, Vec<u8>)> {
        let blocks: Vec<_> = Blocks::new(reader, false).map(Result::unwrap).collect();
        blocks.iter().flat_map(Block::lines).map(|(number, line)| (number, line.into())).collect()
    }

    #[test]
    fn lines_do_not_depend_on_how_the_bytes_arrive() {
        let encodings: [fn(&str) -> Vec<u8>; 3] = [
            |text| text.into(),
            |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for encode in encodings {
            // In UTF-16, the third line has the bytes of a line feed across two characters.
            let file = encode("\u{FEFF}a\r\n\n\u{100}\u{A05}\u{100}\u{10A}\nlast");
            let expected = ["\u{FEFF}a", "", "\u{100}\u{A05}\u{100}\u{10A}", "last"].map(encode);
            let expected: Vec<_> = (1..).zip(expected).collect();
            assert_eq!(lines(&file[..]), expected);
            assert_eq!(lines(Trickle(&file)), expected);
        }
    }
}
