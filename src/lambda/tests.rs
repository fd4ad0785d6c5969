use super::machine::{Machine, Reduction};
use super::program::Value;
use super::state::State;
use super::*;
use crate::testing::sketch::stream;
use crate::trace::writer::Op;

fn program(text: &str) -> Program {
    compile("p", stream(text)).unwrap_or_else(|problem| panic!("{problem}"))
}

/// What `main`, and then up to `events` times the first enabled event, have done.
struct Done {
    /// Without the primitive ones.
    reductions: Vec<Reduction>,
    state: State,
    ops: Vec<Op>,
}

fn reduce(text: &str, events: usize) -> Done {
    let program = program(text);
    let mut machine = Machine::new(&program, State::default());
    let mut reductions = vec![machine.init()];
    for round in 0..=events {
        let event = machine.state.events().next().filter(|_| round > 0);
        reductions.extend(event.map(|event| machine.event(event)));
        reductions.extend(
            std::iter::from_fn(|| machine.step().unwrap())
                .filter(|&reduction| reduction != Reduction::Primitive),
        );
    }
    Done { reductions, state: machine.state, ops: machine.ops }
}

/// With a framework function `f`, an app function `a`, and a class `Box`.
fn main_does(body: &str, events: usize) -> Done {
    reduce(
        &format!(
            "fwk class Box {{ var x }}\nfwk fun f(x) {{ x }}\napp fun a(x) {{ f(x) }}\nfwk fun main() {{ {body} }}"
        ),
        events,
    )
}

impl Done {
    /// What happened inside `main`.
    fn within_main(&self) -> &[Reduction] {
        &self.reductions[2..self.reductions.len() - 1]
    }

    fn observed(&self) -> String {
        let word = |op: &Op| match op {
            Op::Evt { name } => format!("evt:{name}"),
            Op::Cb(call) => format!("cb:{}", call.method),
            Op::Ci(call) => format!("ci:{}", call.method),
            Op::Ret { .. } => "ret".to_owned(),
            Op::Throw { .. } => "throw".to_owned(),
        };
        self.ops.iter().map(word).collect::<Vec<_>>().join(" ")
    }

    fn stores(&self) -> (usize, usize) {
        (self.state.enabled.len(), self.state.allowed.len())
    }
}

/// One test for each of the paper's rules, under its name.
mod reductions {
    use super::Reduction::*;
    use super::*;

    #[test]
    fn init() {
        let done = main_does("", 0);
        assert_eq!(
            (&done.reductions[..], done.stores()),
            (&[Init, ForceInternal, Return][..], (0, 0))
        );
    }

    #[test]
    fn bind() {
        let done = main_does("bind a(7)", 0);
        assert_eq!((done.within_main(), &*done.observed()), (&[Bind][..], ""));
        assert_eq!(done.state.thunks[1].arguments, [Value::Integer(7)]);
    }

    #[test]
    fn enable() {
        let done = main_does("let k = bind f(1); enable k; enable k", 0);
        assert_eq!((done.within_main(), done.stores()), (&[Bind, Enable, Enable][..], (2, 0)));
    }

    #[test]
    fn disable() {
        let done = main_does("let k = bind f(1); enable k; disable enable k", 0);
        assert_eq!(
            (done.within_main(), done.stores()),
            (&[Bind, Enable, Enable, Disable][..], (1, 0))
        );
    }

    #[test]
    fn allow() {
        let done = main_does("let k = bind f(1); allow k; allow k", 0);
        assert_eq!((done.within_main(), done.stores()), (&[Bind, Allow, Allow][..], (0, 2)));
    }

    #[test]
    fn disallow() {
        let done = main_does("let k = bind f(1); allow k; disallow allow k", 0);
        assert_eq!(
            (done.within_main(), done.stores()),
            (&[Bind, Allow, Allow, Disallow][..], (0, 1))
        );
    }

    #[test]
    fn invoke() {
        let spelled_out = main_does("let k = bind f(1); let h = allow k; invoke h k", 0);
        assert_eq!(
            (spelled_out.within_main(), spelled_out.stores()),
            (&[Bind, Allow, Invoke, ForceInternal, Return][..], (0, 1))
        );
        assert_eq!(main_does("f(1)", 0).reductions, spelled_out.reductions);
    }

    #[test]
    fn invoke_disallowed() {
        for wrong in ["let h = allow k; disallow h", "let h = allow bind f(2)"] {
            let done = main_does(&format!("let k = bind f(1); {wrong}; invoke h k; enable k"), 0);
            assert_eq!(
                (done.reductions.last(), &*done.observed(), done.stores().0),
                (Some(&InvokeDisallowed), "ci:f throw", 0)
            );
        }
    }

    #[test]
    fn event() {
        let done = main_does("enable bind f(1)", 2);
        assert_eq!(
            (&*done.observed(), done.stores().0),
            ("evt:f ret evt:f ret", 1),
            "enabling is not enqueuing"
        );
    }

    #[test]
    fn force() {
        let text = "fwk class Box { var x, h }\nfwk fun g(box, x) { box.x = x; box.h = me }\nfwk fun main() { enable bind g(new Box(), 5) }";
        let done = reduce(text, 1);
        assert_eq!(
            done.state.objects[0].fields,
            [Value::Integer(5), Value::Handle(done.state.events().next().unwrap().handle)]
        );
    }

    #[test]
    fn force_callback() {
        let done = main_does("a(1)", 0);
        assert_eq!(done.within_main()[3], ForceCallback);
        assert!(done.observed().starts_with("cb:a"));
    }

    #[test]
    fn force_callin() {
        let done = main_does("a(1)", 0);
        assert_eq!((done.within_main()[7], &*done.observed()), (ForceCallin, "cb:a ci:f ret ret"));
    }

    #[test]
    fn force_internal() {
        let done = reduce(
            "app fun b() { }\napp fun a() { b() }\nfwk fun f() { a() }\nfwk fun main() { f() }",
            0,
        );
        assert_eq!(
            (
                done.reductions.iter().filter(|&&rule| rule == ForceInternal).count(),
                &*done.observed()
            ),
            (3, "cb:a ret")
        );
    }

    #[test]
    fn r#return() {
        let done = main_does("new Box().x = a(3) + 1", 0);
        assert_eq!(
            (done.within_main().last(), done.state.objects[0].fields[0]),
            (Some(&Return), Value::Integer(4))
        );
    }

    #[test]
    fn finish() {
        assert!(main_does("enable bind f(1)", 1).reductions.ends_with(&[
            Event,
            ForceInternal,
            Return,
            Finish
        ]));
    }
}

#[test]
fn expressions_have_their_usual_values() {
    for (expression, value) in [
        ("1 + 2 * 3 - -1", Value::Integer(8)),
        ("2 >= 2 && 3 >= 2 && !(1 >= 2) && !(2 > 2) && !(3 <= 2)", Value::Bool(true)),
        ("10 - 3 - 2 * 2 + 1 == 4 || false && false", Value::Bool(true)),
        ("2 <= 2 && !(2 < 2) && 3 > 2 && 1 != 2", Value::Bool(true)),
        ("true || null.x", Value::Bool(true)),
        (
            "IF false { 1 } else if null { 2 } Else { let n = 0; while n < 3 { n = n + 1 }; n }",
            Value::Integer(3),
        ),
    ] {
        assert_eq!(
            main_does(&format!("new Box().x = {expression}"), 0).state.objects[0].fields[0],
            value,
            "{expression}"
        );
    }
}

#[test]
fn mistakes_name_their_place() {
    let failure = |body: &str| match compile("p", stream(format!("fwk fun main() {{\n{body}\n}}")))
    {
        Ok(program) => {
            format!("{:?}", random_run(&program, 1, 1000, &mut fastrand::Rng::with_seed(0)).ending)
        }
        Err(problem) => problem.to_string(),
    };
    for (body, expected) in [
        ("mian()", "p:2:1: there is no variable or function `mian`"),
        ("bind 3", "p:2:1: `bind` needs a call"),
        ("1 2", "p:2:3: expected a new line"),
        ("enable 3", "expected a thunk"),
        ("disable me", "names no enabled event"),
        ("main(1)", "main takes 0 arguments"),
        ("main()", "step limit of 1000"),
        (&"(".repeat(100_000), "limit of 100 nested expressions"),
    ] {
        assert!(failure(body).contains(expected), "{}", failure(body));
    }
}

const BOUNDS: Bounds = Bounds { events: 50, states: 1000, steps: 1000 };
const FEEDREMOVER: &str = include_str!("../../samples/feedremover.life");

#[test]
fn the_feed_remover_is_safe_although_it_allocates_for_ever() {
    let found = explore(&program(FEEDREMOVER), BOUNDS, Unwatched);
    assert!(
        found.disallowed.is_none() && found.failure.is_none() && found.cut_off.is_none(),
        "{found:?}"
    );
}

#[test]
fn without_its_two_lines_the_double_click_is_found() {
    let kept: Vec<&str> =
        FEEDREMOVER.lines().filter(|line| !line.contains(".setEnabled(")).collect();
    assert_eq!(kept.len(), FEEDREMOVER.lines().count() - 2);
    let run = explore(&program(&kept.join("\n")), BOUNDS, Unwatched).disallowed.unwrap();
    assert_eq!(run.event_names(), ["Activity.create", "Button.click", "Button.click"]);
}

#[test]
fn a_search_says_which_bound_cut_it_off() {
    let counter = program(
        "fwk fun tick(n) { disable me; enable bind tick(n + 1) }\nfwk fun main() { enable bind tick(0) }",
    );
    assert_eq!(explore(&counter, BOUNDS, Unwatched).cut_off.unwrap(), "50 events");
    assert_eq!(
        explore(&counter, Bounds { states: 7, ..BOUNDS }, Unwatched).cut_off.unwrap(),
        "7 states"
    );
}
