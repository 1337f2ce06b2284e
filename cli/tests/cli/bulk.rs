//! Many lines, many files, and pipes.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::sandbox::Sandbox;

#[test]
fn lines_keep_their_order_and_numbers_on_any_number_of_threads() {
    let is_good = |number: usize| !number.is_multiple_of(9973);
    let line = |number| format!("[{number}{}\n", if is_good(number) { "]" } else { "" });
    let verdict =
        |number| format!("in:{number}: {}\n", if is_good(number) { "ok" } else { "rejected" });
    let sandbox = Sandbox::new().with("in", String::from_iter((1..100_000).map(line)));
    let alone = sandbox.run("match list.ebnf --lines --jobs 1 in").exits(1).says("in:99730:7");
    assert!(alone.stdout == String::from_iter((1..100_000).map(verdict)));
    assert!(alone == sandbox.run("match list.ebnf --lines --jobs 5 in"));
}

#[test]
fn files_keep_their_order() {
    let names: Vec<_> = (0..200).map(|number| number.to_string()).collect();
    // Earlier files take longer.
    let sandbox = names.iter().zip((0..200).rev()).fold(Sandbox::new(), |sandbox, (name, size)| {
        sandbox.with(name, format!("[{}]", "a".repeat(size * 100)))
    });
    let expected = String::from_iter(names.iter().map(|name| format!("{name}: ok\n")));
    sandbox.run(&format!("match list.ebnf -j 4 {}", names.join(" "))).exits(0).prints(&expected);
}

#[test]
fn each_file_has_its_own_line_numbers() {
    let sandbox = Sandbox::new().with("a", "[]\r\n\n").with("empty", "").with("b", "[]\n[1,]");
    let run = sandbox.run("match list.ebnf --lines --json a empty missing b").exits(2);
    let results = run.json();
    let brief = results.iter().map(|result| json!([result["input"], result["line"], result["ok"]]));
    let expected = json!([
        ["a", 1, true],
        ["a", 2, false],
        ["missing", null, false],
        ["b", 1, true],
        ["b", 2, false]
    ]);
    assert_eq!(json!(Vec::from_iter(brief)), expected);
    let error = &results[4]["error"];
    assert_eq!(json!([error["offset"], error["line"], error["column"]]), json!([3, 2, 4]));
    sandbox.feed("match list.ebnf --lines --exact", "[]\r\n").exits(1);
}

#[test]
fn keep_makes_a_filter() {
    let (sandbox, input) = (Sandbox::new(), "[1]\n[\n[a]\n]");
    let run = sandbox.feed("match list.ebnf --lines --keep accepted", input).exits(1);
    assert_eq!(run.prints("[1]\n[a]\n").stderr, "");
    sandbox.feed("match list.ebnf --lines --keep rejected", input).prints("[\n]\n");
}

#[test]
fn a_line_is_answered_before_the_next_one_comes() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("match list.ebnf --lines");
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for number in 1..=3 {
        stdin.write_all(b"[1]\n").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), format!("<stdin>:{number}: ok"));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn lines_stream_in_constant_memory() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("match list.ebnf --lines --quiet --jobs 2");
    let mut stdin = child.stdin.take().unwrap();
    let megabyte = format!("[{}]\n", "a".repeat(1021)).repeat(1024);
    let mut peak_kib_after = |megabytes| {
        (0..megabytes).for_each(|_| stdin.write_all(megabyte.as_bytes()).unwrap());
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim_end_matches("kB").trim().parse::<u64>().unwrap()
    };
    let (early, late) = (peak_kib_after(2), peak_kib_after(16));
    assert!(late < early + 4096, "{early} KiB grew to {late} KiB");
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new()
        .with("lines", "[1]\n".repeat(100_000))
        .with("long", format!("[{}1]", "1,".repeat(100_000)));
    for arguments in [
        "match list.ebnf --lines lines",
        "parse list.ebnf long",
        "parse list.ebnf --format sexp long long",
        "generate list.ebnf --count 1000000",
        "translate list.ebnf",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
}

#[test]
fn a_closed_standard_error_changes_no_status() {
    let sandbox = Sandbox::new().with("bad", "[1,?");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = sandbox.command("match list.ebnf --trace bad").stderr(writer).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new().with("in", "[]");
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = sandbox.command("parse list.ebnf in").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("cannot write the output"));
}
