//! Routes keys and requests to the popup, the tools and the view, and puts their drawings together.

mod bars;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::{Position, Rect};

use super::component::{Errand, Outbox, Pointer, Popup, Request, Stage, Tool};
use super::keys::{Action, Key, Scope};
use super::shared::marks::problem_line;
use super::widgets::layout::Bands;
use super::widgets::{Canvas, Dialog, Frame, Motion, Prompt, PromptHistory, Reply, Typed};

const WHEEL_LINES: isize = 3;

/// Who has opened a popup, and so gets its answer.
#[derive(Clone, Copy)]
enum Owner {
    View,
    Tool(usize),
}

pub struct App {
    stage: Stage,
    tools: Vec<Box<dyn Tool>>,
    popup: Option<(Owner, Popup)>,
    history: PromptHistory,
    out: Outbox,
    screen: Rect,
}

impl App {
    /// `out` holds what is to happen first.
    pub fn new(
        stage: Stage,
        tools: Vec<Box<dyn Tool>>,
        history: PromptHistory,
        out: Outbox,
    ) -> Self {
        let mut app = Self { stage, tools, popup: None, history, out, screen: Rect::ZERO };
        app.resize(Rect::new(0, 0, 80, 24));
        app.route_waiting();
        app
    }

    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    pub fn history(&self) -> &PromptHistory {
        &self.history
    }

    pub fn resize(&mut self, screen: Rect) {
        self.screen = screen;
        self.stage.set_body(Bands::of(screen).body);
    }

    pub fn take_errands(&mut self) -> Vec<Errand> {
        std::mem::take(&mut self.out.errands)
    }

    /// Whether the screen changes without any key.
    pub fn is_busy(&self) -> bool {
        self.tools.iter().any(|tool| tool.is_busy())
    }

    pub fn request(&mut self, request: Request) {
        self.out.request(request);
        self.route_waiting();
    }

    fn route_waiting(&mut self) {
        while let Some(request) = self.out.requests.pop_front() {
            let takes =
                |tool: &mut Box<dyn Tool>| tool.handle(&request, &mut self.stage, &mut self.out);
            let taker = self.tools.iter_mut().position(takes);
            match request {
                _ if taker.is_some() => {}
                Request::Act(Action::Suspend) => self.out.errands.push(Errand::Suspend),
                Request::Act(Action::Redraw) => self.out.errands.push(Errand::Redraw),
                _ => self.stage.handle(&request, &mut self.out),
            }
            self.adopt_popup(taker.map_or(Owner::View, Owner::Tool));
        }
    }

    /// Opens the popup that `owner` has just asked for, if it has.
    fn adopt_popup(&mut self, owner: Owner) {
        match self.out.popup.take() {
            Some(Popup::Prompt(mut prompt)) => {
                prompt.recall_from(&self.history);
                self.continue_prompt(owner, prompt, Typed::Edited);
            }
            Some(dialog) => self.popup = Some((owner, dialog)),
            None => {}
        }
    }

    pub fn handle(&mut self, event: &Event) {
        match *event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.out.notice = None;
                self.press(key);
            }
            // Outside a prompt, pasted text would be a burst of commands.
            Event::Paste(ref text) => match self.popup.take() {
                Some((owner, Popup::Prompt(mut prompt))) => {
                    let typed = prompt.paste(text);
                    self.continue_prompt(owner, prompt, typed);
                }
                other => self.popup = other,
            },
            Event::Mouse(mouse) => self.point(mouse),
            _ => {}
        }
        self.route_waiting();
    }

    fn action(&self, key: Key) -> Option<Action> {
        self.stage.scene().settings.keymap.action(key, self.stage.view_id())
    }

    fn press(&mut self, event: KeyEvent) {
        let (key, action) = (Key::from(event), self.action(event.into()));
        // Over a slow link Esc and the next key arrive together, and read as Alt and that key.
        let is_fused = key.modifiers == KeyModifiers::ALT && matches!(key.code, KeyCode::Char(_));
        match self.popup.take() {
            Some((owner, Popup::Prompt(mut prompt))) => match prompt.press(event) {
                Typed::Foreign if is_fused => {
                    self.continue_prompt(owner, prompt, Typed::Cancelled);
                    self.press_after_escape(key);
                }
                typed => {
                    if let (Typed::Foreign, Some(Action::Suspend)) = (&typed, action) {
                        self.out.request(Request::Act(Action::Suspend));
                    }
                    self.continue_prompt(owner, prompt, typed);
                }
            },
            popup => {
                self.popup = popup;
                if let Some((_, Popup::Dialog(dialog))) = &mut self.popup
                    && dialog.type_key(event, self.stage.scene().body)
                {
                    return;
                }
                if let Some(action) = action {
                    self.act(action);
                } else if is_fused {
                    self.act(Action::Escape);
                    self.press_after_escape(key);
                }
            }
        }
    }

    /// It may also be a real Alt, so it does nothing about rules.
    fn press_after_escape(&mut self, key: Key) {
        self.route_waiting();
        let action = self.action(Key { modifiers: KeyModifiers::NONE, ..key });
        if let Some(action) = action.filter(|action| !action.binding().scope.is_about_rules()) {
            self.act(action);
        }
    }

    /// As if its key were pressed outside a prompt.
    pub fn act(&mut self, action: Action) {
        match self.popup.take() {
            Some((owner, Popup::Dialog(dialog))) => self.act_in_dialog(owner, dialog, action),
            popup => {
                self.popup = popup;
                self.out.request(Request::Act(action));
            }
        }
        self.route_waiting();
    }

    fn act_in_dialog(&mut self, owner: Owner, mut dialog: Dialog<Request>, action: Action) {
        let reply = match action {
            _ if let Some(reply) = dialog.act(action, self.stage.scene().body) => reply,
            Action::Copy => {
                self.out.copy(dialog.text());
                Reply::Stays
            }
            Action::Redraw | Action::Suspend => {
                self.out.request(Request::Act(action));
                Reply::Stays
            }
            Action::Messages => Reply::Closed,
            // Only what is general shows through a dialog; the rest would act unseen.
            _ if action.binding().scope == Scope::General => Reply::Chosen(Request::Act(action)),
            _ => Reply::Stays,
        };
        self.continue_dialog(owner, dialog, reply);
    }

    fn continue_dialog(&mut self, owner: Owner, dialog: Dialog<Request>, reply: Reply<Request>) {
        match reply {
            Reply::Stays => self.popup = Some((owner, Popup::Dialog(dialog))),
            Reply::Closed => {}
            Reply::Chosen(pick @ Request::Pick(_)) => {
                match owner {
                    Owner::View => self.stage.handle(&pick, &mut self.out),
                    Owner::Tool(index) => {
                        self.tools[index].handle(&pick, &mut self.stage, &mut self.out);
                    }
                }
                if let Some(Popup::Dialog(renewed)) = &mut self.out.popup {
                    renewed.go_on_from(dialog);
                }
                self.adopt_popup(owner);
            }
            Reply::Chosen(request) => self.out.request(request),
        }
    }

    fn continue_prompt(&mut self, owner: Owner, mut prompt: Prompt, typed: Typed) {
        let Owner::Tool(index) = owner else { return };
        let (tool, stage) = (&mut self.tools[index], &mut self.stage);
        match typed {
            Typed::Moved | Typed::Foreign => {}
            Typed::Edited => prompt.advise(tool.advise(prompt.asker, prompt.text(), stage)),
            Typed::Cancelled => return tool.cancel(stage),
            Typed::Submitted => match tool.submit(prompt.answer(), stage, &mut self.out) {
                Ok(()) => {
                    prompt.note_in(&mut self.history);
                    return self.adopt_popup(owner);
                }
                Err(problem) => prompt.refuse(problem_line(&problem)),
            },
        }
        self.popup = Some((owner, Popup::Prompt(prompt)));
    }

    fn point(&mut self, event: MouseEvent) {
        let pointer = match event.kind {
            MouseEventKind::ScrollDown => Pointer::Wheel(WHEEL_LINES),
            MouseEventKind::ScrollUp => Pointer::Wheel(-WHEEL_LINES),
            MouseEventKind::Down(MouseButton::Left) => Pointer::Click,
            _ => return,
        };
        let (at, bands) = (Position::new(event.column, event.row), Bands::of(self.screen));
        self.out.notice = None;
        match (self.popup.take(), pointer) {
            (Some((owner, Popup::Dialog(mut dialog))), Pointer::Click) => {
                let reply = dialog.click(at, bands.body);
                self.continue_dialog(owner, dialog, reply);
            }
            (Some((owner, Popup::Dialog(mut dialog))), Pointer::Wheel(lines)) => {
                dialog.move_by(Motion::Lines(lines), bands.body);
                self.continue_dialog(owner, dialog, Reply::Stays);
            }
            (prompt @ Some(_), _) => self.popup = prompt,
            (None, Pointer::Click) if bands.header.contains(at) => {
                let action = self.bars().tab_at(at.x.into());
                self.out.requests.extend(action.map(Request::Act));
            }
            (None, _) => {
                self.stage.point(pointer, at, &mut self.out);
                self.adopt_popup(Owner::View);
            }
        }
    }

    /// Takes in finished work. To be called before drawing.
    pub fn settle(&mut self) {
        if self.popup.is_none() {
            self.tools.iter_mut().for_each(|tool| tool.settle(&mut self.stage, &mut self.out));
        }
        self.stage.settle(&mut self.out);
    }

    fn bars(&self) -> bars::Bars<'_> {
        let dialog = match &self.popup {
            Some((_, Popup::Dialog(dialog))) => Some(dialog),
            _ => None,
        };
        bars::Bars {
            stage: &self.stage,
            tools: &self.tools,
            dialog,
            width: self.screen.width.into(),
        }
    }

    /// Takes the app mutably only to scroll each pane's cursor into view.
    pub fn frame(&mut self) -> Frame {
        let (sheets, bands) = (self.stage.sheets(), Bands::of(self.screen));
        let mut canvas = Canvas::new(self.screen, &self.stage.scene().settings);
        let (bars, found) = (self.bars(), self.tools.iter().find_map(|tool| tool.highlight()));
        sheets.iter().for_each(|sheet| canvas.border(sheet.area));
        for mut sheet in sheets {
            // A border that two panes share belongs to the title of the lower one.
            sheet.extent.take_if(|_| sheet.area.bottom() < bands.body.bottom());
            let found = found.filter(|_| sheet.is_active);
            sheet.is_active &= bars.dialog.is_none();
            sheet.paint(&mut canvas, found);
        }
        bars.dialog.iter().for_each(|dialog| dialog.draw(&mut canvas, bands.body));
        canvas.line(bands.header, bars.header());
        if let Some((_, Popup::Prompt(prompt))) = &self.popup {
            let caret = prompt.draw(&mut canvas, bands);
            return (canvas.finish(), caret);
        }
        canvas.line(bands.status, bars.status(self.out.notice.as_ref()));
        canvas.line(bands.footer, bars.footer());
        (canvas.finish(), None)
    }
}
