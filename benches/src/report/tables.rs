//! The tables, in Markdown. One that has no rows is left out.

use super::{figure, goals};
use crate::contestants::{LLPEG, PACKRAT};
use crate::results::{Measurement, Results, Row, Section};

type Table = Vec<Vec<String>>;

const SPEEDS: &str = "MB/s, and in brackets how many times as fast llpeg is. A loss is in bold.";

pub fn all(results: &Results) -> String {
    let speeds = |title, section| render(title, SPEEDS, &speeds(&results.section(section)));
    let grown = [results.section(Section::Engines), results.section(Section::Toml)].concat();
    [
        render(
            "Goals",
            "A ratio over several inputs is their geometric mean.",
            &goals::table(results),
        ),
        speeds("Recognising", Section::Recognising),
        speeds("Building trees", Section::Trees),
        speeds("ANTLR grammars: lexing, parsing and building the tree", Section::Antlr),
        speeds("Whole processes", Section::Processes),
        speeds("Predicates before and after", Section::Predicates),
        speeds("The VM and packrat", Section::Engines),
        render(
            "Growth",
            "Working memory is the peak, without the input. In brackets is the growth from the \
             row above, whose input is a tenth as long.",
            &growth(&grown),
        ),
        render("Compiling", "From the grammar's file to a first verdict.", &compiling(results)),
    ]
    .concat()
}

fn render(title: &str, caption: &str, table: &Table) -> String {
    let [heading, rows @ ..] = &table[..] else { return String::new() };
    if rows.is_empty() {
        return String::new();
    }
    let line = |cells: &Vec<String>| format!("| {} |\n", cells.join(" | "));
    let rule = format!("|---|{}\n", "--:|".repeat(heading.len() - 1));
    let rows: String = rows.iter().map(line).collect();
    format!("### {title}\n\n{caption}\n\n{}{rule}{rows}\n", line(heading))
}

pub(super) fn cells(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.to_owned()).collect()
}

fn speeds(rows: &[Row]) -> Table {
    let mut heading = vec!["Workload"];
    for measurement in rows.iter().flat_map(|row| row.0) {
        if !heading.contains(&measurement.label.contestant) {
            heading.push(measurement.label.contestant);
        }
    }
    let mut table = vec![cells(&heading)];
    for &row in rows {
        let speeds = heading[1..].iter().map(|name| speed(row, name).unwrap_or_default());
        table.push([row.label().row()].into_iter().chain(speeds).collect());
    }
    table
}

fn speed(row: Row, contestant: &str) -> Option<String> {
    let speed = figure(row.get(contestant)?.megabytes_per_second());
    Some(match row.lead_over(contestant).filter(|_| contestant != LLPEG) {
        Some(lead) if lead < 1.0 => format!("**{speed} ({}×)**", figure(lead)),
        Some(lead) => format!("{speed} ({}×)", figure(lead)),
        None => speed,
    })
}

fn growth(rows: &[Row]) -> Table {
    let mut table = vec![cells(&["Workload", "MB/s", "ms", "Memory, kB", "Packrat's memory, kB"])];
    for (index, &row) in rows.iter().enumerate() {
        let Some(llpeg) = row.get(LLPEG) else { continue };
        let tenth = rows[..index].last().filter(|above| is_a_tenth(above, &row));
        let cell = |contestant, value: fn(&Measurement) -> Option<f64>| {
            let Some(now) = row.get(contestant).and_then(value) else { return String::new() };
            match tenth.and_then(|above| value(above.get(contestant)?)).filter(|&it| it > 0.0) {
                Some(before) => format!("{} ({}×)", figure(now), figure(now / before)),
                None => figure(now),
            }
        };
        let kilobytes = |it: &Measurement| Some(it.memory? as f64 / 1e3);
        table.push(vec![
            row.label().row(),
            figure(llpeg.megabytes_per_second()),
            cell(LLPEG, |it| Some(it.seconds * 1e3)),
            cell(LLPEG, kilobytes),
            cell(PACKRAT, kilobytes),
        ]);
    }
    table
}

fn is_a_tenth(small: &Row, large: &Row) -> bool {
    small.label().row().replace("MB", "0MB") == large.label().row()
}

fn compiling(results: &Results) -> Table {
    let mut table = vec![cells(&["Grammar", "ms"])];
    let mut add =
        |title: String, it: &Measurement| table.push(vec![title, figure(it.seconds * 1e3)]);
    for row in results.under("compile/") {
        add(format!("{} in ABNF", row.label().case), &row.0[0]);
    }
    for (notation, prefix) in [("ABNF", "compile-abnf/"), ("ANTLR", "compile-antlr/")] {
        let times = by_time(results, prefix);
        for (rank, it) in [("Median", times.get(times.len() / 2)), ("Slowest", times.last())] {
            if let Some(it) = it {
                add(
                    format!("{rank} of {} {notation} grammars ({})", times.len(), it.label.case),
                    it,
                );
            }
        }
    }
    table
}

/// The fastest comes first.
pub(super) fn by_time<'a>(results: &'a Results, prefix: &str) -> Vec<&'a Measurement> {
    let mut times: Vec<_> = results.under(prefix).into_iter().flat_map(|row| row.0).collect();
    times.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    times
}
