//! Stored programs: old files keep their meaning, and no file is trusted.

mod exercise;
mod format;
mod mutation;
mod random;

use llpeg_vm::{Engine, Error, Program};

/// A file that format version 1 wrote. It must never be written again: that is what it tests.
struct Fixture {
    name: &'static str,
    bytes: Vec<u8>,
    /// Each input, with its tree or the offset of its error.
    cases: Vec<(&'static str, &'static str)>,
}

/// Each paragraph of the list is a file's name, and then its cases, with a tab in each.
fn fixtures() -> impl Iterator<Item = Fixture> {
    include_str!("../fixtures/v1/cases.txt").split("\n\n").map(|paragraph| {
        let (name, cases) = paragraph.split_once('\n').unwrap();
        let path = format!("{}/tests/fixtures/v1/{name}", env!("CARGO_MANIFEST_DIR"));
        let cases = cases.lines().map(|case| case.split_once('\t').unwrap()).collect();
        Fixture { name, bytes: std::fs::read(path).unwrap(), cases }
    })
}

#[test]
fn files_of_version_one_give_the_same_verdicts_and_trees() {
    for Fixture { name, bytes, cases } in fixtures() {
        assert_eq!(bytes[8..12], [1, 0, 0, 0], "{name}");
        let program = Program::from_bytes(&bytes).unwrap();
        for engine in [Engine::Vm, Engine::Packrat] {
            let mut runner = program.runner().engine(engine);
            for &(input, wanted) in &cases {
                let found = match runner.parse(input) {
                    Err(Error::Syntax(error)) => format!("error at {}", error.offset()),
                    result => result.unwrap().sexp().to_string(),
                };
                assert_eq!(found, wanted, "{name} on {engine:?}");
                assert_eq!(runner.is_match(input), Ok(wanted.starts_with('(')), "{name}: {input}");
            }
        }
    }
}
