//! The flags that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::base::{Place, Problem};
use crate::rules::Mode;
use crate::slice::Slicing;
use crate::workspace::{AppCode, CodeRoot, Policy};

#[derive(Args)]
pub struct Paths {
    /// Trace, slices and rules files, folders of them, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct TypeFilter {
    /// Only this type: its full name, or a simple one that is unambiguous
    #[arg(long = "type", value_name = "TYPE")]
    pub query: Option<String>,
}

#[derive(Args)]
pub struct SourceFlag {
    /// The app's Java sources, to find the code at call sites
    #[arg(long, value_name = "DIR")]
    source: Option<PathBuf>,
}

impl SourceFlag {
    pub fn folder(&self) -> Result<Option<PathBuf>, Problem> {
        match &self.source {
            Some(path) if !path.is_dir() => {
                Err(Problem::new(path.display(), Place::File, "--source needs a folder"))
            }
            folder => Ok(folder.clone()),
        }
    }

    pub fn code(&self) -> Result<AppCode, Problem> {
        Ok(AppCode::new(self.folder()?.map_or(CodeRoot::Unknown, CodeRoot::Folder)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// SARIF 2.1.0, for code scanning in CI
    Sarif,
}

#[derive(Args)]
pub struct FormatFlags {
    /// How the report is written
    #[arg(long, value_name = "FORMAT", default_value = "text", ignore_case = true)]
    format: Format,
    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

impl FormatFlags {
    pub fn format(&self) -> Format {
        if self.json { Format::Json } else { self.format }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Split {
    Int,
    Null,
}

#[derive(Args)]
#[command(next_help_heading = "Slicing")]
pub struct SlicingFlags {
    /// Keep super calls as steps, as the paper does
    #[arg(long)]
    keep_super: bool,
    /// Also tell signatures apart by these values, as in --split int,null
    #[arg(long, value_name = "VALUES", value_delimiter = ',', ignore_case = true)]
    split: Vec<Split>,
}

impl SlicingFlags {
    pub fn slicing(&self) -> Slicing {
        Slicing {
            keep_super: self.keep_super,
            split_int: self.split.contains(&Split::Int),
            split_null: self.split.contains(&Split::Null),
        }
    }
}

#[derive(Args)]
pub struct JournalFlag {
    /// The journal of verdicts [default: NAME.triage beside NAME.rules]
    #[arg(long, value_name = "FILE")]
    triage: Option<PathBuf>,
}

impl JournalFlag {
    pub fn policy(&self) -> Policy {
        Policy { triage: self.triage.clone(), ..Policy::default() }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Rules")]
pub struct RuleFlags {
    /// Start with only what `init` permits: the paper's Definition 1
    #[arg(long)]
    closed: bool,
    /// Leave out the candidates that are not accepted yet
    #[arg(long)]
    accepted: bool,
    #[command(flatten)]
    journal: JournalFlag,
}

impl RuleFlags {
    pub fn policy(&self) -> Policy {
        let mode = if self.closed { Mode::Closed } else { Mode::Open };
        Policy { mode, accepted_only: self.accepted, ..self.journal.policy() }
    }
}
