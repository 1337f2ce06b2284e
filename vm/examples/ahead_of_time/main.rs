//! Runs a grammar that was compiled ahead of time, so that the compiler is no dependency.
//!
//!     cargo run --example ahead_of_time -- 1h30m
//!
//! After a change to the grammar, compile it again:
//!
//!     llpeg compile duration.abnf --only count,unit -o duration.llpb

use std::error::Error;
use std::sync::LazyLock;

use llpeg_vm::Program;

static DURATION: LazyLock<Program> = LazyLock::new(|| {
    Program::from_bytes(include_bytes!("duration.llpb")).expect("llpeg wrote this file")
});

fn seconds(text: &str) -> Result<f64, Box<dyn Error>> {
    let tree = DURATION.parse(text)?;
    let (mut nodes, mut total) = (tree.root().children(), 0.0);
    while let (Some(count), Some(unit)) = (nodes.next(), nodes.next()) {
        let scale = match unit.bytes() {
            b"h" => 3600.0,
            b"m" => 60.0,
            b"ms" => 0.001,
            _ => 1.0,
        };
        total += scale * count.text().parse::<f64>()?;
    }
    Ok(total)
}

fn main() {
    for text in std::env::args().skip(1) {
        match seconds(&text) {
            Ok(seconds) => println!("{text} is {seconds} seconds"),
            Err(error) => eprintln!("{text}: {error}"),
        }
    }
}

#[test]
fn parts_add_up() {
    assert_eq!(seconds("1h30m").unwrap(), 5400.0);
    assert_eq!(seconds("2m1s250ms").unwrap(), 121.25);
    let error = seconds("1h30").unwrap_err().to_string();
    assert_eq!(error, "line 1, column 5: expected 'h', 'm', 'ms', 's' or DIGIT");
}

#[test]
fn the_program_was_compiled_from_the_grammar_beside_it() {
    assert_eq!(DURATION.sources().next(), Some(("duration.abnf", include_str!("duration.abnf"))));
}
