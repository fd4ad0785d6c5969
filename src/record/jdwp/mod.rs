//! Records a JVM through its debug port, by the Java Debug Wire Protocol.
//!
//! Only the commands that this needs are written here: the one client crate that was found
//! declares itself an unsupported detail of another program.

mod bytecode;
mod calls;
mod classes;
mod connection;
mod constants;
mod events;
mod flight;
mod hierarchy;
mod implicit;
mod log;
mod operands;
mod origins;
mod packet;
mod pattern;
mod recorder;
mod requests;
mod stacks;
mod thread;
mod values;

pub use self::pattern::AppPattern;

use self::connection::Connection;
use self::log::Log;
use self::packet::Fault;
use self::recorder::Recorder;
use super::{Controls, Output};
use crate::base::{Place, Problem, problem::io_cause};

/// Records until the app ends or `controls` says stop. Returns the number of calls.
pub fn record_jvm(
    address: &str,
    app: &[AppPattern],
    output: &Output,
    controls: &mut Controls<'_>,
) -> Result<u64, Problem> {
    let problem = |cause: String| Problem::new(address, Place::File, cause);
    let explain = |fault: Fault| {
        match fault {
        Fault::Unreachable(error) => problem(format!("cannot connect: {}", io_cause(&error)))
            .hint("start the JVM with -agentlib:jdwp=transport=dt_socket,server=y,suspend=y,address=127.0.0.1:PORT"),
        Fault::Gone => problem("the connection was closed before a JVM answered".to_owned()).hint("another debugger may be attached"),
        Fault::Ended => problem("the JVM is ending".to_owned()),
        Fault::Stopped => problem("stopped before a JVM answered".to_owned()),
        Fault::Refused(code) => problem(format!("the JVM refused a command, with JDWP error {code}")),
        Fault::Garbled(what) => problem(format!("this is no JVM's debug port: {what}")),
        Fault::Output(error) => output.failed(&error),
    }
    };
    let connection = Connection::open(address, controls.stop).map_err(explain)?;
    let mut recorder =
        Recorder::new(connection, app, Log::start(output.create()?).map_err(explain)?);
    let ending = match recorder.attach() {
        Ok(name) => {
            (controls.report)(format!(
                "recording {name}; Ctrl-C ends the recording and lets the app run on"
            ));
            recorder.run()
        }
        Err(fault) => fault,
    };
    // Whatever went wrong, the app is let go first.
    let mut log = recorder.detach();
    match ending {
        Fault::Stopped => log.end().map_err(explain)?,
        Fault::Ended => {
            log.end().map_err(explain)?;
            (controls.report)("the app has ended".to_owned());
        }
        Fault::Gone => {
            (controls.report)("the connection broke; the app may have been killed".to_owned())
        }
        fault => return Err(explain(fault)),
    }
    Ok(log.calls)
}
