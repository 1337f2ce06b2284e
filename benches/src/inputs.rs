//! What the input generators share. Everything is seeded, so each run sees the same inputs.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use fastrand::Rng;

/// Makes one record, line or statement.
pub type Item = fn(&mut Rng) -> String;

const WORDS: &str = "a id to of the and key url name port host user time size path item value \
    count index level cache queue order total buffer status region client server timeout address \
    message payload version priority category threshold timestamp connection description";
const FOREIGN_WORDS: &[&str] = &["café", "größe", "данные", "東京都", "こんにちは", "naïve", "🙂"];

/// Items, until they amount to `length` bytes.
pub fn items(length: usize, item: Item) -> impl Iterator<Item = String> {
    let (mut rng, mut total) = (Rng::with_seed(1), 0);
    std::iter::from_fn(move || {
        (total < length).then(|| item(&mut rng)).inspect(|item| total += item.len())
    })
}

pub fn document(length: usize, item: Item) -> String {
    items(length, item).collect()
}

/// Short samples, each with one character deleted, inserted or replaced. Some stay valid.
pub fn probes(item: Item) -> Vec<String> {
    let mut rng = Rng::with_seed(2);
    let mutant = |_| {
        let mut text: Vec<char> = item(&mut rng).chars().collect();
        let other = if rng.bool() { rng.char(' '..='~') } else { text[rng.usize(..text.len())] };
        let at = rng.usize(..text.len());
        match rng.u8(..3) {
            0 => drop(text.remove(at)),
            1 => text.insert(at, other),
            _ => text[at] = other,
        }
        String::from_iter(text)
    };
    (0..300).map(mutant).collect()
}

pub fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

pub fn word(rng: &mut Rng) -> String {
    static SPLIT: LazyLock<Vec<&str>> = LazyLock::new(|| WORDS.split(' ').collect());
    pick(rng, &SPLIT).to_owned()
}

/// An identifier, such as `cache_size`.
pub fn name(rng: &mut Rng) -> String {
    list(rng, 1..=2, "_", word)
}

/// Words in ASCII.
pub fn phrase(rng: &mut Rng) -> String {
    list(rng, 1..=6, " ", word)
}

/// A longer text, some of it not in ASCII.
pub fn prose(rng: &mut Rng) -> String {
    list(rng, 3..=20, " ", |rng| match rng.u8(..6) {
        0 => pick(rng, FOREIGN_WORDS).to_owned(),
        _ => word(rng),
    })
}

/// One to six digits, each length as likely as another.
pub fn integer(rng: &mut Rng) -> String {
    let bound = 10u32.pow(rng.u32(1..=6));
    rng.u32(..bound).to_string()
}

pub fn decimal(rng: &mut Rng) -> String {
    format!("{}.{:02}", integer(rng), rng.u8(..100))
}

pub fn date(rng: &mut Rng) -> String {
    format!("{}-{:02}-{:02}", rng.u16(1990..2030), rng.u8(1..=12), rng.u8(1..=28))
}

pub fn time(rng: &mut Rng) -> String {
    format!("{:02}:{:02}:{:02}", rng.u8(..24), rng.u8(..60), rng.u8(..60))
}

pub fn list(
    rng: &mut Rng,
    count: RangeInclusive<usize>,
    separator: &str,
    mut item: impl FnMut(&mut Rng) -> String,
) -> String {
    (0..rng.usize(count)).map(|_| item(rng)).collect::<Vec<_>>().join(separator)
}

/// Braces around lines that end in a newline, which are indented.
pub fn block(lines: &str) -> String {
    let indented: String = lines.split_inclusive('\n').flat_map(|line| ["    ", line]).collect();
    format!("{{\n{indented}}}")
}
