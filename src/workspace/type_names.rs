//! Full and short names of framework types.

use std::sync::Arc;

use crate::base::{Map, OrderedSet, Problem, text::closest};
use crate::slice::{Group, Groups};
use crate::trace::java::simple_name;

/// Whether `query` is `name`, or its end from some `.` or `$` on.
pub fn matches_type(name: &str, query: &str) -> bool {
    name.strip_suffix(query).is_some_and(|start| start.is_empty() || start.ends_with(['.', '$']))
}

/// The one type among `names` that `query` means.
pub fn resolve_type<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    query: &str,
) -> Result<&'a str, Problem> {
    let mut matching: Vec<&str> = names.clone().filter(|name| matches_type(name, query)).collect();
    matching.sort_unstable();
    matching.dedup();
    match (&matching[..], matching.iter().find(|&&name| name == query)) {
        (_, Some(only)) | ([only], _) => Ok(only),
        ([], _) => {
            let hint = match closest(query, names.flat_map(|name| [simple_name(name), name])) {
                Some(near) => format!("did you mean {near}?"),
                None => "`lifestate stats` lists the types".to_owned(),
            };
            Err(Problem::general(format!("nothing loaded has the type {query}")).hint(hint))
        }
        _ => Err(Problem::general(format!("the type {query} is ambiguous"))
            .hint(format!("name one of {}", matching.join(", ")))),
    }
}

/// For each name, its shortest ending that no other name has.
pub fn short_names(names: &[&str]) -> Vec<String> {
    fn endings(name: &str) -> impl Iterator<Item = &str> {
        let longer = name.rmatch_indices('.').map(move |(at, _)| &name[at + 1..]);
        [simple_name(name)].into_iter().chain(longer.filter(|&ending| ending != simple_name(name)))
    }
    let mut uses = Map::<&str, usize>::default();
    names
        .iter()
        .flat_map(|name| endings(name))
        .for_each(|ending| *uses.entry(ending).or_default() += 1);
    names
        .iter()
        .map(|name| endings(name).find(|ending| uses[ending] == 1).unwrap_or(name).to_owned())
        .collect()
}

/// `Fragment as attachment`. Groups that differ only in the rules that cover them say in which.
pub(super) fn group_names(groups: &Groups, mut names: OrderedSet<Arc<str>>) -> Vec<String> {
    let shorten = |names: &OrderedSet<Arc<str>>| {
        short_names(&Vec::from_iter(names.iter().map(|name| &**name)))
    };
    // A type that is not in the traces must not lengthen the names of those that are.
    let mut short = shorten(&names);
    names.extend(groups.iter().map(|group| group.name.clone()));
    short.extend(shorten(&names).into_iter().skip(short.len()));
    let mut namesakes = Map::<_, Vec<&Group>>::default();
    groups.iter().for_each(|group| {
        namesakes.entry((&group.name, &group.scope.protocol)).or_default().push(group)
    });
    let name = |group: &Group| {
        let mut name =
            short[names.get_index_of(&group.name).expect("all names are listed")].clone();
        let others = &namesakes[&(&group.name, &group.scope.protocol)];
        for own in group
            .scope
            .types
            .iter()
            .filter(|own| !others.iter().all(|other| other.scope.types.contains(own)))
        {
            name.extend(["+", simple_name(own)]);
        }
        name.extend(group.scope.protocol.iter().flat_map(|protocol| [" as ", protocol]));
        name
    };
    groups.iter().map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 3] =
        ["android.app.Fragment", "support.v4.app.Fragment", "android.os.AsyncTask"];

    #[test]
    fn a_query_must_mean_one_type() {
        let resolve =
            |query| resolve_type(NAMES.into_iter(), query).map_err(|problem| problem.hint.unwrap());
        assert_eq!(resolve("AsyncTask"), Ok(NAMES[2]));
        assert_eq!(resolve("v4.app.Fragment"), Ok(NAMES[1]));
        assert_eq!(resolve("Fragment"), Err(format!("name one of {}, {}", NAMES[0], NAMES[1])));
        assert_eq!(resolve("AsyncTsak"), Err("did you mean AsyncTask?".to_owned()));
    }

    #[test]
    fn short_names_stay_apart() {
        assert_eq!(short_names(&NAMES), ["android.app.Fragment", "v4.app.Fragment", "AsyncTask"]);
    }
}
