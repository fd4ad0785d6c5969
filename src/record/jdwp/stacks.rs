//! The frames of a suspended thread.

use super::classes::Jvm;
use super::connection::Command;
use super::operands::Frame;
use super::packet::{Answer, Id, IdKind, Location};

/// As a number of frames.
const ALL: u32 = u32::MAX;

impl Jvm<'_> {
    pub fn depth(&mut self, thread: Id) -> Answer<usize> {
        Ok(self.ask(Command::FrameCount, IdKind::Object, thread)?.int()? as usize)
    }

    /// The innermost frame and its caller's, and how many frames there are in all.
    pub fn top_frames(&mut self, thread: Id) -> Answer<(Vec<Frame>, usize)> {
        let depth = self.depth(thread)?;
        Ok((self.frames(thread, depth.min(2) as u32)?, depth))
    }

    /// Where each frame is, the outermost first.
    pub fn stack(&mut self, thread: Id) -> Answer<Vec<Location>> {
        Ok(self.frames(thread, ALL)?.iter().rev().map(|frame| frame.at).collect())
    }

    fn frames(&mut self, thread: Id, count: u32) -> Answer<Vec<Frame>> {
        let body = self.connection.about(IdKind::Object, thread).int(0).int(count);
        self.connection
            .ask(Command::Frames, body)?
            .list(|data| Ok(Frame { thread, id: data.id(IdKind::Frame)?, at: data.location()? }))
    }
}
