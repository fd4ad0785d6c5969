//! Runs a command as if we were not in between.

use std::io;
use std::num::NonZeroU8;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
use signal_hook::iterator::{SignalsInfo, exfiltrator::WithOrigin};

use crate::base::{Place, Problem, problem::io_cause};

/// Returns the exit status, unless that is 0. A signal gives 128 and its number, as in a shell.
pub fn run(command: &mut Command) -> Result<Option<NonZeroU8>, Problem> {
    let status = command.spawn().and_then(wait_passing_signals).map_err(|error| {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "there is no such command".to_owned(),
            _ => format!("cannot run it: {}", io_cause(&error)),
        };
        Problem::new(command.get_program().display(), Place::File, cause)
    })?;
    let code = status.code().or(status.signal().map(|signal| 128 + signal));
    Ok(NonZeroU8::new(code.map_or(u8::MAX, |code| code as u8)))
}

/// The handlers come after the start, so that the child inherits what `nohup` ignores.
fn wait_passing_signals(mut child: Child) -> io::Result<ExitStatus> {
    let watched = [SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2];
    let mut signals = SignalsInfo::<WithOrigin>::new(watched)?;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        for origin in signals.wait() {
            // A key such as Ctrl-C has no sender, and reaches the child from the terminal.
            let is_ours_alone = origin.process.is_some() || origin.signal == SIGHUP;
            if let Some(signal) = Signal::from_named_raw(origin.signal)
                && origin.signal != SIGCHLD
                && is_ours_alone
            {
                // If the child has just ended, the next round sees that.
                let _ = kill_process(Pid::from_child(&child), signal);
            }
        }
    }
}
