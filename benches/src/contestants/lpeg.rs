//! LPeg, where it is installed. `benches/grammars/{name}.lua` returns the pattern.

use std::process::Command;
use std::sync::LazyLock;

use super::child::Driver;
use super::process::Process;
use super::{Entrant, LPEG};
use crate::settings::in_repository;

const LUA: &str = "lua5.4";

static INSTALLED: LazyLock<bool> = LazyLock::new(|| {
    let trial = Command::new(LUA).args(["-e", "require 'lpeg'"]).output();
    let installed = trial.is_ok_and(|output| output.status.success());
    if !installed {
        eprintln!("LPeg is left out: `{LUA}` or its module `lpeg` is not installed");
    }
    installed
});

pub fn in_memory(name: &'static str) -> Option<Entrant> {
    INSTALLED.then(|| Entrant::new(LPEG, move || Driver::spawn(&mut lua("serve", name))))
}

pub fn whole_process(name: &'static str) -> Option<Entrant> {
    INSTALLED.then(|| Entrant::new(LPEG, move || Ok(Process::new(lua("match", name)))))
}

fn lua(driver: &str, grammar: &str) -> Command {
    let mut command = Command::new(LUA);
    command.arg(in_repository(format!("benches/drivers/{driver}.lua")));
    command.arg(in_repository(format!("benches/grammars/{grammar}.lua")));
    command
}
