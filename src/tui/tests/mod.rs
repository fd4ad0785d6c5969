//! Sends keys to the app, and looks at the screen that it draws.

mod browse;
mod documents;
mod findings;
mod graph;
mod memory;
mod mining;
mod moving;
mod prediction;
mod protocols;
mod roles;
mod screens;
mod triage;
mod trust;

use std::path::PathBuf;

use crossterm::event::{Event, KeyEvent};
use ratatui::layout::Rect;
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use super::Settings;
use super::app::App;
use super::component::Errand;
use super::keys::Key;
use super::launch::Launch;
use crate::workspace::{Input, Inputs, builtin};

/// Holds `files`, each a name and a text.
fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

struct Explorer(App);

impl Explorer {
    /// Without `paths`, verdicts stay in memory, as on the samples.
    fn on(inputs: Inputs, paths: &[PathBuf]) -> Self {
        let launch = Launch { paths: paths.to_vec(), ..Launch::default() };
        Self(launch.open(inputs, Settings::default()).unwrap())
    }

    /// In Browse, at the first finding.
    fn samples() -> Self {
        let mut explorer = Self::on(builtin::samples(), &[]);
        explorer.keys("1");
        explorer
    }

    fn of(files: &[&str]) -> Self {
        let mut inputs = Inputs::default();
        files.iter().for_each(|text| inputs.add(Input::from_memory("test", text.as_bytes())));
        Self::on(inputs, &[])
    }

    fn at_paths(paths: &[PathBuf]) -> Self {
        Self::on(Inputs::discover(paths, &Default::default()), paths)
    }

    /// On all of `folder`.
    fn in_folder(folder: &TempDir) -> Self {
        Self::at_paths(&[folder.path().to_owned()])
    }

    fn size(mut self, width: u16, height: u16) -> Self {
        self.0.resize(Rect::new(0, 0, width, height));
        self
    }

    /// Presses each character; a named key stands in backticks, as in "j`Enter`".
    fn keys(&mut self, keys: &str) -> &mut Self {
        for (index, part) in keys.split('`').enumerate() {
            let names = if index % 2 == 1 {
                vec![part.to_owned()]
            } else {
                part.chars().map(String::from).collect()
            };
            for name in names {
                let key: Key = name.parse().unwrap();
                self.0.handle(&Event::Key(KeyEvent::new(key.code, key.modifiers)));
                self.0.settle();
                self.0.frame();
            }
        }
        self
    }

    /// Does what is waiting to be done in the background.
    fn finish_work(&mut self) -> &mut Self {
        loop {
            self.0.settle();
            let errands = self.0.take_errands();
            if errands.is_empty() {
                return self;
            }
            for errand in errands {
                if let Errand::Work(work) = errand {
                    work();
                }
            }
        }
    }

    fn screen(&mut self) -> String {
        self.0.settle();
        let (buffer, _) = self.0.frame();
        let mut text = String::new();
        for row in buffer.content.chunks(buffer.area.width.into()) {
            let mut cells = row.iter();
            while let Some(cell) = cells.next() {
                text.push_str(cell.symbol());
                cells.by_ref().take(cell.symbol().width().saturating_sub(1)).for_each(drop);
            }
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        text
    }

    #[track_caller]
    fn shows(&mut self, wanted: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(wanted), "`{wanted}` is missing from:\n{screen}");
        self
    }

    #[track_caller]
    fn lacks(&mut self, unwanted: &str) -> &mut Self {
        let screen = self.screen();
        assert!(!screen.contains(unwanted), "`{unwanted}` is in:\n{screen}");
        self
    }

    /// Each of `wanted` is on the screen, after the one before it.
    #[track_caller]
    fn shows_in_order(&mut self, wanted: &[&str]) -> &mut Self {
        let screen = self.screen();
        let rest = wanted.iter().try_fold(&*screen, |rest, text| Some(rest.split_once(text)?.1));
        assert!(rest.is_some(), "{wanted:?} are not in this order in:\n{screen}");
        self
    }

    /// Whether it has asked to end.
    fn has_quit(&mut self) -> bool {
        self.0.take_errands().iter().any(|errand| matches!(errand, Errand::Quit))
    }

    /// The position under the tree's cursor, and the stepper's step.
    fn place(&self) -> (u64, usize) {
        let place = serde_json::to_value(self.0.stage().whereabouts()).unwrap();
        let spot = &place["bookmark"]["spot"];
        (spot["call"]["position"].as_u64().unwrap(), spot["step"].as_u64().unwrap() as usize)
    }
}
