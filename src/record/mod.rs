//! Recorders, which make traces of running programs.

mod agent;
mod controls;
mod jdwp;
mod listen;
mod output;

pub use agent::{App, Project, Selection, agent_jar, record_command};
pub use controls::Controls;
pub use jdwp::{AppPattern, record_jvm};
pub use listen::receive_stream;
pub use output::Output;
