//! The app behaves as it does without the agent, wherever its classes come from.

use std::process::Command;

use super::{Lab, must_succeed};
use crate::support::{assert_has, succeeds};

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn the_app_notices_nothing() {
    let lab = Lab::new();
    let alone = must_succeed(Command::new("java").args(["-cp", lab.classes, "app.Observer"]));
    let recorded = lab.record("", "app.Observer");
    assert_eq!((recorded.code, &recorded.out), (0, &alone));
    for line in ["overflowed", "because \"absent\" is null", "collected: true"] {
        assert_has(&alone, line);
    }
    let is_expected = |line: &str| line.starts_with("Picked up") || line.starts_with("note: ");
    assert!(recorded.err.lines().all(is_expected), "{}", recorded.err);
    // After the overflow the calls still nest rightly, and an interrupt closes no file.
    assert_has(&lab.tree(), "\n    ci Host.take(4999)\n");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn an_isolating_loader_is_seen_through_and_can_be_unloaded() {
    let lab = Lab::new();
    assert_eq!(lab.record("", "app.Isolator").out, "unloaded: true\n");
    let tree = lab.tree();
    assert_has(&tree, "cb Runnable.run()  on Guest@");
    assert_has(&tree, "ci Timer.cancel()");
    assert!(!tree.contains("getResource"), "the agent's own questions are recorded:\n{tree}");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_security_manager_can_stop_the_recording_but_not_the_app() {
    let lab = Lab::new();
    let source = "public class Guard extends SecurityManager {
        public void checkPermission(java.security.Permission any) { any.getName(); }
        public static void main(String[] a) {
            System.setSecurityManager(a.length == 0 ? new Guard() : new SecurityManager());
            java.util.Optional.of(new java.util.BitSet()).ifPresent(System.out::println); } }";
    lab.scratch.write("Guard.java", source);
    must_succeed(Command::new("javac").arg(lab.scratch.path("Guard.java")));
    let java = "java -Djava.security.manager=allow -cp . Guard";
    let words: Vec<_> = java.split(' ').collect();
    let record =
        |java: &str| lab.run(&format!("record --force --app Guard -o run.jsonl -- {java}"));
    if !succeeds(Command::new(words[0]).args(&words[1..]).current_dir(lab.scratch.path(""))) {
        // Java 24 and later refuse a security manager, and must do so under the agent too.
        return assert_ne!(record(java).code, 0);
    }
    assert_eq!(record(java).code, 0);
    assert_has(&lab.tree(), "ci PrintStream.println(BitSet@");
    assert_eq!(record(&format!("{java} strict")).out, "{}\n");
    assert_has(&record("java -Djava.security.manager -cp . Guard").err, "this JVM is not recorded");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_named_module_needs_no_flags() {
    let lab = Lab::new();
    lab.scratch.write("src/module-info.java", "module shut {}");
    let main =
        "package shut; class Main { public static void main(String[] a) { Thread.yield(); } }";
    lab.scratch.write("src/shut/Main.java", main);
    let sources = ["src/module-info.java", "src/shut/Main.java"];
    must_succeed(
        Command::new("javac")
            .args(["-d", "mods/shut"])
            .args(sources)
            .current_dir(lab.scratch.path("")),
    );
    assert_eq!(
        lab.run("record --app shut.* -o run.jsonl -- java -p mods -m shut/shut.Main").code,
        0
    );
    assert_has(&lab.tree(), "ci Thread.yield()");
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn inlined_code_is_placed_by_its_source_map() {
    let lab = Lab::new();
    // As Kotlin writes it: numbers 3 and 4 are lines 90 and 91 of another file, called in line 2.
    let map = "SMAP\nMain.kt\nKotlin\n*S Kotlin\n*F\n+ 1 Main.kt\nMainKt\n+ 2 Lib.kt\nLibKt\n\
               *L\n1#1,2:1\n90#2,2:3\n*S KotlinDebug\n*F\n+ 1 Main.kt\nMainKt\n*L\n2#1:4\n*E\n";
    let source = "class Main { static String name = \"SourceDebugExtension\";
        public static void main(String[] a) {
        Thread.yield();
        Thread.yield(); } }";
    lab.scratch.write("Main.java", source);
    must_succeed(Command::new("javac").arg(lab.scratch.path("Main.java")));
    let class = std::fs::read(lab.scratch.path("Main.class")).unwrap();
    // The last eight bytes are the attribute SourceFile. The map takes its place.
    let mut mapped = class[..class.len() - 8].to_vec();
    mapped.extend(constant_index(&class, b"SourceDebugExtension").to_be_bytes());
    mapped.extend((map.len() as u32).to_be_bytes().into_iter().chain(map.bytes()));
    lab.scratch.write("Main.class", mapped);
    assert_eq!(lab.run("record --app Main -o run.jsonl -- java -cp . Main").code, 0);
    let tree = lab.run("tree run.jsonl").out;
    let places: Vec<_> = tree.lines().filter_map(|row| Some(row.split_once("  at ")?.1)).collect();
    assert_eq!(places, ["Lib.kt:90", "Main.kt:2"]);
}

/// Where a class file's constant pool has this text.
fn constant_index(class: &[u8], text: &[u8]) -> u16 {
    let mut rest = &class[10..];
    let is_it = |_: &u16| {
        let length = match rest[0] {
            1 => 3 + usize::from(u16::from_be_bytes([rest[1], rest[2]])),
            7 | 8 => 3,
            _ => 5,
        };
        rest.split_off(..length).unwrap()[3..] == *text
    };
    (1..).find(is_it).unwrap()
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn old_class_files_are_rewritten_and_a_method_that_would_be_too_large_is_named() {
    let lab = Lab::new();
    let source = format!(
        "public class Old {{ Old() {{ Thread.interrupted(); }}
           static void large() {{ {} }}
           public static void main(String[] a) {{ large(); new Old(); }} }}",
        "Thread.yield();".repeat(10_000)
    );
    lab.scratch.write("Old.java", source);
    must_succeed(Command::new("javac").arg(lab.scratch.path("Old.java")));
    let mut class = std::fs::read(lab.scratch.path("Old.class")).unwrap();
    // Java 1.2, Java 8, and the version that it has.
    for version in [46, 52, class[7]] {
        class[7] = version;
        lab.scratch.write("Old.class", &class);
        let run = lab.run("record --force --app Old -o run.jsonl -- java -cp . Old");
        assert_eq!(run.code, 0, "{run:?}");
        assert_has(
            &run.err,
            "warning: Old.large cannot be rewritten, so its calls are not recorded",
        );
        assert!(
            lab.tree().ends_with("cb Old.main(String[])\n    ci Thread.interrupted()  = false\n")
        );
    }
    class[7] = 200;
    lab.scratch.write("Old.class", &class);
    let run = lab.run("record --force --app Old -o run.jsonl -- java -cp . Old");
    assert_has(
        &run.err,
        "warning: Old cannot be rewritten, so its calls are not recorded: Unsupported",
    );
}
