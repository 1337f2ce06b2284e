//! The `llpeg` command.

fn main() {}
