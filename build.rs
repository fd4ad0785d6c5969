//! The program carries the Java agent's source, so a new file there has to rebuild it.

fn main() {
    println!("cargo::rerun-if-changed=agent/src/main");
}
