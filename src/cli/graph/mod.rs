//! `lifestate graph`.

mod automaton;
mod groups;
mod text;

use std::io::Write;

use clap::ValueEnum;
use fixedbitset::FixedBitSet;

use self::automaton::Language;
use self::groups::load_groups;
use super::console::{Console, Outcome, Stop};
use super::flags::{Paths, RuleFlags, SlicingFlags, TypeFilter};
use crate::base::{OrderedSet, Problem, Set, text::closest};
use crate::diagram::LEAST_WIDTH;
use crate::rules::{Route, StateGraph, route};
use crate::slice::{Block, Group, GroupKey, Pattern, SignatureId};
use crate::workspace::{Checks, Rulebook, TypeCheck, matches_type, resolve_type};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The lifecycle diagram, for reading
    Text,
    /// The automaton, for Graphviz
    Dot,
    /// The automaton, for Mermaid
    Mermaid,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lifestate graph --type android.app.Fragment --format text\n  lifestate graph my.rules --type Button | dot -Tsvg > button.svg\n  lifestate graph --type android.app.Activity --format mermaid\n  lifestate graph --type android.app.Activity --to onPause"
)]
#[command(mut_arg("paths", |paths| paths.required(false)))]
pub struct Options {
    #[command(flatten)]
    paths: Paths,
    #[command(flatten)]
    only: TypeFilter,
    /// Only this named protocol [default: all; where one is needed, that with rules on the method asked for, or else the unnamed rules]
    #[arg(long, value_name = "NAME")]
    protocol: Option<String>,
    /// What to write
    #[arg(long, value_enum, default_value = "dot", ignore_case = true)]
    format: Format,
    /// With --format text: the columns to fill [default: the terminal's, or 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(LEAST_WIDTH as i64..))]
    width: Option<u16>,
    /// With --format text: draw with ASCII only [default: outside UTF-8 locales]
    #[arg(long)]
    ascii: bool,
    /// Show only this method or signature; may be repeated [default: all that the rules name]
    #[arg(long = "signature", value_name = "NAME")]
    signatures: Vec<String>,
    /// Stop after this many states
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = super::mining::from_one_to(1_000_000))]
    max_states: usize,
    /// Instead of the graph, print the fewest steps that make this method or signature permitted
    #[arg(long, value_name = "NAME", conflicts_with_all = ["format", "signatures"])]
    to: Option<String>,
    #[command(flatten)]
    rules: RuleFlags,
    #[command(flatten)]
    slicing: SlicingFlags,
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    refuse_idle_flags(options)?;
    let inputs = console.discover(&options.paths.paths);
    if !inputs.errors.is_empty() {
        return Ok(());
    }
    let book = console.rulebook(&inputs, options.rules.policy())?;
    let plan = book.plan(options.slicing.slicing());
    let mut groups = load_groups(&inputs, &TypeFilter { query: None }, &plan, console)?;
    let ambiguities = book.ambiguities(groups.iter());
    if !ambiguities.is_empty() {
        return Err(Stop::Input(ambiguities));
    }
    groups.retain(|group| has_rules(&book, group));
    // The types of the traces are drawn. Those of the rules are if there are none, or on request.
    let sliced: Set<Block> = groups.iter().map(Group::block).collect();
    let is_in_traces =
        |query: &str| sliced.iter().any(|block| matches_type(&block.type_name, query));
    let is_wanted = |block: &&Block| match &options.only.query {
        Some(query) => &*block.type_name == query || !is_in_traces(query),
        None => sliced.is_empty(),
    };
    let unsliced = book.blocks().filter(is_wanted).filter(|block| !sliced.contains(block));
    let of_rules = unsliced.map(|block| {
        Group::new(GroupKey { name: block.type_name.clone(), scope: plan.scope_of(block) })
    });
    groups.extend(of_rules.filter(|group| has_rules(&book, group)));
    groups.sort_by_cached_key(|group| {
        group.scope.blocks().flat_map(|block| book.rules_of(&block).first()).min().copied()
    });
    let groups = choose(groups, &book, options, console)?;
    let language = match options.format {
        Format::Text => return text::write(&book, &groups, options, console),
        Format::Dot => Language::Dot,
        Format::Mermaid => Language::Mermaid,
    };
    for check in Checks::new(groups.into_iter(), &book).iter() {
        match &options.to {
            Some(name) => write_route(check, name, console)?,
            None => {
                let graph = explore(check, options, console)?;
                write!(console.out, "{}", automaton::written(check, &graph, language))?;
            }
        }
    }
    Ok(())
}

/// A flag that the format would pass over is a mistake.
fn refuse_idle_flags(options: &Options) -> Result<(), Problem> {
    match options.format {
        Format::Text if !options.signatures.is_empty() => {
            Err(Problem::general("--signature chooses from the automaton, not from the diagram")
                .hint("narrow the diagram with --protocol"))
        }
        Format::Dot | Format::Mermaid if options.width.is_some() || options.ascii => {
            Err(Problem::general("--width and --ascii are for the diagram")
                .hint("add --format text"))
        }
        _ => Ok(()),
    }
}

fn has_rules(book: &Rulebook, group: &Group) -> bool {
    group.scope.blocks().any(|block| book.rules_in_force(&block).next().is_some())
}

/// Whether a rule in force targets the method of `name`, which may be a whole signature.
fn targets(book: &Rulebook, group: &Group, name: &str) -> bool {
    let method = name.split('(').next().and_then(|head| head.rsplit(['.', ' ']).next());
    let is_onto =
        |id| method.is_some_and(|method| book.set().rule(id).target.matches_method(method));
    group.scope.blocks().any(|block| book.rules_in_force(&block).any(is_onto))
}

/// Applies `--type` and `--protocol`.
fn choose(
    mut groups: Vec<Group>,
    book: &Rulebook,
    options: &Options,
    console: &mut Console,
) -> Result<Vec<Group>, Problem> {
    if let Some(query) = &options.only.query {
        let name = resolve_type(groups.iter().map(|group| &*group.name), query)?.to_owned();
        groups.retain(|group| *group.name == name);
    }
    let choices = |groups: &[Group]| {
        let names: OrderedSet<&str> =
            groups.iter().filter_map(|group| group.scope.protocol.as_deref()).collect();
        (!names.is_empty())
            .then(|| format!("--protocol can be {}", Vec::from_iter(names).join(", ")))
    };
    if let Some(name) = &options.protocol {
        let hint = choices(&groups);
        groups.retain(|group| group.scope.protocol.as_deref() == Some(name));
        if groups.is_empty() {
            return Err(Problem {
                hint,
                ..Problem::general(format!("there is no protocol {name}"))
            });
        }
    }
    let needs_one =
        options.format == Format::Mermaid || options.to.is_some() || !options.signatures.is_empty();
    let types = groups.iter().map(|group| &group.name).collect::<Set<_>>().len();
    if types == 0 || (needs_one && types > 1) {
        let cause = format!("one type is needed, and {types} have rules in force");
        return Err(Problem::general(cause).hint("choose one with --type"));
    }
    // A named protocol serves where only it has rules on the methods that are asked for.
    let asked = || options.to.iter().chain(&options.signatures);
    let serves = |group: &Group| asked().all(|name| targets(book, group, name));
    if groups.iter().any(serves) {
        groups.retain(serves);
    }
    if needs_one && options.protocol.is_none() && groups.len() > 1 {
        let hint = choices(&groups);
        groups.retain(|group| group.scope.protocol.is_none());
        if groups.is_empty() {
            let cause = "one protocol is needed, and the type has several";
            return Err(Problem { hint, ..Problem::general(cause) });
        }
        if let Some(hint) = hint {
            console.note(format!("only the unnamed rules are used; {hint}"));
        }
    }
    groups.truncate(if needs_one { 1 } else { groups.len() });
    Ok(groups)
}

/// The signatures that `name` means: a method, or a signature as the rules write it.
fn named(check: &TypeCheck, name: &str) -> Result<Vec<SignatureId>, Problem> {
    let signatures = &check.protocol.signatures;
    let compact = |text: &str| text.split_whitespace().collect::<String>();
    let is_meant = |&id: &SignatureId| {
        [
            signatures[id].method(),
            signatures[id].brief(),
            signatures[id].text(),
            &signatures[id].to_string(),
        ]
        .map(compact)
        .contains(&compact(name))
            || Pattern::from(&signatures[id]).matches_method(name)
    };
    let found: Vec<SignatureId> = (0..signatures.len()).filter(is_meant).collect();
    if found.is_empty() {
        let problem = Problem::general(format!("{} has no signature {name}", check.group.name));
        return Err(match closest(name, signatures.iter().map(|signature| signature.method())) {
            Some(near) => problem.hint(format!("did you mean {near}?")),
            None => problem,
        });
    }
    Ok(found)
}

fn write_route(check: &TypeCheck, name: &str, console: &mut Console) -> Outcome {
    let routes = named(check, name)?
        .into_iter()
        .map(|target| route(&check.stepper, check.stepper.initial(), target));
    match routes.min_by_key(|route| {
        if let Route::Shortest(steps) = route { steps.len() } else { usize::MAX }
    }) {
        Some(Route::Shortest(steps)) if steps.is_empty() => {
            console.note(format!("{name} is permitted from the start"))
        }
        Some(Route::Shortest(steps)) => steps
            .iter()
            .try_for_each(|&id| writeln!(console.out, "{}", check.protocol.signatures[id]))?,
        failure => {
            console.found_fault = true;
            console.note(match failure {
                Some(Route::CutOff(states)) => {
                    format!("no way to {name} was found; the search was cut off at {states} states")
                }
                _ => format!("no steps make {name} permitted"),
            });
        }
    }
    Ok(())
}

fn explore(
    check: &TypeCheck,
    options: &Options,
    console: &mut Console,
) -> Result<StateGraph, Problem> {
    let mut chosen = FixedBitSet::with_capacity(check.protocol.signatures.len());
    for name in &options.signatures {
        chosen.extend(named(check, name)?);
    }
    let chosen = if chosen.is_clear() { check.stepper.named() } else { chosen };
    let graph =
        StateGraph::explore(&check.stepper, check.stepper.initial(), chosen, options.max_states);
    if !graph.is_complete {
        console.note(format!(
            "{}: cut off at {} states; raise --max-states, or choose with --signature",
            check.group.name,
            graph.len()
        ));
    }
    Ok(graph)
}
