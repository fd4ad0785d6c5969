//! Reads `.rules` files.

use std::sync::{Arc, LazyLock};

use super::syntax::{self, PROPERTIES, type_names};
use super::{Origin, PACKS, Pack, Role, RuleInfo, RuleKey, RuleSet};
use crate::base::scanner::{Scanner, SyntaxError};
use crate::base::{Problem, Set, lines::Lines, problem::io_cause, stream::Stream, text::closest};
use crate::slice::{Block, Pattern, Slicing, Subtype, Word};

const MAX_ERRORS: usize = 10;

/// The words with which a line starts that is no rule.
pub const DIRECTIVES: [&str; 5] = ["type", "role", "subtype", "use", "sliced"];

/// Adds the file's rules to `rules`, and returns what is wrong with its other lines.
pub fn parse_file(name: &str, stream: Stream, rules: &mut RuleSet) -> Vec<Problem> {
    let mut parser = Parser::new(Source::File(name.into()), rules);
    let mut problems = Vec::new();
    let mut lines = Lines::new(stream);
    while problems.len() < MAX_ERRORS {
        match lines.next() {
            Ok(Some((number, line))) => {
                problems.extend(
                    parser.line(number, line).err().map(|error| error.at(name, number, line)),
                );
            }
            Ok(None) => break,
            Err(error) => {
                problems.push(Problem::new(name, lines.place(), io_cause(&error)));
                break;
            }
        }
    }
    if problems.is_empty() {
        problems.extend(parser.unknown_roles().take(MAX_ERRORS));
    }
    problems
}

pub(super) fn use_pack(pack: &'static Pack, rules: &mut RuleSet) {
    if rules.packs.insert(pack) {
        let mut parser = Parser::new(Source::Pack(pack), rules);
        // Its `subtype` lines hold anyway.
        for line in pack.text.lines().filter(|line| !line.starts_with("subtype ")) {
            parser.line(0, line).expect("the tests read every pack");
        }
    }
}

/// The `subtype` lines of all packs. They are facts about the frameworks, so they always hold.
pub fn known_subtypes() -> &'static [Subtype] {
    static KNOWN: LazyLock<Vec<Subtype>> = LazyLock::new(|| {
        let lines = PACKS.iter().flat_map(|pack| pack.text.lines());
        let facts = lines.filter_map(|line| line.strip_prefix("subtype "));
        facts
            .flat_map(|rest| subtypes(&mut Scanner::new(rest)).expect("the tests read every pack"))
            .collect()
    });
    &KNOWN
}

enum Source {
    File(Arc<str>),
    Pack(&'static Pack),
}

struct Parser<'a> {
    source: Source,
    /// Those of the last `type` line; `None` before the first.
    blocks: Option<Vec<Block>>,
    slicing: Slicing,
    /// By protocol and name: the first use of each word that must be a role.
    role_uses: Vec<(Option<Arc<str>>, Arc<str>, Problem)>,
    rules: &'a mut RuleSet,
}

impl<'a> Parser<'a> {
    fn new(source: Source, rules: &'a mut RuleSet) -> Self {
        Self { source, blocks: None, slicing: Slicing::default(), role_uses: Vec::new(), rules }
    }

    fn origin(&self, line: u64) -> Origin {
        match &self.source {
            Source::File(name) => Origin::File { name: name.clone(), line },
            Source::Pack(pack) => Origin::Pack(pack),
        }
    }

    fn line(&mut self, number: u64, line: &str) -> Result<(), SyntaxError> {
        let mut scanner = Scanner::new(line);
        if scanner.at_end() {
            return Ok(());
        }
        let first = scanner.clone().word();
        let is_rule = ["ci", "evt", "init", "after"].contains(&first);
        let Some(directive) = (!is_rule).then(|| closest(first, DIRECTIVES)).flatten() else {
            return self.rule(number, line, scanner);
        };
        if directive == "type" {
            // Emptied first, so that a bad line does not hand its rules to the block above.
            self.blocks = Some(Vec::new());
        }
        scanner.keyword(&[(directive, ())], "")?;
        match directive {
            "type" => self.type_line(scanner),
            "role" => self.role(number, line, scanner),
            "use" => self.use_line(scanner),
            "sliced" => self.sliced_line(scanner),
            _ => self.subtype_line(number, scanner),
        }
    }

    fn type_line(&mut self, mut scanner: Scanner<'_>) -> Result<(), SyntaxError> {
        let names = type_names(&mut scanner)?;
        let protocol = scanner.protocol_name()?.map(Arc::from);
        scanner.require_end("put commas between types, and each rule on its own line")?;
        let block = |type_name| Block { type_name, protocol: protocol.clone() };
        let blocks = self.blocks.insert(names.into_iter().map(block).collect());
        for block in blocks.iter().filter(|_| self.slicing != Slicing::default()) {
            let known = self.rules.slicing.entry(block.clone()).or_default();
            *known = known.with(self.slicing);
        }
        Ok(())
    }

    fn use_line(&mut self, mut scanner: Scanner<'_>) -> Result<(), SyntaxError> {
        let packs: Vec<_> = PACKS.iter().map(|pack| (pack.name, pack)).collect();
        loop {
            use_pack(
                scanner.keyword(
                    &packs,
                    "`use` names built-in packs; give a file of your own as a path",
                )?,
                self.rules,
            );
            if !scanner.eat(',') {
                return scanner.require_end("put commas between packs");
            }
        }
    }

    fn sliced_line(&mut self, mut scanner: Scanner<'_>) -> Result<(), SyntaxError> {
        const HINT: &str = "write `sliced with keep-super, split-null`";
        scanner.keyword(&[("with", ())], HINT)?;
        self.slicing = scanner.keyword(&PROPERTIES, HINT)?;
        while scanner.eat(',') {
            self.slicing = self.slicing.with(scanner.keyword(&PROPERTIES, HINT)?);
        }
        scanner.require_end(HINT)
    }

    fn subtype_line(&mut self, number: u64, mut scanner: Scanner<'_>) -> Result<(), SyntaxError> {
        for fact in subtypes(&mut scanner)? {
            let origin = self.origin(number);
            self.rules.subtypes.entry(fact).or_insert(origin);
        }
        Ok(())
    }

    /// The current blocks; without any, the error for the `what` that starts at `start`.
    fn blocks(&mut self, start: Scanner<'_>, what: &str) -> Result<Vec<Block>, SyntaxError> {
        self.blocks.clone().ok_or_else(|| {
            self.blocks = Some(Vec::new());
            start.error(
                &format!("this {what} belongs to no type"),
                "put a line such as `type android.os.AsyncTask` above it",
            )
        })
    }

    fn role(
        &mut self,
        number: u64,
        line: &str,
        mut scanner: Scanner<'_>,
    ) -> Result<(), SyntaxError> {
        let start = scanner;
        let mut tie = syntax::role(&mut scanner)?;
        if let Source::File(file) = &self.source {
            tie.written_at = Some((file.clone(), number));
        }
        let (name, call) = (&tie.role, &tie.call);
        for block in self.blocks(start, "role")? {
            let Some(protocol) = &block.protocol else {
                let hint = format!("name the protocol: `type {block} as NAME`");
                return Err(start.error("only a named protocol has roles", &hint));
            };
            let is_anchor = |word: &Word| match word {
                Word::Name(other) => other != name && self.rules.has_role(protocol, other),
                word => *word == Word::This,
            };
            if !call.words().any(is_anchor) {
                let cause = format!("the call ties `{name}` to neither `this` nor an earlier role");
                return Err(
                    start.error(&cause, "declare the role that it is tied to above this line")
                );
            }
            self.note_role_uses(&block, call, number, line);
            let role = Role {
                tie: tie.clone(),
                reason: scanner.comment().to_owned(),
                origin: self.origin(number),
            };
            self.rules.add_role(block, role);
        }
        Ok(())
    }

    fn rule(
        &mut self,
        number: u64,
        line: &str,
        mut scanner: Scanner<'_>,
    ) -> Result<(), SyntaxError> {
        let start = scanner;
        let rule = syntax::rule(&mut scanner)?;
        let weights = if scanner.eat('?') { Some(syntax::weights(&mut scanner)?) } else { None };
        scanner.require_end(
            "after the target come `throws`, then `?` and weights, then `#` and a comment",
        )?;
        let info =
            RuleInfo { weights, reason: scanner.comment().to_owned(), origin: self.origin(number) };
        for block in self.blocks(start, "rule")? {
            rule.patterns().for_each(|pattern| self.note_role_uses(&block, pattern, number, line));
            self.rules.insert(RuleKey { block, rule: rule.clone() }, info.clone());
        }
        Ok(())
    }

    /// A role may be declared below the rules that use it, so these are judged at the end.
    fn note_role_uses(&mut self, block: &Block, pattern: &Pattern, number: u64, line: &str) {
        let Source::File(file) = &self.source else { return };
        for name in self.rules.missing_roles(block, pattern) {
            let problem = self.rules.no_such_role(block, name, line).at(file, number, line);
            self.role_uses.push((block.protocol.clone(), name.clone(), problem));
        }
    }

    fn unknown_roles(self) -> impl Iterator<Item = Problem> {
        let mut reported = Set::default();
        self.role_uses.into_iter().filter_map(move |(protocol, name, problem)| {
            let is_known =
                protocol.as_ref().is_some_and(|protocol| self.rules.has_role(protocol, &name));
            (!is_known && reported.insert((protocol, name))).then_some(problem)
        })
    }
}

/// Reads what follows `subtype`.
fn subtypes(scanner: &mut Scanner<'_>) -> Result<Vec<Subtype>, SyntaxError> {
    const HINT: &str = "write `subtype app.Sheet of androidx.fragment.app.Fragment`";
    let names = type_names(scanner)?;
    scanner.keyword(&[("of", ())], HINT)?;
    let supertypes = type_names(scanner)?;
    scanner.require_end(HINT)?;
    let facts = |name: Arc<str>| {
        supertypes
            .iter()
            .map(move |supertype| Subtype { name: name.clone(), supertype: supertype.clone() })
    };
    Ok(names.into_iter().flat_map(facts).collect())
}
