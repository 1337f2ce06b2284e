//! Checks that the contestants agree, and times them with criterion.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};

use crate::contestants::{Contestant, Entrant, Verdict};
use crate::results::{Label, Measurement, Results};
use crate::settings::Settings;
use crate::workloads::{Case, Workload};

/// Criterion would take too long over rounds of this length, so they are only timed in turns.
const SLOW: Duration = Duration::from_millis(150);
const TURNS: usize = 40;
const TURN: Duration = Duration::from_millis(10);
/// After its second turn, a contestant that has run for this long takes no more.
const TIME_FOR_TURNS: Duration = Duration::from_millis(1500);

pub struct Harness<'s> {
    settings: &'s Settings,
    criterion: Criterion,
    results: Results,
}

/// A case's inputs, with the verdicts of the workload's first entrant, which all must give.
struct Trial<'w> {
    inputs: Vec<String>,
    verdicts: Vec<Verdict>,
    probes: &'w [String],
    probe_verdicts: Vec<Verdict>,
}

/// A contestant that has given the right verdicts, and is warm.
struct Timed {
    contestant: Box<dyn Contestant>,
    best: Measurement,
    time_in_turns: Duration,
}

impl<'s> Harness<'s> {
    pub fn new(settings: &'s Settings) -> Self {
        let (samples, milliseconds) = if settings.smoke { (10, 10) } else { (10, 400) };
        let criterion = Criterion::default()
            .sample_size(samples)
            .warm_up_time(Duration::from_millis(milliseconds / 10))
            .measurement_time(Duration::from_millis(milliseconds))
            .nresamples(1001)
            .configure_from_args();
        Harness { settings, criterion, results: Results::default() }
    }

    pub fn run(&mut self, workload: &Workload) -> Result<()> {
        for case in &workload.cases {
            let entrants = workload.entrants.iter().map(|it| (workload.label(case, it), it));
            let entrants: Vec<_> = entrants.filter(|(label, _)| self.admits(&label.id())).collect();
            let Some((first, _)) = entrants.first() else { continue };
            let trial = Trial::new(workload, case).with_context(|| first.row())?;
            let mut field = Vec::new();
            for (label, entrant) in entrants {
                let id = label.id();
                field.push(self.enter(label, entrant, &trial).context(id)?);
            }
            // A shared machine is slow for seconds at a time. In turns, all meet its quiet spells.
            for turn in 0..if self.settings.smoke { 1 } else { TURNS } {
                for timed in field.iter_mut() {
                    if turn < 2 || timed.time_in_turns < TIME_FOR_TURNS {
                        timed.take_turn(&trial.inputs)?;
                    }
                }
            }
            self.results.0.extend(field.into_iter().map(|timed| timed.best));
        }
        Ok(())
    }

    /// Whether to run a benchmark. Under `--list` it is named instead.
    pub fn admits(&self, id: &str) -> bool {
        let wanted = self.settings.wants(id);
        if wanted && self.settings.listing {
            println!("{id}: benchmark");
        }
        wanted && !self.settings.listing
    }

    fn enter(&mut self, label: Label, entrant: &Entrant, trial: &Trial) -> Result<Timed> {
        let mut contestant = entrant.start()?;
        let mut last_round = trial.verify(&mut *contestant)?;
        let mut warmed = last_round;
        while warmed < entrant.warm_up && !self.settings.smoke {
            last_round = contestant.run(&trial.inputs, 1)?.elapsed;
            warmed += last_round;
        }

        let bytes = trial.inputs.iter().map(String::len).sum();
        let time = |rounds| Ok(contestant.run(&trial.inputs, rounds)?.elapsed);
        let sampled = if last_round < SLOW { self.sample(&label, bytes, time) } else { None };
        let seconds = sampled.unwrap_or(last_round.as_secs_f64());
        let best = Measurement { label, bytes, seconds, memory: contestant.memory() };
        Ok(Timed { contestant, best, time_in_turns: Duration::ZERO })
    }

    /// Seconds per round in the best sample, unless criterion's options leave the benchmark out.
    /// `time` runs the given number of rounds.
    pub fn sample(
        &mut self,
        label: &Label,
        bytes: usize,
        mut time: impl FnMut(u64) -> Result<Duration>,
    ) -> Option<f64> {
        let mut samples = Vec::new();
        let mut group = self.criterion.benchmark_group(&label.workload);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::BytesDecimal(bytes as u64));
        group.bench_function(BenchmarkId::new(&label.case, label.contestant), |bencher| {
            bencher.iter_custom(|rounds| {
                let elapsed = time(rounds).expect("what ran once runs again");
                samples.push(elapsed.as_secs_f64() / rounds as f64);
                elapsed
            });
        });
        samples.into_iter().reduce(f64::min)
    }

    pub fn record(&mut self, measurement: Measurement) {
        self.results.0.push(measurement);
    }

    pub fn finish(self) -> Results {
        self.criterion.final_summary();
        self.results
    }
}

impl Timed {
    fn take_turn(&mut self, inputs: &[String]) -> Result<()> {
        let rounds = (TURN.as_secs_f64() / self.best.seconds).ceil().max(1.0);
        let elapsed = self.contestant.run(inputs, rounds as u64)?.elapsed;
        self.best.seconds = self.best.seconds.min(elapsed.as_secs_f64() / rounds);
        self.time_in_turns += elapsed;
        Ok(())
    }
}

impl<'w> Trial<'w> {
    fn new(workload: &'w Workload, case: &Case) -> Result<Self> {
        let mut referee = workload.entrants[0].start()?;
        let inputs = (case.inputs)()?;
        let verdicts = referee.run(&inputs, 1)?.verdicts;
        for (input, &verdict) in inputs.iter().zip(&verdicts) {
            ensure!((case.expects)(input, verdict), "{verdict:?} is wrong for {:.500}", input);
        }

        let probes = &workload.probes;
        let probe_verdicts = referee.run(probes, 1)?.verdicts;
        let rejects_some = probe_verdicts.iter().any(|verdict| !verdict.is_accepted());
        ensure!(rejects_some, "no probe is rejected, so agreement on them would show little");
        Ok(Trial { inputs, verdicts, probes, probe_verdicts })
    }

    /// Fails unless the contestant gives every verdict. Returns the time of one round.
    fn verify(&self, contestant: &mut dyn Contestant) -> Result<Duration> {
        let mut agree = |inputs: &[String], verdicts: &[Verdict]| {
            let run = contestant.run(inputs, 1)?;
            ensure!(run.verdicts.len() == verdicts.len(), "some inputs got no verdict");
            for ((input, expected), found) in inputs.iter().zip(verdicts).zip(&run.verdicts) {
                ensure!(found == expected, "{found:?}, not {expected:?}, for {:.2000}", input);
            }
            Ok(run.elapsed)
        };
        agree(self.probes, &self.probe_verdicts)?;
        agree(&self.inputs, &self.verdicts)
    }
}
