//! A peer in another language: a child process that holds the inputs in memory and times itself.
//!
//! A request is a line with the number of rounds, a line with the number of inputs, and for each
//! input a line with its length and then its bytes. The reply is one line: nanoseconds, and for
//! each input its number of nodes, or -1 if it is rejected.

use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};

use super::{Contestant, Run, Verdict};

pub struct Driver {
    child: Child,
    requests: BufWriter<ChildStdin>,
    replies: BufReader<ChildStdout>,
}

impl Driver {
    pub fn spawn(command: &mut Command) -> Result<Driver> {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.with_context(|| format!("cannot run {command:?}"))?;
        let requests = BufWriter::new(child.stdin.take().expect("it is piped"));
        let replies = BufReader::new(child.stdout.take().expect("it is piped"));
        Ok(Driver { child, requests, replies })
    }
}

impl Contestant for Driver {
    fn run(&mut self, inputs: &[String], rounds: u64) -> Result<Run> {
        writeln!(self.requests, "{rounds}\n{}", inputs.len())?;
        for input in inputs {
            write!(self.requests, "{}\n{input}", input.len())?;
        }
        self.requests.flush()?;

        let mut reply = String::new();
        self.replies.read_line(&mut reply)?;
        let mut fields = reply.split_whitespace();
        let nanoseconds = fields.next().context("the driver ended without a reply")?.parse()?;
        let verdict = |field: &str| match field {
            "-1" => Ok(Verdict::Rejected),
            nodes => Ok(Verdict::Accepted { nodes: nodes.parse()? }),
        };
        let verdicts = fields.map(verdict).collect::<Result<_>>()?;
        Ok(Run { elapsed: Duration::from_nanos(nanoseconds), verdicts })
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // This only fails if it has ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
