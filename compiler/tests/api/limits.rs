//! Each limit on a parse stops it with an error of its own, and leaves the runner usable.

use llpeg::{Builder, Engine, Error, Input, Limit, Limits, Parser};

use crate::{EXPONENTIAL_PEG, LIST, PALINDROME, compile, nested};

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

#[track_caller]
fn assert_stops(parser: &Parser, limits: Limits, [small, large]: [&str; 2], limit: Limit) {
    assert!(parser.is_match(large));
    for engine in [Engine::Vm, Engine::Packrat] {
        let mut runner = parser.runner().engine(engine).limits(limits);
        assert_eq!(runner.is_match(large), Err(Error::Limit(limit)), "{engine:?}");
        assert_eq!(runner.check(large), Err(Error::Limit(limit)), "{engine:?}");
        assert_eq!(runner.parse(large).err(), Some(Error::Limit(limit)), "{engine:?}");
        assert_eq!(runner.match_prefix(large), Err(Error::Limit(limit)), "{engine:?}");
        assert_eq!(runner.parse(small).unwrap().root().text(), small, "{engine:?}");
    }
}

#[test]
fn depth() {
    let (small, large) = (nested("[", "", "]", 10), nested("[", "", "]", 2000));
    assert_stops(&compile(LIST), limits(|l| l.depth = 100), [&small, &large], Limit::Depth);
}

#[test]
fn steps() {
    let few = limits(|l| l.steps = Some(1000));
    assert_stops(&compile(LIST), few, ["[a]", &nested("[", "", "]", 2000)], Limit::Steps);
    assert_stops(&compile(PALINDROME), few, ["aa", &"a".repeat(200)], Limit::Steps);
    let hidden = compile("s ::= '-'? s '!' | 'n'");
    assert_stops(&hidden, few, ["n!", &nested("", "n", "!", 2000)], Limit::Steps);
}

#[test]
fn memory() {
    let little = limits(|l| l.memory = Some(16 << 10));
    assert_stops(&compile(LIST), little, ["[a]", &nested("[", "", "]", 20_000)], Limit::Memory);
    assert_stops(
        &compile(PALINDROME),
        little,
        ["aa", &nested("ab", "", "ba", 2000)],
        Limit::Memory,
    );
    let tokens = compile("grammar G; s : A* ; A : 'a' ;");
    assert_stops(&tokens, little, ["aa", &"a".repeat(20_000)], Limit::Memory);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn an_input_of_four_gibibytes_is_refused_by_name() {
    // The system maps zeroed pages only when they are touched, and these never are.
    let input = vec![0u8; 1 << 32];
    let error = compile("s = *%x00").check(&input).unwrap_err();
    assert_eq!(error, Error::Limit(Limit::InputSize));
    assert!(error.to_string().contains("4 GiB"), "{error}");
}

#[test]
fn packrat_rescues_an_exponential_peg() {
    let input = nested("(", "n", ")", 40);
    for optimize in [true, false] {
        let parser = Builder::new().optimize(optimize).build(EXPONENTIAL_PEG).unwrap();
        let runner = || parser.runner().limits(limits(|l| l.steps = Some(100_000)));
        assert_eq!(runner().is_match(&input), Err(Error::Limit(Limit::Steps)));

        let mut packrat = runner().engine(Engine::Packrat);
        assert_eq!(packrat.parse(&input).unwrap().nodes().len(), 82);
        assert!(packrat.stats().memo_hits >= 80);
        let Err(Error::Syntax(error)) = packrat.check(&input[..80]) else { panic!("no offset") };
        assert_eq!(error.offset(), 80);
    }
}

#[test]
fn what_a_program_cannot_do_is_an_error() {
    let unsupported = |result| matches!(result, Err(Error::Unsupported(_)));
    let treeless = Builder::new().nodes([""; 0]).build(LIST).unwrap();
    assert!(treeless.is_match("[]") && !treeless.builds_trees());
    assert!(unsupported(treeless.parse("[]").map(drop)));
    assert!(unsupported(treeless.check(Input::tokens(&[0]))));

    let tokens = Builder::new().tokens(["A"]).build("s ::= A+").unwrap();
    assert!(unsupported(tokens.check("A")));
    assert!(unsupported(tokens.check(Input::tokens(&[0]).with_text("A", &[]))));
}
