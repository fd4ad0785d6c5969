//! Fits the slices of a file to a plan, as far as their steps tell enough.

use std::sync::Arc;

use crate::base::{Map, OrderedSet, Place, Problem, Set};
use crate::slice::{
    Cover, Group, GroupKey, Groups, Lens, Moment, Parts, Pattern, Plan, Signature, SignatureId,
    Slice, Sliced, Slot, Step, Steps, Word,
};
use crate::trace::Trace;
use crate::trace::java::simple_name;

/// What one signature of the file gives in a fitted group.
#[derive(Clone, Copy, Default)]
struct Fitted {
    step: Option<SignatureId>,
    /// The end of its call, where a rule names that.
    end: Option<SignatureId>,
    /// A rule asks about a role, a result or a value of this call, which a plain slice lacks.
    lacks_detail: bool,
}

/// Fits the slices of one written group to one scope.
struct Fitter {
    lens: Lens,
    group: usize,
    known: Map<SignatureId, Fitted>,
}

/// `written` and `trace` are as [`super::read`] gives them. `name` is the file's.
pub fn refit(written: &Groups, trace: &Trace, name: &str, plan: &Plan) -> Result<Sliced, Problem> {
    let named = || written.iter().filter(|group| group.scope.protocol.is_some());
    let present: Set<_> = named()
        .flat_map(|group| {
            group.slices.iter().map(|slice| (&group.name, &group.scope.protocol, slice.identity()))
        })
        .collect();
    let was_for_rules = !present.is_empty()
        || written.iter().any(|group| group.alphabet.iter().any(Signature::is_end));
    let full_names: Set<&str> = written.iter().map(|group| &*group.name).collect();
    let (mut groups, mut unserved) = (Groups::default(), OrderedSet::<String>::default());
    for group in written.iter() {
        let mut covers = Map::<*const _, Vec<Cover>>::default();
        let mut fitters = Map::default();
        for slice in &group.slices {
            let covers = covers.entry(Arc::as_ptr(&slice.class)).or_insert_with(|| {
                let told =
                    [&slice.class.name, &group.name].into_iter().chain(&slice.class.supertypes);
                plan.covers(&plan.hierarchy.closure(told.cloned()), |name| {
                    full_names.contains(name)
                })
            });
            for cover in covers.iter() {
                let protocol = &cover.scope.protocol;
                // A plain slice serves the protocols that the file has no slice for.
                let is_derived = *protocol != group.scope.protocol;
                if is_derived
                    && (group.scope.protocol.is_some()
                        || present.contains(&(&group.name, protocol, slice.identity())))
                {
                    continue;
                }
                if !fitters.contains_key(&cover.scope) {
                    let index = groups.index_of(GroupKey {
                        name: group.name.clone(),
                        scope: cover.scope.clone(),
                    });
                    fitters.insert(
                        cover.scope.clone(),
                        Fitter { lens: plan.lens(cover)?, group: index, known: Map::default() },
                    );
                }
                let fitter = fitters.get_mut(&cover.scope).expect("inserted above");
                let fitted = groups.at(fitter.group);
                fitted.meanings.extend(cover.meanings.iter().cloned());
                let (steps, lacks_detail) = fitter.steps(group, slice, fitted, trace, plan);
                if lacks_detail && (is_derived || (protocol.is_none() && !was_for_rules)) {
                    unserved.insert(protocol.as_ref().unwrap_or(&group.name).to_string());
                }
                if !(lacks_detail && is_derived) {
                    fitted.slices.push(with_steps(slice, steps));
                }
            }
        }
    }
    groups.drop_empty();
    let warning = (!unserved.is_empty()).then(|| {
        let names = Vec::from_iter(unserved).join(", ");
        let cause = format!("these slices lack the roles, results or values that some rules name, so those are not checked: {names}");
        Problem::new(name, Place::File, cause).hint("check the trace itself, or slice it together with the rules (or with --built-in)")
    });
    Ok(Sliced { groups, warnings: Vec::from_iter(warning), ..Sliced::default() })
}

fn with_steps(slice: &Slice, steps: Steps) -> Slice {
    let Slice { source, object, label, class, recording, fillers, steps: _ } = slice;
    Slice {
        source: *source,
        object: *object,
        label: label.clone(),
        class: class.clone(),
        recording: recording.clone(),
        fillers: fillers.clone(),
        steps,
    }
}

impl Fitter {
    /// The fitted steps, and whether one of them lacks a detail.
    fn steps(
        &mut self,
        written: &Group,
        slice: &Slice,
        fitted: &mut Group,
        trace: &Trace,
        plan: &Plan,
    ) -> (Steps, bool) {
        // Without written ends, a call ends after the steps that are indented below it.
        let adds_ends = !slice.steps.own().iter().any(|step| step.is_end());
        let (mut steps, mut lacks_detail, mut has_added) = (Steps::default(), false, false);
        for &step in slice.steps.own() {
            let known = *self.known.entry(step.signature()).or_insert_with(|| {
                fit(&self.lens, &written.alphabet[step.signature()], fitted, plan)
            });
            lacks_detail |= known.lacks_detail;
            if let Some(id) = known.step {
                steps.push(step.renamed(id));
            }
            if let Some(id) = known.end.filter(|_| adds_ends) {
                steps.push(Step::end(id, step.row));
                has_added = true;
            }
        }
        if has_added {
            steps.sort(trace);
        }
        (steps, lacks_detail)
    }
}

fn fit(lens: &Lens, written: &Signature, fitted: &mut Group, plan: &Plan) -> Fitted {
    let parts = written.parts();
    let call = match &parts.receiver.shown {
        Word::Name(class) if !lens.roles.contains(class) => {
            let above = plan.hierarchy.above_simple(class);
            let words = parts
                .receiver
                .words()
                .cloned()
                .chain(above.iter().map(|name| Word::of_type(simple_name(name))));
            let receiver = Slot::of(OrderedSet::from_iter(words)).expect("a receiver has a word");
            Signature::new(written.message, Parts { receiver, ..parts.clone() })
        }
        _ => written.clone(),
    };
    let asks_more = |pattern: &Pattern| {
        let is_value = |word: &Word| matches!(word, Word::Value(_)) && !word.is_boolean();
        let asks_value = pattern.shape().params().any(is_value) && !call.params().any(is_value);
        let result = pattern.shape().parts().result();
        let is_same_method =
            pattern.message() == call.message && pattern.matches_method(call.method());
        is_same_method && (!lens.roles.is_empty() || asks_value || result.is_some())
    };
    // A call that only returns the object is no step of a plain slice at all.
    let returns_this = |pattern: &Pattern| {
        pattern.shape().parts().result().is_some_and(|result| result.shown == Word::This)
    };
    let is_named = lens.patterns.iter().any(|pattern| pattern.matches(&call)) || !lens.is_selective;
    let mut add =
        |call| lens.reduce(&lens.patterns, call).map(|step| fitted.alphabet.insert_full(step).0);
    Fitted {
        lacks_detail: lens
            .patterns
            .iter()
            .any(|pattern| asks_more(pattern) || (is_named && returns_this(pattern))),
        step: add(call.clone()),
        end: (!call.is_end()).then(|| add(call.at(Moment::End))).flatten(),
    }
}
