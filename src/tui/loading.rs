//! The screen before there is an app.

use ratatui::layout::Rect;

use super::keys::Action;
use super::look::{Rich, Role};
use super::settings::Settings;
use super::widgets::{Canvas, Frame};
use crate::base::Problem;

pub enum Loading {
    /// This many bytes; 0 if that is unknown.
    Reading(u64),
    Waiting(Option<Problem>),
}

pub fn frame(screen: Rect, settings: &Settings, loading: &Loading, read: u64) -> Frame {
    let line = match *loading {
        Loading::Waiting(ref why) => {
            let why = why.as_ref().map(|why| format!(" ({})", why.headline())).unwrap_or_default();
            Rich::new(Role::Heading, " Waiting for the first call").extra(Role::Faint, why)
        }
        Loading::Reading(0) => Rich::new(Role::Heading, " Reading ")
            .text(Role::Text, format!("{} MB", read / 1_000_000)),
        Loading::Reading(total) => {
            let percent = (read.min(total) * 100 / total) as usize;
            let bar = "█".repeat(percent / 5) + &"░".repeat(20 - percent / 5);
            Rich::new(Role::Heading, " Reading ")
                .extra(Role::Text, bar)
                .text(Role::Text, format!(" {percent}% of {} MB", total / 1_000_000))
        }
    };
    let mut canvas = Canvas::new(screen, settings);
    let quit = format!("   {}", settings.keymap.name(Action::Quit));
    canvas.line(
        Rect { y: screen.height / 2, ..screen },
        line.fixed(Role::Key, quit).fixed(Role::Text, " quit"),
    );
    (canvas.finish(), None)
}
