//! The parts of the docs that come from the program. `UPDATE_DOCS=1 cargo test` rewrites them.

use super::Explorer;
use crate::tui::keys::{BINDINGS, Scope};

/// Holds the text between `<!-- name -->` and `<!-- end -->` in `file` equal to `generated`.
#[track_caller]
fn assert_current(file: &str, name: &str, generated: &str) {
    let path = format!("{}/{file}", env!("CARGO_MANIFEST_DIR"));
    let (text, opening) = (std::fs::read_to_string(&path).unwrap(), format!("<!-- {name} -->\n"));
    let (before, rest) = text.split_once(&opening).unwrap();
    let (written, after) = rest.split_once("<!-- end -->").unwrap();
    match std::env::var_os("UPDATE_DOCS") {
        Some(_) => std::fs::write(path, format!("{before}{opening}{generated}<!-- end -->{after}"))
            .unwrap(),
        None => assert_eq!(written, generated, "{file} is out of date; run with UPDATE_DOCS=1"),
    }
}

#[test]
fn the_screens_in_the_docs_are_real() {
    let fenced = |explorer: &mut Explorer| format!("```text\n{}```\n", explorer.screen());
    let mut opened = Explorer::samples().size(88, 26);
    assert_current("README.md", "screen", &fenced(opened.keys("0").finish_work()));
    let mut predicted = Explorer::samples();
    assert_current(
        "docs/tutorial.md",
        "predicted",
        &fenced(predicted.finish_work().keys("0G`Enter`")),
    );
    assert_current("docs/tutorial.md", "screen", &fenced(Explorer::samples().keys("2")));
}

#[test]
fn the_keys_in_the_docs_are_the_tables() {
    let mut text = String::new();
    for scope in Scope::ALL {
        text += &format!(
            "\n### {}\n\n| keys | action | what it does |\n| --- | --- | --- |\n",
            scope.title()
        );
        for binding in BINDINGS.iter().filter(|binding| binding.scope == scope) {
            let keys: Vec<String> = binding.keys.iter().map(|key| format!("`{key}`")).collect();
            text += &format!("| {} | {} | {} |\n", keys.join(" "), binding.name, binding.help);
        }
    }
    assert_current("docs/keys.md", "keys", &(text + "\n"));
}
