//! However a grammar is damaged, loading gives a grammar or an error that can be printed.

use llpeg::{Builder, Diagnostic, Source};

const SEEDS: [(&str, &str); 7] = [
    (
        "g.ebnf",
        "[1] a ::= (b - 'x' - [a-c]*)* [^#x0-#x1F\"]? /* c */ [ vc: d ]\n[2] b ::= [a-z]+ | #xE9 | ''",
    ),
    (
        "g.ebnf",
        "(* (* c *) *) a b = [c], {'x' | \"y\"}-, 2 * c;\nc = 'a'..'z' | (/ 'é' /). d = ? e ?;",
    ),
    ("g.bnf", "<a b> ::= <a b> + <c> | ε\n; note\n<c> ::= 0 | ( <a b> )"),
    ("g.txt", "E → TE'\nE' -> +TE' | λ\nT → id\nT → (E)"),
    (
        "g.abnf",
        "a = 1*2b [%x41-5A] 0<c>\nX [Page 1]\n\x0C\nRFC 1 T\nb = %s\"x\" / %d13.10 ; c\nb =/ DIGIT",
    ),
    ("g.peg", "# @terminals bytes\na <- &b (!'\\x41' [^\\]a-z\\101])* / \"\\u{E9}\"? !.\nb <- .+"),
    ("g.peg", "@import b from \"b.ebnf\" start c until \"}é\"\na <- '{' b '}é'"),
];

const PIECES: [&str; 32] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "'",
    "\"",
    "\\",
    "-",
    "^",
    "*",
    "?",
    "|",
    "/",
    "#x",
    "%x",
    "=",
    "::=",
    "->",
    "\n",
    " ",
    "\u{A0}",
    "’",
    "é",
    "😀",
    "\0",
    "0",
    "D800",
    "99999999999",
];

fn mutate(text: &str, random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..5));
        let replacement = match random.u8(..4) {
            0 => Vec::new(),
            1 => bytes[start..end].repeat(2),
            _ => PIECES[random.usize(..PIECES.len())].into(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

fn check_printable(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let rendered = diagnostic.render(false);
        assert!(!rendered.contains(|c: char| c.is_control() && c != '\n'), "{rendered:?}");
    }
}

#[test]
fn no_reader_panics() {
    let mut random = fastrand::Rng::with_seed(1);
    for (name, seed) in SEEDS {
        let load = |name, bytes: &[u8]| {
            let imported = seed.starts_with('@').then(|| Source::new("b.ebnf", "c ::= [a-é]*"));
            Builder::new().load(std::iter::once(Source::from_bytes(name, bytes)).chain(imported))
        };
        load(name, seed.as_bytes()).unwrap();
        let mut refused = 0;
        for round in 0..1000 {
            match load(if round % 4 == 0 { "g" } else { name }, &mutate(seed, &mut random)) {
                Ok(grammar) => check_printable(grammar.warnings()),
                Err(error) => {
                    check_printable(error.diagnostics());
                    refused += 1;
                }
            }
        }
        assert!((50..990).contains(&refused), "{refused} mutants of {seed:?} were refused");
    }
}
