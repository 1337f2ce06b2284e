//! Loads the data as a stored program, with its checksum repaired, and runs it.
//!
//! Any `.llpb` file is a seed. The inputs are the program's own settings and the start of its
//! sources: the VM reads neither, so the fuzzer is free to change them.

#![no_main]

#[path = "../../vm/tests/stored/exercise.rs"]
mod exercise;

use llpeg_vm::Program;

const LONGEST_INPUT: usize = 100;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = data.to_vec();
    exercise::repair_checksum(&mut file);
    let Ok(program) = Program::from_bytes(&file) else { return };
    let texts = program.settings().take(1).chain(program.sources().take(1));
    // The checksum stands for input that is not UTF-8.
    for text in texts.map(|(_, text)| text.as_bytes()).chain([&file[file.len() - 4..], b""]) {
        exercise::exercise(&program, &text[..text.len().min(LONGEST_INPUT)]);
    }
});
