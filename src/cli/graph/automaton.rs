//! The automaton, for programs that draw graphs.

use std::fmt::Write as _;

use crate::rules::StateGraph;
use crate::slice::SignatureId;
use crate::workspace::TypeCheck;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Dot,
    Mermaid,
}

pub fn written(check: &TypeCheck, graph: &StateGraph, language: Language) -> String {
    let title = [&check.group.name]
        .into_iter()
        .chain(&check.group.scope.protocol)
        .map(|name| &**name)
        .collect::<Vec<_>>()
        .join(" as ");
    let (names, varying) = (graph.names(&check.protocol.signatures), graph.varying());
    let line_break = if language == Language::Dot { "\\n" } else { "<br/>" };
    let lines = |ids: &mut dyn Iterator<Item = SignatureId>| {
        let lines: Vec<String> =
            ids.map(|id| escape(language, &check.protocol.signatures[id].to_string())).collect();
        lines.join(line_break)
    };
    let mut text = match language {
        Language::Dot => format!(
            "digraph \"{0}\" {{\n  label=\"{0}\";\n  node [shape=box, style=rounded];\n",
            escape(language, &title)
        ),
        Language::Mermaid => "stateDiagram-v2\n  [*] --> s0\n".to_owned(),
    };
    for (node, name) in names.iter().enumerate() {
        // Below its name is what a state permits, leaving out what all states permit.
        let permitted = Some(lines(&mut graph.state(node).intersection(&varying)))
            .filter(|label| !label.is_empty())
            .unwrap_or_else(|| "(none)".to_owned());
        let label = format!("{}{line_break}{permitted}", escape(language, name));
        let _ = match language {
            Language::Dot => writeln!(
                text,
                "  s{node} [label=\"{label}\"{}];",
                if node == 0 { ", peripheries=2" } else { "" }
            ),
            Language::Mermaid => writeln!(text, "  s{node} : {label}"),
        };
    }
    for (from, (to, ids)) in (0..graph.len())
        .flat_map(|from| graph.edges_from(from).into_iter().map(move |edge| (from, edge)))
    {
        let label = lines(&mut ids.iter().copied());
        let _ = match language {
            Language::Dot => writeln!(text, "  s{from} -> s{to} [label=\"{label}\"];"),
            Language::Mermaid => writeln!(text, "  s{from} --> s{to} : {label}"),
        };
    }
    text + if language == Language::Dot { "}\n" } else { "" }
}

/// `text` so that it means nothing in the language around it.
fn escape(language: Language, text: &str) -> String {
    let mut escaped = String::new();
    for c in crate::base::text::visible(text).chars() {
        match (language, c) {
            (Language::Dot, '"' | '\\') => escaped.extend(['\\', c]),
            (Language::Dot, '&') => escaped.push_str("&amp;"),
            (Language::Mermaid, _) if c.is_ascii_punctuation() && !".,()".contains(c) => {
                escaped.push_str(&format!("#{};", c as u32))
            }
            _ => escaped.push(c),
        }
    }
    escaped
}
