//! The pieces of JSON that several commands print.

use std::fmt::{self, Display};

use crate::run::Origin;

/// A JSON string, in which only `"`, `\` and characters below 0x20 are escaped.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.bytes().any(|byte| matches!(byte, ..0x20 | b'"' | b'\\')) {
            return serde_json::Value::from(self.0).fmt(f);
        }
        f.write_str("\"")?;
        f.write_str(self.0)?;
        f.write_str("\"")
    }
}

/// A JSON array of strings.
pub fn strings(items: impl IntoIterator<Item = impl Display>) -> String {
    let quoted: Vec<_> =
        items.into_iter().map(|item| Quoted(&item.to_string()).to_string()).collect();
    format!("[{}]", quoted.join(", "))
}

/// The members that start each result: `"input"` and, for a line, `"line"`.
pub struct OriginMembers<'a>(pub Origin<'a>);

impl Display for OriginMembers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"input\": {}", Quoted(self.0.name))?;
        self.0.line.map_or(Ok(()), |line| write!(f, ", \"line\": {line}"))
    }
}
