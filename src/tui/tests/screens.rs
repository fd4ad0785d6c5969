//! Any size, any character set, any keys.

use proptest::prelude::*;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::Explorer;
use crate::testing::sketch::jsonl;
use crate::tui::keys::{Action, BINDINGS};
use crate::tui::{Launch, Settings};
use crate::workspace::builtin;

/// Keys that lead to each view, pane, dialog and prompt.
const TOURS: [&str; 17] = [
    "", "0", "F", "F`Enter`", "4t", "4o", "t", "S", "?", "2", "2+", "2X", "3", "4", "i", ":", "wrp",
];

#[test]
fn no_size_panics() {
    for keys in TOURS {
        let mut explorer = Explorer::samples();
        explorer.keys(keys);
        for (width, height) in [1, 2, 3, 4, 7, 30, 60, 116]
            .into_iter()
            .flat_map(|width| [1, 2, 3, 4, 5, 6, 15, 36].map(|height| (width, height)))
        {
            explorer.0.resize(Rect::new(0, 0, width, height));
            assert_eq!(
                explorer.keys("`Down``PageUp`").screen().lines().count(),
                usize::from(height)
            );
        }
    }
}

#[test]
fn ascii_has_a_stand_in_for_every_symbol() {
    for keys in TOURS {
        let mut explorer = Explorer::samples().size(130, 120);
        let questions = explorer.keys(keys).screen().matches('?').count();
        let settings = Settings { ascii: true, ..Settings::default() };
        let ascii = Launch::default().open(builtin::samples(), settings).unwrap();
        let screen = Explorer(ascii).size(130, 120).keys("1").keys(keys).screen();
        assert!(screen.is_ascii() && screen.matches('?').count() == questions, "{screen}");
    }
}

#[test]
fn wide_characters_line_up_and_escapes_stay_text() {
    let mut explorer = Explorer::of(&[&jsonl(&format!(
        "ci 窓:画面.{}(\"\\u001b[2J\")\nci 窓:画面.f(\"\\u001b[2J\")",
        "表示".repeat(30)
    ))]);
    let screen = explorer.shows("\\x1b[2J").screen();
    assert!(
        screen.lines().filter(|line| line.starts_with('│')).all(|line| line.width() == 80),
        "{screen}"
    );
}

const PROMPTING: [Action; 8] = [
    Action::Search,
    Action::Filter,
    Action::Position,
    Action::SetMark,
    Action::GoToMark,
    Action::Note,
    Action::NewRule,
    Action::EditRule,
];

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn no_keys_panic(moves in prop::collection::vec((0..BINDINGS.len() + 30, "[a-z1 (]{0,3}"), 80), size in (1u16..140, 1u16..45)) {
        let mut explorer = Explorer::samples().size(size.0, size.1);
        for (index, typed) in moves {
            let action = BINDINGS.get(index).map_or([Action::Open, Action::Down, Action::NextPane][index % 3], |binding| binding.action);
            // These would write files.
            if ![Action::Export, Action::Journal, Action::SaveCandidates, Action::Palette].contains(&action) {
                explorer.0.act(action);
            }
            if PROMPTING.contains(&action) {
                explorer.keys(&typed).keys("`Tab``Enter``Esc`");
            }
            prop_assert_eq!(explorer.finish_work().screen().lines().count(), usize::from(size.1));
        }
    }
}
