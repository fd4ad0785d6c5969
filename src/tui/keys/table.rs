//! The one table of keys. Dispatch, the footer, help, the palette and `docs/keys.md` come from it.

use serde::{Deserialize, Serialize};

use crate::base::text::closest;
use crate::triage::Verdict;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ViewId {
    Findings,
    Browse,
    Predicted,
    Triage,
    Types,
    Graph,
    Automaton,
    WhatIf,
}

impl ViewId {
    pub const ALL: [Self; 8] = [
        Self::Findings,
        Self::Browse,
        Self::Predicted,
        Self::Triage,
        Self::Types,
        Self::Graph,
        Self::Automaton,
        Self::WhatIf,
    ];

    /// The view whose tab is lit while this one is shown.
    pub fn tab(self) -> Self {
        match self {
            Self::Predicted => Self::Browse,
            Self::Automaton => Self::Graph,
            other => other,
        }
    }
}

/// Where a key applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Browse,
    Triage,
    Graph,
    Automaton,
    Steps,
    Verdicts,
    Filters,
    Walking,
    /// Wherever a type is selected.
    Rules,
    Moving,
    Finding,
    General,
}

impl Scope {
    pub const ALL: [Self; 12] = [
        Self::Steps,
        Self::Browse,
        Self::Triage,
        Self::Graph,
        Self::Automaton,
        Self::Verdicts,
        Self::Filters,
        Self::Walking,
        Self::Rules,
        Self::Moving,
        Self::Finding,
        Self::General,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Browse => "Browse",
            Self::Triage => "Triage",
            Self::Graph => "Graph",
            Self::Automaton => "Automaton",
            Self::Steps => "Browse and Graph",
            Self::Verdicts => "Findings, Browse, Triage and Graph",
            Self::Filters => "Browse and Triage",
            Self::Walking => "Automaton and What if",
            Self::Rules => "Rules",
            Self::Moving => "Moving",
            Self::Finding => "Searching and jumping",
            Self::General => "General",
        }
    }

    pub fn covers(self, view: ViewId) -> bool {
        use ViewId::*;
        let view = if view == Predicted { Browse } else { view };
        match self {
            Self::Browse => view == Browse,
            Self::Triage => view == Triage,
            Self::Graph => view == Graph,
            Self::Automaton => view == Automaton,
            Self::Steps => matches!(view, Browse | Graph),
            Self::Verdicts => matches!(view, Findings | Browse | Triage | Graph),
            Self::Filters => matches!(view, Browse | Triage),
            Self::Walking => matches!(view, Automaton | WhatIf),
            Self::Rules => view != WhatIf,
            Self::Moving | Self::Finding | Self::General => true,
        }
    }

    /// Whether its keys can lead to a verdict, or to a file being written.
    pub fn is_about_rules(self) -> bool {
        matches!(self, Self::Verdicts | Self::Triage | Self::Rules)
    }
}

pub struct Binding {
    pub action: Action,
    /// In the config file and the palette.
    pub name: &'static str,
    pub scope: Scope,
    pub keys: &'static [&'static str],
    /// Its word in the footer, if it earns a place there.
    pub hint: &'static str,
    pub help: &'static str,
}

macro_rules! bindings {
    ($($action:ident $name:literal $scope:ident $keys:tt $hint:literal $help:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
        #[serde(try_from = "String")]
        pub enum Action { $($action),* }

        impl Action {
            pub const fn binding(self) -> &'static Binding {
                match self {
                    $(Self::$action => &Binding {
                        action: Self::$action, name: $name, scope: Scope::$scope, keys: &$keys,
                        hint: $hint, help: $help,
                    }),*
                }
            }
        }

        /// In the order of the footer.
        pub const BINDINGS: &[&Binding] = &[$(Action::$action.binding()),*];
    };
}

bindings! {
    Open "open" Moving ["Enter"] "open" "Open the line, or go where it points";
    Escape "escape" Moving ["Esc"] "leave" "Back out; never decides anything";
    NextMatch "next-match" Finding ["n"] "next" "Go to the next match";
    NextStep "next-step" Steps ["]"] "step" "Go to the slice's next step";
    Why "why" Browse ["w"] "why" "Go to the step that permitted or prohibited this one";
    OtherType "other-type" Graph ["o"] "other type" "Draw the lifecycle of another type";
    ShowAutomaton "automaton" Graph ["t"] "states" "Walk the states that these rules imply";
    Accept "accept" Verdicts ["a"] "accept" "Accept the marked rule: it is actual behaviour";
    Reject "reject" Verdicts ["r"] "reject" "Reject the marked rule";
    Undo "undo" Verdicts ["u"] "undo" "Take back the last verdict";
    Repair "repair" Browse ["p"] "repair" "Offer the smallest repairs for a stuck slice";
    NextStuck "next-stuck" Browse ["s"] "finding" "Go to the next finding, in the order of their list";
    Fork "fork" Browse ["F"] "what next" "List the events that could come next, and run one";
    PreviousStep "previous-step" Steps ["["] "previous" "Go to the slice's previous step";
    Direct "direct" Verdicts ["d"] "direct" "Accept the marked rule as direct: it is the root cause";
    Skip "skip" Triage ["s", "Space"] "skip" "Go to the next undecided rule, without deciding";
    StepBack "step-back" Walking ["u"] "step back" "Take back the last step";
    Route "route" Walking ["w"] "way to" "Find the shortest way to make a signature permitted";
    Choose "choose" Automaton ["c"] "choose" "Choose the calls that tell states apart";
    NextPane "next-pane" Moving ["Tab"] "pane" "Focus the next pane";
    Back "back" Finding ["<", "Backspace", "Ctrl-o"] "back" "Go back to the place before the last jump";
    Search "search" Finding ["/"] "search" "Search the focused pane by regex, also inside folds";
    Filter "filter" Filters ["f"] "filter" "Filter the calls, or the rules";
    Sort "sort" Triage ["o"] "sort" "Sort by weight, type, kind, miner or verdict";
    SliceOnly "slice-only" Browse ["x"] "slice only" "Switch the tree between the whole trace and the slice";
    Follow "follow" Browse ["o"] "object" "Follow an object of this call into its own slice";
    Timeline "timeline" Browse ["t"] "timeline" "Show or hide the timeline";
    WhatIf "what-if" Rules ["i"] "what if" "Pick the next messages yourself, from this step on";
    Mine "mine" Rules ["m"] "mine" "Mine the selected type in the background, or cancel that";
    EditRule "edit-rule" Verdicts ["e"] "edit" "Edit the marked rule";
    Note "note" Verdicts ["c"] "note" "Write a note on the marked rule";
    Redo "redo" Verdicts ["U", "Ctrl-r"] "" "Redo what was undone";
    AcceptAll "accept-all" Triage ["A"] "" "Accept all listed rules, after a confirmation";
    RejectAll "reject-all" Triage ["X"] "" "Reject all listed rules, after a confirmation";
    NewRule "new-rule" Rules ["+"] "" "Write a rule for the selected type";
    MineAll "mine-all" Rules [] "" "Mine the selected type with all four miners";
    SaveCandidates "save-candidates" Rules ["W"] "" "Save the mined candidates as a .rules file";
    Export "export" Rules ["E"] "export" "Export the plain and the accepted rules";
    Journal "journal" Rules ["J"] "" "Name another journal for the verdicts";
    ToggleClosed "closed" Rules ["C"] "" "Switch between open and closed stepping";
    ToggleAccepted "accepted-only" Rules [] "" "Leave out the undecided candidates, or take them in";
    NextSlice "next-slice" Browse ["}"] "" "Go to the next slice";
    PreviousSlice "previous-slice" Browse ["{"] "" "Go to the previous slice";
    Details "details" Browse ["v"] "" "Show all about this call";
    Source "source" Browse ["S"] "" "Show or hide the app's code at the call site";
    Toggle "fold" Browse ["Space"] "" "Fold or unfold";
    UnfoldAll "unfold-all" Browse ["*"] "" "Unfold everything";
    FoldAll "fold-all" Browse ["-"] "" "Fold everything";
    Down "down" Moving ["j", "Down"] "" "Move down";
    Up "up" Moving ["k", "Up"] "" "Move up";
    Left "left" Moving ["h", "Left"] "" "Fold, move out, or step back";
    Right "right" Moving ["l", "Right"] "" "Unfold, move in, or step on";
    PageDown "page-down" Moving ["PageDown", "Ctrl-d", "Ctrl-f"] "" "Move a page down";
    PageUp "page-up" Moving ["PageUp", "Ctrl-u", "Ctrl-b"] "" "Move a page up";
    Top "top" Moving ["g", "Home"] "" "Move to the start";
    Bottom "bottom" Moving ["G", "End"] "" "Move to the end";
    PreviousPane "previous-pane" Moving ["BackTab"] "" "Focus the previous pane";
    Zoom "zoom" Moving ["z"] "" "Give the focused pane the whole screen, or undo that";
    PreviousMatch "previous-match" Finding ["N"] "" "Go to the previous match";
    Position "position" Finding ["#"] "" "Go to the call at a position";
    Forward "forward" Finding [">"] "" "Go forward again";
    SetMark "set-mark" Finding ["M"] "" "Mark this place with a letter";
    GoToMark "go-to-mark" Finding ["'"] "" "Go to a mark";
    Copy "copy" Finding ["y"] "" "Copy the line, through the terminal (OSC 52)";
    ShowFindings "findings" General ["0"] "" "List what went wrong";
    ShowBrowse "browse" General ["1"] "" "Browse the slices and the call tree";
    ShowPredicted "predicted-run" General [] "" "Browse the predicted run that was last opened";
    ShowTriage "triage" General ["2"] "" "Triage the rules";
    ShowTypes "types" General ["3"] "" "Show the table of types";
    ShowGraph "graph" General ["4"] "" "Draw the lifecycle of the selected type";
    Palette "palette" General [":"] "commands" "Run any command by name, or go to a position";
    Messages "messages" General ["!"] "" "Show the errors and warnings about the files";
    Reload "reload" General ["R"] "" "Read changed files again; this also happens by itself";
    Redraw "redraw" General ["Ctrl-l"] "" "Draw the screen again";
    Suspend "suspend" General ["Ctrl-z"] "" "Suspend; fg resumes";
    Help "help" General ["?"] "help" "Explain the marks and words on screen, and list the keys";
    Quit "quit" General ["q", "Ctrl-c"] "quit" "Quit, or close a dialog";
}

impl Action {
    /// The verdict that it gives on the rule at hand.
    pub fn verdict(self) -> Option<Verdict> {
        match self {
            Self::Accept => Some(Verdict::Accepted),
            Self::Direct => Some(Verdict::Direct),
            Self::Reject => Some(Verdict::Rejected),
            _ => None,
        }
    }
}

impl TryFrom<String> for Action {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let name = name.replace('_', "-");
        BINDINGS
            .iter()
            .find(|binding| binding.name == name)
            .map(|binding| binding.action)
            .ok_or_else(|| {
                let near = closest(&name, BINDINGS.iter().map(|binding| binding.name));
                format!(
                    "there is no action `{name}`{}",
                    near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
                )
            })
    }
}
