//! What works in every view. No tool imports another.

mod editor;
mod export;
mod files;
mod filter;
mod forecaster;
mod help;
mod jumps;
mod miner;
mod palette;
mod quit;
mod search;
mod verdicts;

pub use export::Export;
pub use files::Files;
pub use verdicts::Verdicts;

use super::component::Tool;

/// In the order in which they are asked. So Esc cancels mining before it ends a search.
pub fn all(files: Files, verdicts: Verdicts, export: Export) -> Vec<Box<dyn Tool>> {
    vec![
        Box::new(jumps::Jumps::default()),
        Box::new(miner::Miner::default()),
        Box::new(forecaster::Forecaster::default()),
        Box::new(verdicts),
        Box::new(editor::Editor::default()),
        Box::new(export),
        Box::new(files),
        Box::new(search::Search::default()),
        Box::new(filter::Filter),
        Box::new(palette::Palette),
        Box::new(help::Help),
        Box::new(quit::Quit::default()),
    ]
}
