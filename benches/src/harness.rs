//! Checks that the contestants agree, and times them with criterion.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};

use crate::contestants::{Contestant, Entrant, Verdict};
use crate::results::{Label, Measurement, Results};
use crate::settings::Settings;
use crate::workloads::{Case, Workload};

/// Criterion would take too long over rounds of this length, so they are timed one by one.
const SLOW: Duration = Duration::from_millis(150);
const TIME_FOR_SLOW_ROUNDS: Duration = Duration::from_millis(1500);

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

impl<'s> Harness<'s> {
    pub fn new(settings: &'s Settings) -> Self {
        let (samples, milliseconds) = if settings.smoke { (10, 10) } else { (20, 800) };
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
            let mut trial = None;
            for entrant in &workload.entrants {
                let label = workload.label(case, entrant);
                let id = label.id();
                if !self.admits(&id) {
                    continue;
                }
                let trial = match &mut trial {
                    Some(trial) => trial,
                    None => trial.insert(Trial::new(workload, case).with_context(|| label.row())?),
                };
                self.enter(label, entrant, trial).context(id)?;
            }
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

    fn enter(&mut self, label: Label, entrant: &Entrant, trial: &Trial) -> Result<()> {
        let mut contestant = entrant.start()?;
        let mut last_round = trial.verify(&mut *contestant)?;
        let mut warmed = last_round;
        while warmed < entrant.warm_up && !self.settings.smoke {
            last_round = contestant.run(&trial.inputs, 1)?.elapsed;
            warmed += last_round;
        }

        let bytes = trial.inputs.iter().map(String::len).sum();
        let mut time = |rounds| Ok(contestant.run(&trial.inputs, rounds)?.elapsed);
        let best = if last_round < SLOW {
            self.sample(&label, bytes, time)
        } else {
            let count = (TIME_FOR_SLOW_ROUNDS.div_duration_f64(last_round) as usize).max(2);
            let count = if self.settings.smoke { 0 } else { count };
            let rounds: Result<Vec<_>> = (0..count).map(|_| time(1)).collect();
            let best = rounds?.into_iter().fold(last_round, Duration::min);
            println!("{}\n{:24}best of {}: {best:.2?}\n", label.id(), "", count + 1);
            Some(best.as_secs_f64())
        };
        if let Some(seconds) = best {
            self.record(Measurement { label, bytes, seconds, memory: contestant.memory() });
        }
        Ok(())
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
