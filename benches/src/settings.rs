//! What the command line and the environment ask for.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use regex::Regex;
use serde::Deserialize;

pub struct Settings {
    /// Tiny inputs and short samples, to see that everything runs.
    pub smoke: bool,
    /// Whether this is a plain `cargo bench`, with no filter and no option.
    pub complete: bool,
    /// Whether criterion is to name the benchmarks, and run none.
    pub listing: bool,
    pub corpus: Option<PathBuf>,
    pub antlr_jar: Option<PathBuf>,
    filter: Option<Regex>,
}

/// A grammar on disk. The corpus's `index.json` files are lists of these.
#[derive(Clone, Deserialize)]
pub struct GrammarFile {
    pub name: String,
    #[serde(rename = "grammar")]
    pub path: PathBuf,
    pub start: String,
}

impl Settings {
    pub fn from_environment() -> Result<Settings> {
        let arguments: Vec<String> = env::args().skip(1).collect();
        let has = |flag| arguments.iter().any(|argument| argument == flag);
        let filter = arguments.first().filter(|first| !first.starts_with('-'));
        Ok(Settings {
            // Without `--bench`, the caller is `cargo test`.
            smoke: env::var_os("LLPEG_BENCH_SMOKE").is_some() || !has("--bench"),
            complete: arguments == ["--bench"],
            listing: has("--list"),
            corpus: path_in("LLPEG_BENCH_CORPUS")?,
            antlr_jar: path_in("LLPEG_BENCH_ANTLR_JAR")?,
            filter: filter.map(|filter| Regex::new(filter)).transpose()?,
        })
    }

    /// Criterion filters too, but only after a benchmark has been set up, which can take seconds.
    pub fn wants(&self, id: &str) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.is_match(id))
    }

    /// The length of a generated input that is called 1 MB.
    pub fn megabyte(&self) -> usize {
        if self.smoke { 2_000 } else { 1_000_000 }
    }

    /// The corpus's grammars in the folder `abnf` or `antlr`. Without a corpus there are none.
    pub fn grammars(&self, notation: &str) -> Result<Vec<GrammarFile>> {
        let Some(corpus) = &self.corpus else { return Ok(Vec::new()) };
        let folder = corpus.join(notation);
        let index = folder.join("index.json");
        let mut grammars: Vec<GrammarFile> = serde_json::from_str(&read(&index)?)
            .with_context(|| format!("{} is not a list of grammars", index.display()))?;
        for grammar in &mut grammars {
            grammar.path = folder.join(&grammar.name).join(&grammar.path);
        }
        Ok(grammars)
    }

    /// The corpus's ABNF grammar with the name of `ours`, or else `ours`.
    pub fn published(&self, ours: GrammarFile) -> Result<GrammarFile> {
        Ok(self.grammars("abnf")?.into_iter().find(|it| it.name == ours.name).unwrap_or(ours))
    }
}

impl GrammarFile {
    /// A grammar of this repository. Its name is its file's stem.
    pub fn ours(path: &str, start: &str) -> GrammarFile {
        let path = in_repository(path);
        GrammarFile { name: stem(&path), path, start: start.to_owned() }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().expect("a file is in a folder")
    }
}

/// Cargo runs benchmarks in `benches/`, but the user wrote the path at the repository's root.
fn path_in(variable: &str) -> Result<Option<PathBuf>> {
    let resolve = |path: PathBuf| {
        path.canonicalize().with_context(|| format!("{variable} names {}", path.display()))
    };
    env::var_os(variable).map(in_repository).map(resolve).transpose()
}

pub fn in_repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("").join(path)
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The files of a folder that have an extension, in order of name.
pub fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|it| it == extension));
    paths.sort();
    Ok(paths)
}
