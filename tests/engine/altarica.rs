//! AltaRica: each rule of flattening and firing against a closed form, and what is refused.

mod thesis;

use treefall::{Measure, Method, Request, Status};

use crate::languages::{about, assert_invalid, assert_refused, example, figure, states};
use crate::support::{assert_close, outcome, report};

const PART: &str = "class Part Boolean up (init = true); parameter Real lambda = 1;
    event fail (delay = exponential(lambda)); transition fail: up -> up := false; end\n";

fn system(body: &str) -> String {
    format!("{PART}domain Mode {{A, B, C}} block System {body} end")
}

fn time_to(text: &str, condition: &str) -> f64 {
    figure(text, condition, Measure::Mttf, None)
}

/// The value of an expression once nothing can happen any more.
fn at_rest(text: &str, expression: &str) -> f64 {
    (figure(text, expression, Measure::Mean, None) * 1e6).round() / 1e6
}

#[test]
fn the_outermost_override_wins_and_is_read_where_it_is_written() {
    let text = format!(
        "{PART}class Fast extends Part (lambda = 2); end class Pair Fast a, b (lambda = 3); end
         block System parameter Real lambda = 8; Pair p (a.lambda = lambda / 2); Pair q; Fast f; Part d (up.init = false); end"
    );
    for (part, rate) in [("p.a", 4.0), ("p.b", 3.0), ("q.a", 3.0), ("f", 2.0), ("d", f64::INFINITY)] {
        assert_close(time_to(&text, &format!("not {part}.up")), 1.0 / rate, 1e-9);
    }
    let mut request = about("not p.a.up", Measure::Mttf, None);
    request.set.insert("lambda".into(), "1".into());
    assert_eq!(outcome(&text, &request).value, Some(2.0));
}

#[test]
fn clones_copy_and_embeds_share() {
    let text = system(
        "clones Second as Third; clones First as Second (own.lambda = 4); Part shared;
         block First embeds main.shared as power; Part own (lambda = owner.rate); end parameter Real rate = 2;",
    );
    assert_eq!(states(&text), 16.0);
    assert_close(time_to(&text, "not First.own.up"), 0.5, 1e-9);
    assert_close(time_to(&text, "not Third.own.up"), 0.25, 1e-9);
    assert_close(time_to(&text, "not Third.power.up and not First.power.up"), 1.0, 1e-9);
}

#[test]
fn members_of_a_synchronisation_still_fire_unless_hidden() {
    let pair = |rest: &str| system(&format!("Part a, b; event e (delay = exponential(2)); transition {rest}"));
    assert_close(time_to(&pair("e: ?a.fail & ?b.fail;"), "not a.up and not b.up"), 0.25 + 0.5 / 3.0, 1e-9);
    assert_close(time_to(&pair("e: !a.fail & !b.fail;"), "not a.up and not b.up"), 0.25 + 0.5, 1e-9);
    assert_eq!(states(&pair("e: !a.fail & !b.fail; hide a.fail, b.fail;")), 2.0);
    assert_close(time_to(&pair("e: !a.fail | !b.fail; hide a.fail, b.fail;"), "not (a.up and b.up)"), 0.25, 1e-9);
}

#[test]
fn an_optional_member_chooses_among_its_enabled_transitions() {
    let text = system(
        "Part p (fail.hidden = true); Mode m (init = A); event go (delay = exponential(1)); event move (hidden = true);
         transition move: m == A -> m := B; move: m != C -> m := C; go: !p.fail & ?move;",
    );
    assert_eq!((at_rest(&text, "m == B"), time_to(&text, "not p.up")), (0.5, 0.5));
    assert_eq!(time_to(&text.replace("init = A", "init = C"), "not p.up"), 1.0);
}

#[test]
fn a_common_cause_of_many_components_stays_one_transition() {
    let each = |pattern: &str, between: &str| {
        (0..60).map(|index| pattern.replace('@', &index.to_string())).collect::<Vec<_>>().join(between)
    };
    let text = format!(
        "domain D {{A, B, C}} class U D d (init = A); event hit (hidden = true);
         transition hit: d == A -> d := B; hit: d == B -> d := C; end
         block S U {}; event shock (delay = exponential(1)); transition shock: {}; end",
        each("u@", ", "),
        each("?u@.hit", " & ")
    );
    assert_eq!(states(&text), 3.0);
}

#[test]
fn an_action_reads_the_state_before_it() {
    let text = system(
        "Integer x (init = 1); Integer y (init = -2); Real z (init = 0.5); event e (delay = exponential(1));
         transition e: z < 1 -> { x := y; y := x; if x > 5 then z := 9; else if x > 0 then z := z * 3; else z := 7; }",
    );
    assert_eq!(["x", "y", "z"].map(|name| at_rest(&text, name)), [-2.0, 1.0, 1.5]);
}

#[test]
fn flows_settle_in_any_order_and_loops_fall_back_to_reset() {
    let text = system(
        "Part s; Boolean a, b, c, x, y (reset = false);
         assertion c :=: b; b :=: a; a :=: c; if s.up then a := true; y := not x;",
    );
    assert_close(time_to(&text, "not c"), 1.0, 1e-9);
    assert_eq!(at_rest(&text, "y"), 1.0);
    let clash = system("Part s, t; Boolean a, b (reset = false); assertion a :=: b; a := s.up; b := t.up;");
    assert_invalid(&clash, "the assertion makes");
}

#[test]
fn immediates_share_by_expectation_and_observers_skip_them() {
    let text = system(
        "Mode m (init = A); event b (delay = Dirac(0), expectation = 3); event c (delay = 0);
         transition b: m == A -> m := B; c: m == A -> m := C;",
    );
    assert_eq!((at_rest(&text, "m == B"), time_to(&text, "m == A")), (0.75, f64::INFINITY));
}

#[test]
fn operators_and_switches_are_expanded() {
    let text = system(
        "Mode m (init = B); observer Real o = twice(rank(m)) + max(1, 7 / 2) + #(true, not m == A, false);
         observer Mode 'the mode' = m;",
    ) + " operator Integer rank(Mode m) switch { case m == A: 1 case m == B: 2 default: 3 } end
          operator Real twice(Real x) 2 * x end";
    assert_eq!((at_rest(&text, "o"), at_rest(&text, "'the mode' == B")), (9.5, 1.0));
}

#[test]
fn bounds_on_a_number_use_its_range() {
    let text = system(
        "Integer good (init = 5); Integer bad (init = 0); event e (delay = exponential(1));
         transition e: good > 0 -> { good := good - 1; bad := bad + 1; } observer Real cost = 10 * bad;",
    );
    let mut request = about("cost", Measure::Mean, Some(100.0));
    (request.method, request.max_transitions) = (Method::Partial, Some(2));
    assert_close(outcome(&text, &request).upper.unwrap(), 50.0, 1e-6);
}

#[test]
fn every_suggestion_succeeds() {
    let mut request = Request::default();
    request.times = vec![100.0];
    for file in ["cooling.alt", "tolerant-database.alt", "computing-modules.alt"] {
        let report = report(&example(file), &request);
        assert!(
            report.status() == Status::Answered && report.results.len() >= 4 && report.diagnostics.is_empty(),
            "{report:?}"
        );
    }
}

#[test]
fn a_wrong_model_is_refused_with_the_cause() {
    let event =
        |attributes: &str| format!("Boolean b (init = true); event e {attributes}; transition e: b -> b := false;");
    for (body, words) in [
        (event("").as_str(), "the event `e` has no delay"),
        (&event("(delay = Dirac(2))"), "`e` has a fixed delay"),
        (&event("(delay = Weibull(1, 2))"), "`e` has the delay `Weibull`"),
        (&event("(delay = exponential(0,5))"), "decimal comma"),
        (&event("(dealy = 0)"), "Did you mean `delay`?"),
        ("Boolean b;", "has no first value"),
        ("Mode m (init = true);", "a symbol is needed"),
        ("Integer i (init = 1 / 2);", "a whole number is needed"),
        ("Part p; assertion p.up := true;", "is a state variable"),
        ("Boolean f (reset = true); event e (delay = 0); transition e: f -> f := false;", "is a flow variable"),
        ("observer Boolean o = true; event e (delay = 0); transition e: o -> skip;", "is an observer"),
        ("parameter Real r = 1; block Inner Part p (lambda = r); end", "Write `owner.r`"),
        ("parameter Real r = s; parameter Real s = r;", "depends on itself"),
        ("event e, f; transition e: !f; f: !e;", "synchronises with itself"),
        ("block Inner clones main.Inner as Again; end", "nested more than"),
        (
            "Integer i (init = 0); event e (delay = 0); transition e: i == 0 -> { i := 1; i := 2; }",
            "two different values",
        ),
        (
            "Integer i (init = 1); event e (delay = exponential(1)); transition e: true -> i := 1000 * i;",
            "cannot hold the value",
        ),
    ] {
        assert_invalid(&system(body), words);
    }
    assert_invalid("class A B b; end class B extends A; end block S A a; end", "contains itself");
    assert_invalid("operator Real f(Real x) f(x) end block S observer Real o = f(1); end", "calls itself");
    assert_invalid("node Pump state ok : bool; edon", "older AltaRica");
    assert_refused(&system("Part p;"), &about("p.upp", Measure::Mttf, None), "Did you mean `p.up`?");
}

#[test]
fn expansion_and_nesting_are_limited() {
    let levels = |line: &dyn Fn(usize) -> String| (0..40).map(line).collect::<String>();
    let classes = levels(&|level| format!("class C{level} C{} a, b; end\n", level + 1));
    assert_invalid(&format!("{classes} class C40 end block S C0 c; end"), "expands to more than");
    let operators = levels(&|level| format!("operator Real f{level}(Real x) f{}(x + x) end\n", level + 1));
    let text =
        format!("{operators} operator Real f40(Real x) x end block S Real r (init = 1); observer Real o = f0(r); end");
    assert_invalid(&text, "expands to more than");
    assert_invalid(&"block B ".repeat(3000), "nested more than");
    assert_invalid(&format!("block S assertion {} end", "{".repeat(3000)), "nested more than");
}

#[test]
fn a_long_line_of_flows_needs_no_stack() {
    let line: String = (0..20_000)
        .map(|index| format!("Boolean f{index} (reset = false); assertion f{index} := f{};\n", index + 1))
        .collect();
    let text = system(&format!("Part p; {line} Boolean f20000 (reset = false); assertion f20000 := p.up;"));
    assert_close(time_to(&text, "not f0"), 1.0, 1e-9);
}
