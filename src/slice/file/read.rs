//! Reads `.slices` files.

use std::sync::Arc;

use crate::base::scanner::{Scanner, SyntaxError};
use crate::base::{Map, Place, Problem, Warnings, lines::Lines, stream::Stream};
use crate::slice::group::Thrown;
use crate::slice::{
    Class, Filler, GroupKey, Groups, Message, Recording, Scope, Signature, Slice, Step,
};
use crate::trace::{Builder, Entry, Kind, MethodId, Outcome, Row, Symbol, Trace};

const THREAD: Symbol = Symbol::EMPTY;

type Names = Arc<[Box<str>]>;

/// What a slice's label says.
#[derive(Default)]
struct Origin {
    class: String,
    supertypes: Vec<Arc<str>>,
    id: String,
    recording: String,
    omits_callbacks: bool,
    inherited_callbacks: Names,
}

/// `None` if it is no label that `slice` writes.
fn parse_origin(mut scanner: Scanner<'_>) -> Option<Origin> {
    let class = scanner.type_name().ok()?;
    let id = scanner.eat('@').then(|| scanner.name("", "").ok())??.text;
    let recording = scanner.eat_keyword("in").then(|| scanner.name("", "").ok())??;
    let (omits_callbacks, mut supertypes) = (scanner.eat_keyword("omits-callbacks"), Vec::new());
    let mut inherited = Vec::new();
    while if inherited.is_empty() { scanner.eat_keyword("except") } else { scanner.eat(',') } {
        inherited.push(scanner.name("", "").ok()?.text.into());
    }
    while if supertypes.is_empty() { scanner.eat_keyword("is") } else { scanner.eat(',') } {
        supertypes.push(scanner.type_name().ok()?.into());
    }
    (scanner.at_end() && recording.quoted).then_some(Origin {
        class,
        supertypes,
        id,
        recording: recording.text,
        omits_callbacks,
        inherited_callbacks: inherited.into(),
    })
}

/// The label in `"LABEL" app-class`.
fn app_class_title(mut scanner: Scanner<'_>) -> Option<String> {
    let title = scanner.name("", "").ok().filter(|title| title.quoted)?;
    (scanner.eat_keyword("app-class") && scanner.at_end()).then_some(title.text)
}

fn free_label(scanner: Scanner<'_>) -> String {
    let mut ahead = scanner;
    match ahead.name("", "") {
        Ok(name) if name.quoted && ahead.at_end() => name.text,
        // In `run#2` the mark is part of the label.
        _ if scanner.at_end() => String::new(),
        _ => {
            let rest = scanner.rest();
            let mut before_marks = rest.match_indices('#').map(|(at, _)| &rest[..at]);
            before_marks
                .find(|before| before.ends_with(char::is_whitespace))
                .unwrap_or(rest)
                .trim()
                .to_owned()
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum LineKind {
    Type,
    Slice,
    Role,
    Start(Message),
    Dis,
    End,
}

const LINE_KINDS: [(&str, LineKind); 7] = [
    ("evt", LineKind::Start(Message::Event)),
    ("ci", LineKind::Start(Message::Callin)),
    ("dis", LineKind::Dis),
    ("after", LineKind::End),
    ("role", LineKind::Role),
    ("slice", LineKind::Slice),
    ("type", LineKind::Type),
];

/// A step's line, parsed once for each type however often it occurs.
#[derive(Clone, Copy)]
struct KnownStep {
    /// Without its row.
    step: Step,
    kind: Kind,
    method: MethodId,
    /// The number after `at`, which all steps of one exception share.
    throw: Option<u64>,
    is_caught: bool,
}

struct Reader<'a> {
    name: &'a str,
    builder: Builder,
    groups: Groups,
    group: Option<usize>,
    known: Map<usize, Map<Box<str>, KnownStep>>,
    classes: Map<(String, Vec<Arc<str>>), Arc<Class>>,
    recordings: Map<(Arc<str>, bool, Names), Arc<Recording>>,
    /// By recording and number: the first row of each exception.
    first_rows: Map<(Arc<str>, u64), Row>,
    throws: Map<Row, Thrown>,
    /// The indent and result of each open row, the slice's heading first.
    open: Vec<(usize, Outcome)>,
}

/// The slices as they are written, and a call tree that shows them: a heading for each, with its
/// steps inside.
pub fn read(name: &str, stream: Stream) -> Result<(Trace, Groups), Problem> {
    let mut builder = Builder::new(Warnings::new(name));
    builder.place_of = Place::Line;
    let mut reader = Reader {
        name,
        builder,
        groups: Groups::default(),
        group: None,
        known: Map::default(),
        classes: Map::default(),
        recordings: Map::default(),
        first_rows: Map::default(),
        throws: Map::default(),
        open: Vec::new(),
    };
    let mut lines = Lines::new(stream);
    loop {
        match lines.next() {
            Ok(Some((number, line))) => reader.line(number, line)?,
            Ok(None) => break,
            Err(error) => break reader.builder.warnings.read_failed(lines.place(), &error)?,
        }
    }
    Ok(reader.finish())
}

impl Reader<'_> {
    fn line(&mut self, number: u64, line: &str) -> Result<(), Problem> {
        let mut scanner = Scanner::new(line);
        if scanner.at_end() {
            return Ok(());
        }
        let (start, name) = (scanner, self.name);
        let located = |error: SyntaxError| error.at(name, number, line);
        let blank = &line[..line.len() - start.rest().len()];
        let indent = 1 + blank.chars().map(|c| if c == '\t' { 8 } else { 1 }).sum::<usize>();
        if let Some(group) = self.group.filter(|_| !self.open.is_empty())
            && let Some(&step) = self.known.get(&group).and_then(|known| known.get(start.rest()))
        {
            return self.step(number, group, indent, step);
        }
        let kind =
            scanner.keyword(&LINE_KINDS, "each line of a .slices file starts with one of these");
        match (kind.map_err(located)?, self.group) {
            (LineKind::Type, _) => self.type_line(scanner).map_err(located),
            (_, None) => Err(located(start.error(
                "no type is named yet",
                "begin with a line such as `type android.os.AsyncTask`",
            ))),
            (LineKind::Slice, Some(group)) => self.slice(number, group, scanner),
            _ if self.open.is_empty() => Err(located(
                start.error("this step is in no slice", "put a line `slice LABEL` above it"),
            )),
            (LineKind::Role, Some(group)) => self.role(group, scanner).map_err(located),
            (kind, Some(group)) => {
                let step = self.parse_step(kind, group, scanner).map_err(located)?;
                self.known.entry(group).or_default().insert(start.rest().into(), step);
                self.step(number, group, indent, step)
            }
        }
    }

    fn type_line(&mut self, mut scanner: Scanner<'_>) -> Result<(), SyntaxError> {
        let name = scanner.type_name()?.into();
        let protocol = scanner.protocol_name()?.map(Arc::from);
        scanner.require_end("a slice has one type")?;
        self.close_from(0);
        self.group = Some(
            self.groups.index_of(GroupKey { name, scope: Scope { protocol, ..Scope::default() } }),
        );
        Ok(())
    }

    fn slice(&mut self, number: u64, group: usize, scanner: Scanner<'_>) -> Result<(), Problem> {
        let Origin { class, supertypes, id, recording, omits_callbacks, inherited_callbacks } =
            parse_origin(scanner).unwrap_or_else(|| Origin {
                id: free_label(scanner),
                recording: self.name.to_owned(),
                ..Origin::default()
            });
        let class =
            self.classes.entry((class, supertypes)).or_insert_with_key(|(name, supertypes)| {
                Arc::new(Class { name: name.as_str().into(), supertypes: supertypes.clone() })
            });
        let recording = self
            .recordings
            .entry((recording.into(), omits_callbacks, inherited_callbacks))
            .or_insert_with_key(|key| {
                let (name, omits_callbacks, inherited_callbacks) = key.clone();
                let throws = Arc::default();
                Arc::new(Recording { name, omits_callbacks, inherited_callbacks, throws })
            });
        let slice = Slice {
            label: if id.is_empty() { format!("line {number}") } else { id }.into(),
            class: class.clone(),
            recording: recording.clone(),
            source: 0,
            object: None,
            fillers: Box::default(),
            steps: Default::default(),
        };
        self.close_from(0);
        self.builder.enter_named(
            THREAD,
            number,
            Kind::Heading,
            &format!("slice {}", slice.title()),
        )?;
        self.open.push((0, Outcome::Returned(None)));
        self.groups.at(group).slices.push(slice);
        Ok(())
    }

    fn role(&mut self, group: usize, mut scanner: Scanner<'_>) -> Result<(), SyntaxError> {
        let role = scanner.name("a role", "write `role host \"Home@1\"`")?.text.into();
        let marked = app_class_title(scanner);
        let is_app_class = marked.is_some();
        let title = marked.unwrap_or_else(|| free_label(scanner)).into();
        let filler = Filler { role, title, is_app_class, tie: None };
        if let Some(slice) = self.groups.at(group).slices.last_mut() {
            let mut fillers = std::mem::take(&mut slice.fillers).into_vec();
            fillers.push(filler);
            slice.fillers = fillers.into();
        }
        Ok(())
    }

    fn parse_step(
        &mut self,
        line: LineKind,
        group: usize,
        mut scanner: Scanner<'_>,
    ) -> Result<KnownStep, SyntaxError> {
        let (start, is_dis) = (scanner, line == LineKind::Dis);
        let signature = match line {
            LineKind::Start(message) => Signature::parse(message, &mut scanner)?,
            LineKind::End => Signature::parse_end(&mut scanner)?,
            _ => Signature::parse(Message::Callin, &mut scanner)?,
        };
        if is_dis && signature.is_end() {
            return Err(start
                .error("a call that threw has no result", "write `ci`, or leave the result out"));
        }
        let throw = (signature.is_callin() && scanner.eat_keyword("at")).then(|| {
            let at_number = scanner;
            scanner.word().parse().map_err(|_| at_number.expected("a number", "write `at 34`"))
        });
        let throw = throw.transpose()?;
        let is_caught = (is_dis || throw.is_some()) && scanner.eat_keyword("caught");
        scanner
            .require_end("each step has a line of its own, and rules have a file of their own")?;
        // An end is no call, so the tree shows it by its text.
        let (kind, method) = match (signature.is_end(), signature.message) {
            (true, _) => (Kind::Heading, self.builder.method("", &signature.to_string(), [])),
            (false, message) => {
                let params = signature.params().map(|word| word.text());
                let method =
                    self.builder.method(signature.receiver().text(), signature.method(), params);
                (if message == Message::Event { Kind::Callback } else { Kind::Callin }, method)
            }
        };
        let is_end = signature.is_end();
        let id = self.groups.at(group).alphabet.insert_full(signature).0;
        let step = match throw {
            _ if is_end => Step::end(id, 0),
            Some(_) if !is_dis => Step::ordinary_failure(id, 0),
            _ => Step::new(id, is_dis, 0),
        };
        Ok(KnownStep { step, kind, method, throw, is_caught })
    }

    fn step(
        &mut self,
        number: u64,
        group: usize,
        indent: usize,
        known: KnownStep,
    ) -> Result<(), Problem> {
        self.close_from(indent);
        let values = self.builder.values(&[], number)?;
        let entry = Entry { kind: known.kind, method: known.method, site: Symbol::EMPTY, values };
        let mut step = known.step;
        step.row = self.builder.enter(THREAD, number, entry)?;
        let outcome =
            if step.threw() { self.builder.thrown("", "") } else { Outcome::Returned(None) };
        self.open.push((indent, outcome));
        if step.is_end() {
            self.close_from(indent);
        }
        if let Some(slice) = self.groups.at(group).slices.last_mut() {
            slice.steps.push(step);
            if step.threw() {
                let first = known.throw.map_or(step.row, |throw| {
                    *self
                        .first_rows
                        .entry((slice.recording.name.clone(), throw))
                        .or_insert(step.row)
                });
                self.throws.insert(step.row, Thrown { first, is_fatal: !known.is_caught });
            }
        }
        Ok(())
    }

    fn close_from(&mut self, indent: usize) {
        while let Some((_, outcome)) = self.open.pop_if(|(open, _)| *open >= indent) {
            self.builder.exit(THREAD, 0, None, outcome);
        }
    }

    fn finish(mut self) -> (Trace, Groups) {
        self.close_from(0);
        self.groups.drop_empty();
        if !self.throws.is_empty() {
            let throws = Arc::new(self.throws);
            for recording in self.recordings.values_mut() {
                *recording =
                    Arc::new(Recording { throws: throws.clone(), ..(**recording).clone() });
            }
            for slice in self.groups.slices_mut() {
                let Recording { name, omits_callbacks, inherited_callbacks, .. } =
                    &*slice.recording;
                let key = (name.clone(), *omits_callbacks, inherited_callbacks.clone());
                slice.recording = self.recordings[&key].clone();
            }
        }
        (self.builder.finish(), self.groups)
    }
}
