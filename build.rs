//! Tells the compiler of two things outside the Rust sources: the Java agent's source, which the
//! program carries, and what some tests need, so that they are ignored without it.

use std::env;

/// Each `cfg`, and the variable that sets it.
const VARIABLES: [(&str, &str); 4] = [
    ("has_corpus", "LIFESTATE_CORPUS"),
    ("has_crashes", "LIFESTATE_CRASHES"),
    ("has_android", "LIFESTATE_ANDROID"),
    ("has_robolectric", "LIFESTATE_ROBOLECTRIC"),
];

fn main() {
    println!("cargo::rerun-if-changed=agent/src/main");
    for (name, variable) in VARIABLES {
        println!("cargo::rerun-if-env-changed={variable}");
        declare(name, env::var_os(variable).is_some_and(|value| !value.is_empty() && value != "0"));
    }
    declare("has_jdk", is_installed("javac"));
    declare("has_maven", is_installed("javac") && is_installed("mvn"));
}

fn declare(name: &str, holds: bool) {
    println!("cargo::rustc-check-cfg=cfg({name})");
    if holds {
        println!("cargo::rustc-cfg={name}");
    }
}

/// It is run, since macOS has a `javac` even without a JDK.
fn is_installed(tool: &str) -> bool {
    let output = std::process::Command::new(tool).arg("-version").output();
    output.is_ok_and(|output| output.status.success())
}
