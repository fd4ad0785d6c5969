use crossterm::event::{Event, KeyCode, KeyModifiers};

use super::Decoder;

/// The names of the events for `bursts`, each of which is followed by a pause.
fn decoded<B: AsRef<[u8]>>(bursts: &[B]) -> String {
    let (mut decoder, mut events) = (Decoder::default(), Vec::new());
    for burst in bursts {
        events.extend(decoder.feed(burst.as_ref()));
        events.extend(decoder.pause());
        assert!(!decoder.is_undecided(), "the reader would keep waking");
    }
    events.iter().map(name).collect::<Vec<_>>().join(" ")
}

fn name(event: &Event) -> String {
    match event {
        Event::Key(key) => {
            let prefix = |modifier, text| if key.modifiers.contains(modifier) { text } else { "" };
            let code = match key.code {
                KeyCode::Char(character) => character.to_string(),
                other => format!("{other:?}"),
            };
            [prefix(KeyModifiers::CONTROL, "Ctrl-"), prefix(KeyModifiers::ALT, "Alt-"), &code]
                .concat()
        }
        Event::Mouse(mouse) => format!("{:?}@{},{}", mouse.kind, mouse.column, mouse.row),
        other => format!("{other:?}"),
    }
}

/// Sequences without their ESC, and what they mean.
const TAILS: [(&str, &str); 15] = [
    ("[A", "Up"),
    ("OB", "Down"),
    ("[1;5A", "Ctrl-Up"),
    ("[5~", "PageUp"),
    ("[Z", "BackTab"),
    ("[15~", "F(5)"),
    ("[[A", "F(1)"),
    ("[<0;12;3M", "Down(Left)@11,2"),
    ("[<65;1;1M", "ScrollDown@0,0"),
    ("[M aA", "Down(Left)@64,32"),
    ("[200~a\x1b[A\x1b[201~", r#"Paste("a\u{1b}[A")"#),
    ("[a", ""),
    ("[5$", ""),
    ("O5A", ""),
    ("[99;99x", ""),
];

#[test]
fn characters_and_control_keys_are_keys() {
    assert_eq!(
        decoded(&["aA[Oé日\r\t\x7f\x03\n"]),
        "a A [ O é 日 Enter Tab Backspace Ctrl-c Ctrl-j"
    );
    assert_eq!(decoded(&["\x1bj\x1bé\x1b]"]), "Alt-j Alt-é Alt-]");
}

#[test]
fn a_character_may_be_split_and_a_broken_one_costs_no_other() {
    assert_eq!(decoded(&[&b"\xe6"[..], b"\x97", b"\xa5"]), "日");
    assert_eq!(decoded(&[b"\xe6q\xff\x80j"]), "q j");
}

#[test]
fn a_sequence_is_one_event_or_none_wherever_it_is_split() {
    for (tail, meaning) in TAILS {
        let (bytes, expected) = (format!("\x1b{tail}q"), format!("{meaning} q"));
        for cut in 2..bytes.len() {
            assert_eq!(decoded(&[&bytes[..cut], &bytes[cut..]]), expected.trim(), "{tail} {cut}");
        }
        let mut decoder = Decoder::default();
        let one_by_one = bytes.bytes().flat_map(|byte| decoder.feed(&[byte]));
        assert_eq!(Vec::from_iter(one_by_one.map(|event| name(&event))).join(" "), expected.trim());
    }
}

#[test]
fn a_tail_that_comes_late_is_no_typing() {
    for (tail, meaning) in TAILS {
        assert_eq!(decoded(&["\x1b", tail]), format!("Esc {meaning}").trim());
        assert_eq!(decoded(&["\x1b\x1b", tail]), format!("Esc Esc {meaning}").trim());
    }
    assert_eq!(decoded(&["\x1b", "[1", ";5", "A"]), "Esc Ctrl-Up");
}

#[test]
fn an_escape_before_a_sequence_is_alt() {
    assert_eq!(decoded(&["\x1b\x1b[A\x1b\x1bOB\x1b\x1b[5~"]), "Alt-Up Alt-Down Alt-PageUp");
    assert_eq!(decoded(&["\x1b\x1b[", "1;5A"]), "Ctrl-Alt-Up");
    assert_eq!(decoded(&["\x1b\x1b\x1b[A"]), "Esc Alt-Up");
    assert_eq!(decoded(&["\x1b\x1b[a"]), "");
}

#[test]
fn escape_and_what_is_typed_after_it_still_work() {
    assert_eq!(decoded(&["\x1b"]), "Esc");
    assert_eq!(decoded(&["\x1b\x1b"]), "Esc Esc");
    assert_eq!(decoded(&["\x1b\x1b\x1b"]), "Esc Esc Esc");
    assert_eq!(decoded(&["\x1b", "[", "A"]), "Esc [ A");
    assert_eq!(decoded(&["\x1b", "O"]), "Esc O");
    assert_eq!(decoded(&["\x1b", "[[[]"]), "Esc [ [ [ ]");
    assert_eq!(decoded(&["\x1b", "j[A"]), "Esc j [ A");
}

#[test]
fn a_control_key_breaks_off_a_torn_sequence() {
    assert_eq!(decoded(&["\x1b[1;", "\x03"]), "Ctrl-c");
    assert_eq!(decoded(&["\x1b[", "\x1b[B"]), "Down");
}
