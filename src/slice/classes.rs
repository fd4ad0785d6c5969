//! Works out all the types of each object of a trace.

use std::cell::OnceCell;
use std::sync::Arc;

use super::{Class, Cover, Plan, Word};
use crate::base::{Map, OrderedMap, OrderedSet, Set};
use crate::trace::java::{OBJECT, simple_name};
use crate::trace::{ObjectId, Symbol, Trace, Value};

pub type ClassId = usize;

/// What the objects of one class and framework type have in common.
pub struct ClassFacts {
    pub class: Arc<Class>,
    pub framework_type: Arc<str>,
    pub types: OrderedSet<Arc<str>>,
    /// The first is that of the unnamed blocks.
    pub covers: Vec<Cover>,
    words: OnceCell<Vec<Word>>,
}

impl ClassFacts {
    /// Its types, as a signature writes them.
    pub fn type_words(&self) -> &[Word] {
        self.words.get_or_init(|| {
            let names: OrderedSet<&str> = self.types.iter().map(|name| simple_name(name)).collect();
            names.into_iter().map(Word::of_type).collect()
        })
    }
}

pub struct Classes {
    pub all: Vec<ClassFacts>,
    by_object: Vec<u32>,
}

impl Classes {
    pub fn of(trace: &Trace, plan: &Plan) -> Self {
        // Objects whose class is not known have nothing in common, so each learns for itself.
        let mut declarers = OrderedMap::<(Symbol, Symbol, usize), OrderedSet<Symbol>>::default();
        let mut by_object = Vec::with_capacity(trace.objects().len());
        for (index, object) in trace.objects().iter().enumerate() {
            let alone = if matches!(&trace[object.class], OBJECT | "") { index + 1 } else { 0 };
            let entry = declarers.entry((object.class, object.framework_type, alone));
            by_object.push(entry.index() as u32);
            entry.or_default();
        }
        let mut last_receiver = vec![None; trace.method_ids().count()];
        for call in trace.calls() {
            if let Some(Value::Object(object)) = trace.receiver(call) {
                let class = by_object[object.0 as usize] as usize;
                if last_receiver[call.method.0 as usize].replace(class) != Some(class) {
                    declarers[class].insert(trace[call.method].class);
                }
            }
        }
        let mut stated = Map::<Symbol, Vec<Symbol>>::default();
        for &(class, supertype) in &trace.supertypes {
            stated.entry(class).or_default().push(supertype);
        }
        let full_names: Set<&str> = declarers
            .keys()
            .flat_map(|&(class, framework, _)| [&trace[class], &trace[framework]])
            .collect();
        let facts = |(&(class, framework, _), declarers): (_, &OrderedSet<Symbol>)| {
            let mut told: OrderedSet<Symbol> =
                [class, framework].iter().chain(declarers).copied().collect();
            let mut visited = 0;
            while let Some(&next) = told.get_index(visited) {
                told.extend(stated.get(&next).into_iter().flatten());
                visited += 1;
            }
            let (name, framework_type): (Arc<str>, Arc<str>) =
                (trace[class].into(), trace[framework].into());
            let mut types = plan.hierarchy.closure([name.clone(), framework_type.clone()]);
            let new = told
                .iter()
                .map(|&symbol| &trace[symbol])
                .filter(|&name| !name.is_empty() && !types.contains(name));
            let supertypes: Vec<Arc<str>> = new.map(Arc::from).collect();
            if !supertypes.is_empty() {
                types.extend(plan.hierarchy.closure(supertypes.iter().cloned()));
            }
            ClassFacts {
                covers: plan.covers(&types, |name| full_names.contains(name)),
                class: Arc::new(Class { name, supertypes }),
                framework_type,
                types,
                words: OnceCell::new(),
            }
        };
        Self { all: declarers.iter().map(facts).collect(), by_object }
    }

    pub fn id_of(&self, object: ObjectId) -> ClassId {
        self.by_object[object.0 as usize] as ClassId
    }

    pub fn facts(&self, object: ObjectId) -> &ClassFacts {
        &self.all[self.id_of(object)]
    }
}
