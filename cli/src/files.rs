//! Reading inputs and writing outputs.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::ops::Deref;
use std::path::Path;

use memmap2::Mmap;

use crate::console;
use crate::failure::Failure;

/// The longest input that the VM takes: its offsets have 32 bits.
pub const MAX_INPUT: u64 = u32::MAX as u64;

/// Below this size, copying a file costs less than mapping it.
const MAP_FROM: u64 = 256 << 10;

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What results and messages call an input.
pub fn name(path: &Path) -> Cow<'_, str> {
    if is_standard_stream(path) { "<stdin>".into() } else { path.to_string_lossy() }
}

pub fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if is_standard_stream(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// A whole input.
pub enum Contents {
    Mapped(Mmap),
    Copied(Vec<u8>),
}

impl Contents {
    /// A stream is read no further than it takes to show that it exceeds [`MAX_INPUT`].
    pub fn read(path: &Path) -> io::Result<Contents> {
        if is_standard_stream(path) {
            return Contents::copy(io::stdin(), 0);
        }
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size >= MAP_FROM
            && let Ok(mapping) = map(&file)
        {
            return Ok(Contents::Mapped(mapping));
        }
        Contents::copy(file, size.min(MAP_FROM) as usize)
    }

    fn copy(reader: impl Read, expected: usize) -> io::Result<Contents> {
        let mut bytes = Vec::with_capacity(expected + 1);
        reader.take(MAX_INPUT + 1).read_to_end(&mut bytes)?;
        Ok(Contents::Copied(bytes))
    }
}

#[allow(unsafe_code)]
fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: no other process may change or shorten the file while it is mapped. Only the user
    // can see to that, so the manual says it, and that standard input is never mapped.
    unsafe { Mmap::map(file) }
}

impl Deref for Contents {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Contents::Mapped(mapping) => mapping,
            Contents::Copied(bytes) => bytes,
        }
    }
}

/// Writes a result to the file that `-o` names, or else to standard output.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
    match path.filter(|path| !is_standard_stream(path)) {
        Some(path) => replace(path, bytes).map_err(|error| Failure::cannot("write", path, &error)),
        None => Ok(console::print(bytes)?),
    }
}

/// Whoever opens `path` meanwhile, or after a crash, finds the old contents or the new.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must stay what it is.
        return fs::write(path, bytes);
    }
    // Through a symbolic link, it is the target that is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    draft.write_all(bytes)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

/// Whether both paths lead to one existing file.
pub fn are_same(one: &Path, other: &Path) -> bool {
    matches!((fs::canonicalize(one), fs::canonicalize(other)), (Ok(one), Ok(other)) if one == other)
}
