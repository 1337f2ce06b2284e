//! Prints three fields of each line of an access log, with tabs between them.
//!
//!     cargo run --example log_fields < grammars/inputs/log.txt

use std::error::Error;
use std::io::{self, BufRead, BufWriter, Write};

use llpeg::Builder;

const GRAMMAR: &str = r#"
entry   = client SP word SP word SP "[" time "]" SP DQUOTE request DQUOTE SP status SP size
request = 1*ALPHA SP path SP "HTTP/" DIGIT ["." DIGIT]
client  = 1*(ALPHA / DIGIT / "." / ":" / "-")
time    = 1*(ALPHA / DIGIT / "/" / ":") SP ("+" / "-") 4DIGIT
path    = 1*(%x21 / %x23-FF)
status  = 3DIGIT
size    = 1*DIGIT / "-"
word    = 1*%x21-FF
"#;

/// Only these rules make nodes. The others are matched, and cost nothing more.
const FIELDS: [&str; 3] = ["client", "path", "status"];

fn extract(
    log: impl BufRead,
    out: &mut impl Write,
    faults: &mut impl Write,
) -> Result<(), Box<dyn Error>> {
    let parser = Builder::new().nodes(FIELDS).build(GRAMMAR)?;
    // One runner for all lines, so that they share its memory.
    let mut runner = parser.runner();
    for (number, line) in (1..).zip(log.split(b'\n')) {
        let line = line?;
        match runner.parse(line.trim_ascii_end()) {
            Ok(tree) => {
                let fields = Vec::from_iter(tree.root().children().map(|field| field.text()));
                writeln!(out, "{}", fields.join("\t"))?;
            }
            Err(llpeg::Error::Syntax(error)) => {
                writeln!(faults, "line {number} is no entry from column {}", error.column())?;
            }
            Err(error) => return Err(error.into()),
        }
    }
    Ok(out.flush()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    extract(io::stdin().lock(), &mut BufWriter::new(io::stdout().lock()), &mut io::stderr())
}

#[test]
fn each_entry_gives_its_fields_and_other_lines_are_reported() {
    let log = "192.0.2.7 - ada [14/Mar/2025:09:26:53 +0000] \"GET /caf\u{E9} HTTP/1.1\" 200 5120\r\n\
               rotated at midnight .\n\
               2001:db8::5 - - [15/Mar/2025:00:00:07 -0300] \"PUT /a?b=c HTTP/2\" 404 -";
    let (mut out, mut faults) = (Vec::new(), Vec::new());
    extract(log.as_bytes(), &mut out, &mut faults).unwrap();
    assert_eq!(str::from_utf8(&out), Ok("192.0.2.7\t/caf\u{E9}\t200\n2001:db8::5\t/a?b=c\t404\n"));
    assert_eq!(str::from_utf8(&faults), Ok("line 2 is no entry from column 21\n"));
}
