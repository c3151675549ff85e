//! Dynamic fault trees against closed forms, and the planner's choices.

use std::fmt::Write;

use treefall::Measure::{
    CutSets, Frequency, Importance, Mttf, PfdAvg, States, TtfStddev, Unavailability, Unreliability,
};
use treefall::Method::{Auto, Bdd, Chain, Partial, Simulation, Tensor};
use treefall::{Guarantee, Measure, Outcome, Request, Status};

use crate::support::{assert_close, outcome, report, request, value};

fn failed(hazard: f64) -> f64 {
    -(-hazard).exp_m1()
}

/// One statement for each number below `count`, with `#` replaced by it.
fn each(count: usize, pattern: &str) -> String {
    (0..count).map(|number| pattern.replace('#', &number.to_string())).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_covers(outcome: &Outcome, truth: f64) {
    let (lower, upper) = (outcome.lower.unwrap(), outcome.upper.unwrap());
    assert_eq!(outcome.guarantee, Guarantee::Statistical);
    // Twice the 95% interval, so that no seed is special.
    assert!((outcome.value.unwrap() - truth).abs() <= upper - lower, "{lower}..{upper} is far from {truth}");
    assert!(upper - lower <= 0.2 * truth, "{lower}..{upper} is too wide");
}

fn simulated(text: &str, measure: Measure, time: Option<f64>) -> Outcome {
    let mut request = request(measure, time, Simulation);
    request.samples = Some(30_000);
    outcome(text, &request)
}

#[track_caller]
fn refusal(text: &str, request: &Request) -> String {
    let report = report(text, request);
    assert_ne!(report.status(), Status::Answered, "{text}");
    report.diagnostics.iter().map(|diagnostic| format!("{} {}\n", diagnostic.message, diagnostic.hint)).collect()
}

#[test]
fn mean_lifetimes_follow_from_the_definitions() {
    let cases = [
        ("T csp A B; A lambda=1; B lambda=4;", 1.25),
        ("T wsp A B; A lambda=1; B lambda=2 dorm=0.5;", 1.0 + 0.5 * 0.5),
        ("T hsp A B; A lambda=1; B lambda=1;", 1.5),
        ("T csp A M; M or B C; A lambda=1; B lambda=1 dorm=0; C lambda=3 dorm=0;", 1.25),
        ("T csp A N; N csp B C; A lambda=1; B lambda=2; C lambda=4;", 1.75),
        // Whichever primary fails first takes the spare.
        ("T or G H; G csp A S; H csp B S; A lambda=1; B lambda=1; S lambda=2;", 0.5 + 1.0 / 3.0),
        // A gate that the top does not reach still claims.
        ("T csp A S; H csp B S; A lambda=2; B lambda=1; S lambda=4;", 0.5 + 2.0 / 3.0 / 4.0),
        ("T and G S; G csp P S; P lambda=1; S lambda=3 dorm=0;", 1.0 + 1.0 / 3.0 - 0.25),
        ("T and A B; Q seq A B; A lambda=1; B lambda=4;", 1.25),
        ("T csp A B; D fdep X B; A lambda=1; B lambda=2; X lambda=1;", 1.0 + 0.5 / 3.0),
        ("T or A; D pdep=0.25 X A; A lambda=1; X lambda=1;", 0.5 + 0.5 * 0.75),
        // A dependent that must wait fails as soon as it may.
        ("T or B; Q seq A B; D fdep X B; A lambda=1; B lambda=0; X lambda=1;", 1.5),
        ("T and A B; D fdep A B; E fdep B A; A lambda=1; B lambda=3;", 0.25),
        ("T csp A B; A lambda=2 phases=3; B lambda=1;", 2.5),
        ("T csp A B; A lambda=1; B prob=0.25;", f64::INFINITY),
        ("T pand A B; A lambda=1; B lambda=1;", f64::INFINITY),
    ];
    for (body, mttf) in cases {
        let text = format!("toplevel T; {body}");
        assert_close(value(&text, Mttf, None, Auto), mttf, 1e-8);
        assert_close(value(&text, Mttf, None, Chain), mttf, 1e-8);
        if mttf.is_finite() && !body.contains("lambda=0") {
            assert_covers(&simulated(&text, Mttf, None), mttf);
        }
    }
}

#[test]
fn priorities_and_exclusions_follow_from_the_definitions() {
    let events = "A lambda=1; B lambda=2; C lambda=3;";
    let cases = [
        ("T pand A B;", 1.0 / 3.0),
        ("T pand A B C;", 1.0 / 6.0 * 2.0 / 5.0),
        ("T por A B C;", 1.0 / 6.0),
        ("T pand X B; X or A B;", 1.0),
        ("T pand-excl X B; X or A B;", 1.0 / 3.0),
        ("T por A X; X or A B;", 1.0 / 3.0),
        ("T por-excl A X; X or A B;", 0.0),
        // A dependent fails strictly after its trigger.
        ("T pand A B; D fdep B A;", 1.0 / 3.0),
        ("T pand-excl A B; D fdep A B;", 1.0 / 3.0),
        ("T or A; M mutex A B C;", 1.0 / 6.0),
        ("T and P Q; S seq P Q; P prob=0.2; Q prob=0.4;", 0.08),
        // One coin serves all dependents.
        ("T and P Q; D pdep=0.3 A P Q; P lambda=0; Q lambda=0;", 0.3),
    ];
    for (body, probability) in cases {
        let text = format!("toplevel T; {body} {events}");
        assert_close(value(&text, Unreliability, None, Auto), probability, 1e-8);
        assert_close(value(&text, Unreliability, Some(60.0), Chain), probability, 1e-6);
        if probability > 0.0 {
            assert_covers(&simulated(&text, Unreliability, Some(60.0)), probability);
        }
    }
}

#[test]
fn an_order_that_matters_gives_the_least_and_greatest_outcome() {
    let pair = "P pand A B; D fdep X A B; A lambda=0; B lambda=0; X lambda=1;";
    for (top, scale) in [("T or P;", 1.0), ("T and P Y; Y lambda=2;", failed(2.0))] {
        let result = outcome(&format!("toplevel T; {top} {pair}"), &request(Unreliability, Some(1.0), Auto));
        assert_eq!((result.guarantee, result.lower), (Guarantee::Bounded, Some(0.0)));
        assert_close(result.upper.unwrap(), scale * failed(1.0), 1e-5);
    }
}

#[test]
fn a_shared_trigger_breaks_a_symmetry() {
    // The two gates look alike, but the trigger takes the primary of one and the spare of the other.
    let text = "toplevel T; T and G H; G csp A S; H csp B R; D fdep X A R;
        A lambda=1; B lambda=1; S lambda=3; R lambda=3; X lambda=2;";
    let distinct = text.replace("B lambda=1", "B lambda=1.000000001");
    assert_close(value(text, Mttf, None, Chain), value(&distinct, Mttf, None, Chain), 1e-7);
}

#[test]
fn many_modules_and_many_demands_cost_little() {
    let spares =
        format!("toplevel T; T and {}; {}", each(300, "G#"), each(300, "G# csp A# B#; A# lambda=1; B# lambda=1;"));
    let result = outcome(&spares, &request(Unreliability, Some(5.0), Auto));
    assert_close(result.value.unwrap(), (1.0 - 6.0 * (-5f64).exp()).powi(300), 1e-6);
    assert_eq!(result.steps[0].sizes["copies"], 300.0);

    let demands =
        format!("toplevel T; T pand V X; V vot2 {}; X lambda=1; {}", each(80, "P#"), each(80, "P# prob=0.01;"));
    let two_or_more = 1.0 - 0.99f64.powi(80) - 0.8 * 0.99f64.powi(79);
    assert_close(value(&demands, Unreliability, Some(1.0), Chain), two_or_more * failed(1.0), 1e-6);
}

#[test]
fn an_event_shared_with_a_large_static_tree_is_joined_exactly() {
    let mut text = format!("toplevel T; T or P W; P pand A B; W and A {}; A lambda=1; B lambda=2;", each(40, "E#"));
    (0..40).for_each(|number| write!(text, " E{number} lambda={};", 3 + number).unwrap());
    let (others, a): (f64, f64) = ((3..43).map(|rate| failed(f64::from(rate))).product(), failed(1.0));
    let in_order = failed(2.0) - 2.0 / 3.0 * failed(3.0);
    assert_close(value(&text, Unreliability, Some(1.0), Auto), in_order + (a - in_order) * others, 1e-8);
}

#[test]
fn depth_and_width_need_no_stack() {
    let mut deep = "toplevel T; T pand G0 B; B lambda=1; G20000 lambda=1;".to_owned();
    (0..20_000)
        .for_each(|number| write!(deep, " G{number} or G{} E{number}; E{number} lambda=1e-4;", number + 1).unwrap());
    assert_close(value(&deep, Unreliability, None, Auto), 0.75, 1e-8);
}

#[test]
fn the_other_measures_of_a_cold_spare() {
    let text = "toplevel T; T or G C; G csp A B; A lambda=1; B lambda=1; C lambda=1;";
    // The survival function is (1 + t) exp(-2 t).
    for method in [Auto, Chain] {
        assert_close(value(text, TtfStddev, None, method), (1.0f64 - 0.75 * 0.75).sqrt(), 1e-6);
        assert_close(value(text, Frequency, Some(1.0), method), 3.0 * (-2f64).exp(), 1e-6);
        assert_close(value(text, Unavailability, Some(1.0), method), 1.0 - 2.0 * (-2f64).exp(), 1e-6);
    }
    assert_close(value(text, PfdAvg, Some(1.0), Auto), 0.25 + 1.25 * (-2f64).exp(), 1e-6);
    assert_eq!(value(text, States, None, Auto), 6.0);
    assert_eq!(value("toplevel T; T wsp A B; A lambda=1; B lambda=1 dorm=0.5;", States, None, Auto), 4.0);
}

#[test]
fn importance_compares_the_top_with_and_without_the_event() {
    let text = "toplevel T; T or P C; P pand A B; A lambda=1; B lambda=2; C lambda=0.5;";
    let events = outcome(text, &request(Importance, Some(1.0), Auto)).detail.events.unwrap();
    let in_order = failed(2.0) - 2.0 / 3.0 * failed(3.0);
    assert_close(events["C"].birnbaum.unwrap(), 1.0 - in_order, 1e-8);
    assert_close(events["A"].birnbaum.unwrap(), (-0.5f64).exp() * in_order / failed(1.0), 1e-8);
    assert_close(events["B"].probability, failed(2.0), 1e-8);
}

#[test]
fn repair_beside_a_dynamic_gate_is_analysed() {
    let text = "toplevel T; T or G R; G csp A B; R and C D; A lambda=0.1; B lambda=0.1; C lambda=1 repair=5; D lambda=2 repair=5;";
    for (measure, time) in
        [(Unreliability, Some(2.0)), (Unavailability, Some(2.0)), (Frequency, Some(2.0)), (Mttf, None)]
    {
        assert_close(value(text, measure, time, Auto), value(text, measure, time, Chain), 2e-6);
    }
}

#[test]
fn independent_repairable_inputs_of_the_top_multiply() {
    let pairs = |count| {
        format!(
            "toplevel T; T or {}; {}",
            each(count, "G#"),
            each(count, "G# and A# B#; A# lambda=0.01 repair=1; B# lambda=0.02 repair=1;")
        )
    };
    let one = value(&pairs(1), Unreliability, Some(10.0), Chain);
    let all = outcome(&pairs(100), &request(Unreliability, Some(10.0), Auto));
    assert_eq!(all.guarantee, Guarantee::Exact);
    assert_close(all.value.unwrap(), 1.0 - (1.0 - one).powi(100), 2e-6);
}

#[test]
fn simulation_takes_laws_with_memory_and_rare_failures() {
    let weibull = "toplevel T; T csp A B; A rate=2 shape=2; B mean=0 stddev=0.5;";
    assert_covers(&outcome(weibull, &request(Mttf, None, Auto)), std::f64::consts::PI.sqrt() + 0.125f64.exp());
    // Two lifetimes of one law fall in either order equally often.
    let rare = "toplevel T; T pand A B; A rate=1000 shape=2; B rate=1000 shape=2;";
    assert_covers(&simulated(rare, Unreliability, Some(1.0)), failed(1e-6).powi(2) / 2.0);
    let modes = "toplevel T; T or G H; G csp A B C; H and D P; A lambda=1e-4; B lambda=2e-4; C lambda=3e-4; D lambda=1e-6; P prob=2e-6;";
    assert_covers(&simulated(modes, Unreliability, Some(1.0)), value(modes, Unreliability, Some(1.0), Auto));
    assert_eq!(simulated(modes, Unreliability, Some(1.0)).value, simulated(modes, Unreliability, Some(1.0)).value);
}

#[test]
fn a_certain_failure_does_not_overtake_a_coin_of_the_same_instant() {
    let dependents = "T pand A B; A lambda=0; B lambda=0; P pdep=0.2 X A; F fdep X B;";
    let cases = [
        ("T pand A B; A prob=0.2; B prob=1;".to_owned(), None),
        ("T or A; M mutex A B; A prob=0.2; B prob=1;".to_owned(), None),
        (format!("{dependents} X prob=1;"), None),
        (format!("{dependents} X lambda=1;"), Some("X")),
    ];
    for (body, after) in cases {
        for method in [Auto, Chain] {
            let mut asked = request(Unreliability, Some(1.0), method);
            asked.after = after.into_iter().map(str::to_owned).collect();
            let found = outcome(&format!("toplevel T; {body}"), &asked);
            assert_eq!(found.guarantee, Guarantee::Bounded, "{body}");
            assert!(found.lower.unwrap() < 1e-12, "{body}");
            assert_close(found.upper.unwrap(), 0.2, 1e-5);
        }
    }
}

#[test]
fn simulation_gives_no_finite_mean_that_it_cannot_justify() {
    let text = "toplevel T; T pand A B; A lambda=1e9; B lambda=1e-9;";
    assert!(refusal(text, &request(Mttf, None, Simulation)).contains("sure to fail"));
}

#[test]
fn a_mean_frequency_that_cancels_is_not_called_exact() {
    let text = |rate: f64| format!("toplevel T; T or S C; S csp A B; A lambda={rate}; B lambda={rate}; C prob=0.1;");
    let rare = outcome(&text(1e-9), &request(Measure::Pfh, Some(10.0), Auto));
    assert_eq!(rare.guarantee, Guarantee::Bounded);
    assert!((rare.lower..=rare.upper).contains(&Some(4.5e-18)));
    let common = outcome(&text(1.0), &request(Measure::Pfh, Some(1.0), Auto));
    assert_eq!(common.guarantee, Guarantee::Exact);
    assert_close(common.value.unwrap(), 0.9 * (1.0 - 2.0 * (-1f64).exp()), 1e-8);
}

#[test]
fn an_analysis_can_start_after_some_failures_or_look_at_any_node() {
    let text = "toplevel T; T or G H; G csp A S; H csp B S; A lambda=1; B lambda=1; S lambda=2;";
    let mut asked = request(Mttf, None, Auto);
    asked.after = vec!["A".to_owned()];
    assert_close(outcome(text, &asked).value.unwrap(), 1.0 / 3.0, 1e-8);
    assert_close(outcome("toplevel T; T and A B; A lambda=1; B lambda=4;", &asked).value.unwrap(), 0.25, 1e-8);
    assert!(refusal("toplevel T; T and A B; Q seq B A; A lambda=1; B lambda=4;", &asked).contains("`A` cannot fail"));

    let mut asked = request(Mttf, None, Auto);
    asked.of = Some("S".to_owned());
    assert_close(outcome(text, &asked).value.unwrap(), 1.0, 1e-8);
    asked.of = Some("Pumps".to_owned());
    assert!(refusal("toplevel Pump; Pump lambda=1;", &asked).contains("Did you mean `Pump`?"));
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let events = "A lambda=1; B lambda=1 dorm=0; C lambda=1 dorm=0;";
    for (body, words) in [
        ("T pand A R; R lambda=1 repair=1;", "`R` is repaired beneath the dynamic gate `T`"),
        ("T pand A N; N not B;", "`N` is a negation beneath the dynamic gate `T`"),
        ("T and G H; G csp A B; H csp A C;", "both start on `A`"),
        ("T csp M N; M or A C; N or B C;", "overlap in `C`"),
    ] {
        let said = refusal(&format!("toplevel T; {body} {events}"), &request(Mttf, None, Auto));
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn surprising_activations_come_with_a_warning() {
    let shared = "toplevel T; T and G S; G csp P S; P lambda=1; S lambda=3;";
    let stranded = "toplevel T; T or A; D fdep X A; X or G P; G csp P S; A lambda=1; P lambda=5 dorm=0; S lambda=5;";
    for (text, words) in [(shared, "`S` is active from the start"), (stranded, "`G` is never activated")] {
        let report = report(text, &request(Mttf, None, Auto));
        assert!(report.diagnostics.iter().any(|warning| warning.message.contains(words)), "{:?}", report.diagnostics);
    }
    assert_close(value(stranded, Mttf, None, Auto), 1.0, 1e-8);
    assert_close(value(&stranded.replace("X or G P", "X or G"), Mttf, None, Auto), 1.0 - 25.0 / 36.0, 1e-8);
}

#[test]
fn a_named_method_runs_or_says_why_it_cannot() {
    let text = "toplevel T; T pand A B; A lambda=1; B lambda=2;";
    for method in [Chain, Partial, Simulation] {
        assert_eq!(outcome(text, &request(Unreliability, Some(1.0), method)).method, method);
    }
    for (measure, method) in [(Unreliability, Bdd), (Mttf, Tensor), (CutSets, Auto)] {
        assert!(refusal(text, &request(measure, Some(1.0), method)).contains("`T` makes the order of failures matter"));
    }
    let only_triggers = "toplevel T; T and A B; D fdep X A B; A lambda=1; B lambda=1; X lambda=1;";
    assert_eq!(value(only_triggers, CutSets, Some(1.0), Auto), 2.0);
}

#[test]
fn every_suggested_measure_succeeds() {
    for (events, gate, expected) in [
        ("A prob=0.1; B prob=0.2;", "and", CutSets),
        ("A lambda=1; B lambda=2;", "and", Mttf),
        ("A lambda=1 repair=3; B lambda=2 repair=3;", "and", Frequency),
        ("A lambda=1 repair=3; B rate=2 shape=3;", "and", Unavailability),
        ("A lambda=0.1 test=1; B lambda=0.2 test=1;", "and", CutSets),
        ("A lambda=0.1 test=1 testfail=0.1 repair=5; B lambda=0.2 test=1;", "and", CutSets),
        ("A prob=0.1*time; B prob=0.2;", "and", CutSets),
        ("A lambda=1; B lambda=2;", "xor", Mttf),
        ("A lambda=1; B lambda=2;", "pand", Unreliability),
        ("A lambda=1; B lambda=2;", "csp", Mttf),
    ] {
        for times in [vec![], vec![2.0]] {
            let mut request = Request::default();
            request.times = times;
            let report = report(&format!("toplevel T; T {gate} A B; {events}"), &request);
            assert_eq!(report.status(), Status::Answered, "{gate} {events} {:?}", report.diagnostics);
            assert!(report.results.iter().any(|result| result.measure == expected), "{gate} {events}");
        }
    }
}
