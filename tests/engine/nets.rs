//! Petri nets: their meaning against closed forms, and what is refused.

mod files;
mod random;

use treefall::{Guarantee, Measure, Method, Request, Status};

use crate::languages::{about, assert_invalid, assert_refused, example, figure, states};
use crate::support::{assert_close, outcome, report};

fn mean(text: &str, of: &str) -> f64 {
    figure(text, of, Measure::Mean, None)
}

/// The long-run probabilities of a birth-death chain, from the ratio of each state's to the one before.
fn birth_death(ratios: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut weights = vec![1.0];
    ratios.for_each(|ratio| weights.push(ratio * weights[weights.len() - 1]));
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}

#[test]
fn the_queue_example_is_an_m_m_2_10_queue() {
    let (text, want) = (example("queue.net"), birth_death((1..=10).map(|calls: i32| 1.8 / f64::from(calls.min(2)))));
    assert_close(figure(&text, "", Measure::Unavailability, None), want[10], 1e-6);
    assert_close(mean(&text, "waiting"), (3..=10).map(|calls| (calls - 2) as f64 * want[calls]).sum(), 1e-6);
    assert_close(figure(&text, "served", Measure::Throughput, None), 18.0 * (1.0 - want[10]), 1e-6);
    assert_close(mean(&text, "lost"), 18.0 * want[10], 1e-6);
}

#[test]
fn the_workshop_example_is_the_machine_repair_model() {
    let (text, want) = (example("workshop.net"), birth_death([0.12, 0.08, 0.04].into_iter()));
    assert_close(figure(&text, "", Measure::Unavailability, None), want[3], 1e-6);
    assert_close(figure(&text, "start", Measure::Throughput, None), 0.25 * (1.0 - want[0]), 1e-6);
    assert_eq!(states(&text), 4.0);
}

#[test]
fn every_suggestion_succeeds() {
    let unnamed = "place \"a b\" = 1, c; timed t: \"a b\" -> c rate 1; timed u: c -> \"a b\" rate 1;".to_owned();
    let unbounded =
        "place Q, Up = 1; timed in: -> Q rate 1; timed out: Q -> rate 2; timed die: Up -> rate 1;".to_owned();
    for text in ["workshop.net", "queue.net", "philosophers.net", "kanban.net"]
        .map(example)
        .into_iter()
        .chain([unnamed, unbounded])
    {
        for times in [vec![], vec![2.0]] {
            let mut request = Request::default();
            request.times = times;
            let report = report(&text, &request);
            assert!(report.status() == Status::Answered && report.results.len() >= 2, "{report:?}");
        }
    }
    assert_eq!(states(&example("kanban.net")), 3816.0);
}

#[test]
fn priorities_pre_empt_and_weights_share() {
    let text =
        "place S = 1, A, B, C, D; immediate a: S -> A weight 1 priority 2; immediate b: S -> B weight 3 priority 2;
        immediate c: S -> C weight 100; immediate d: S -> D weight #A priority 9;";
    assert_eq!(["#A", "#B", "#C", "#D"].map(|place| (mean(text, place) * 4.0).round()), [1.0, 3.0, 0.0, 0.0]);
}

#[test]
fn a_condition_counts_in_a_vanishing_marking_only_for_first_passage() {
    let text = "place A = 1, B; timed t: A -> B rate 4; immediate back: B -> A; failure #B > 0;";
    assert_close(figure(text, "", Measure::Mttf, None), 0.25, 1e-9);
    assert_eq!(figure(text, "", Measure::Unavailability, None), 0.0);
}

#[test]
fn multiplicities_read_the_marking_before_the_firing() {
    let text = "place A = 3, B, Once = 1; timed flush: Once + (#A) * A -> (2 * #A) * B rate 1;";
    assert_close(mean(text, "#B - #A"), 6.0, 1e-9);
}

#[test]
fn a_free_choice_gives_the_least_and_the_greatest_outcome() {
    let text = "place S = 1, Slow, Fast, Done; immediate go: S -> Slow weight free;
        immediate a: S -> Slow; immediate b: S -> Fast weight 3;
        timed slow: Slow -> Done rate 0.5; timed fast: Fast -> Done rate 1; failure #Done > 0;";
    let bounds = outcome(text, &about("", Measure::Mttf, None));
    assert_close(bounds.lower.unwrap(), 1.25, 1e-6);
    assert_close(bounds.upper.unwrap(), 2.0, 1e-6);
}

#[test]
fn the_packing_widens_when_a_place_outgrows_it() {
    // Sixteen places with no provable bound fill a word, so that none has a bit to spare.
    let idle: String =
        (0..20).map(|index| format!("place I{index}; timed i{index}: -> I{index} rate 1 when #Q * 2 < 0;")).collect();
    let text = format!("place Q; timed arrive: -> Q rate 1 when #Q * 2 < 1000; {idle}");
    assert_eq!(states(&text), 501.0);
    assert_close(figure(&text, "deadlock", Measure::Mttf, None), 500.0, 1e-9);
}

#[test]
fn an_unbounded_net_gives_bounds_or_names_the_place() {
    let text = "place Waiting; timed arrive: -> Waiting rate 3; timed leave: Waiting -> rate 2 servers infinite;";
    assert_refused(text, &about("", Measure::States, None), "`Waiting` grows without bound");
    assert_refused(text, &about("#Waiting", Measure::Mean, None), "`Waiting` grows without bound");
    let empty = outcome(text, &about("#Waiting == 0", Measure::Mean, Some(1.0)));
    let want = (1.5 * (-2.0_f64).exp_m1()).exp();
    assert!(empty.guarantee == Guarantee::Bounded && (empty.lower.unwrap()..=empty.upper.unwrap()).contains(&want));
    assert_close(empty.value.unwrap(), want, 1e-6);
    assert_close(figure(text, "#Waiting >= 2", Measure::Mttf, None), 1.0 / 3.0 + 5.0 / 9.0, 1e-9);
}

#[test]
fn the_default_report_names_the_place_that_it_leaves_out() {
    let report = report("place Q; timed arrive: -> Q rate 1; timed leave: Q -> rate 2;", &Request::default());
    assert!(report.diagnostics.iter().any(|said| said.message.contains("`Q` grows without bound")), "{report:?}");
}

#[test]
fn a_place_that_only_counts_is_left_out() {
    let text = "place Up = 1, Down, Repairs; timed fail: Up -> Down rate 1; timed mend: Down -> Up + Repairs rate 3;";
    assert_close(mean(text, "#Down"), 0.25, 1e-9);
    assert_close(figure(text, "mend", Measure::Throughput, None), 0.75, 1e-9);
}

#[test]
fn a_time_that_overflows_is_not_called_infinite() {
    let text = "place Q capacity 2000; timed arrive: -> Q rate 1; timed leave: Q -> rate 2;";
    for (of, measure) in [("#Q == 2000", Measure::Mttf), ("#Q == 600", Measure::TtfStddev)] {
        let mut request = about(of, measure, None);
        request.method = Method::Chain;
        assert_refused(text, &request, "too long to be written");
    }
}

#[test]
fn a_rate_that_falls_to_zero_bounds_a_place() {
    assert_eq!(states("place Q; timed arrive: -> Q rate 40 - #Q;"), 41.0);
}

#[test]
fn parameters_can_be_set_and_used_in_any_order() {
    let text = "param slow = fast / 4; param fast; place A = 1; timed t: A -> rate slow; failure deadlock;";
    let mut request = about("", Measure::Mttf, None);
    assert_refused(text, &request, "--set fast=");
    request.set.insert("fast".into(), "2".into());
    assert_eq!(outcome(text, &request).value, Some(2.0));
    request.set.insert("fats".into(), "2".into());
    assert_refused(text, &request, "Did you mean `fast`?");
}

#[test]
fn a_wrong_net_is_refused_with_the_cause() {
    for (text, words) in [
        ("place A = 1.5;", "cannot be 1.5"),
        ("place A = 3 capacity 2;", "more tokens than its capacity"),
        ("place A, A;", "defined twice"),
        ("param a = b, b = a; place A;", "depends on itself"),
        ("place A = #B, B;", "must be a constant"),
        ("place A; timed t: A -> rate -1;", "cannot be -1"),
        ("place A; timed t: A -> rate 1 / 0;", "no finite value"),
        ("place A; timed t: A -> A;", "has no rate"),
        ("place A; timed t: -> A rate 1 servers infinite;", "no input arc"),
        ("place A; timed t: A -> rate 1; measure w = #A / throughput(t);", "only be added up or scaled"),
        ("place A = 1, B; timed t: A -> B rate 1 / #B;", "is inf in the state A=1"),
        ("place A = 1, B; timed t: A -> (#A / 2) * B rate 1;", "cannot hold the value 0.5"),
        ("My net\nplace A;", "A title needs"),
    ] {
        assert_invalid(text, words);
    }
    assert_invalid(&format!("place A = {}1{};", "(".repeat(5000), ")".repeat(5000)), "nested more than");
    assert_invalid(&format!("place A = 1{};", "/1".repeat(5000)), "nested more than");
}

#[test]
fn a_wrong_request_is_refused_with_the_cause() {
    let text = example("workshop.net");
    assert_refused(&text, &about("#Runing > 0", Measure::Mttf, None), "Did you mean `Running`?");
    assert_refused(&text, &about("#Running", Measure::Mttf, None), "is no condition");
    assert_refused(&text, &about("finnish", Measure::Throughput, None), "Did you mean `finish`?");
    assert_refused(&example("kanban.net"), &about("", Measure::Mttf, None), "Give --of a condition");
    let mut request = about("", Measure::Mttf, None);
    request.method = Method::Bdd;
    assert_refused(&text, &request, "only on static fault trees");
}

#[test]
fn long_chains_of_parameters_and_long_sums_need_no_stack() {
    let chain: String = (0..20_000).map(|index| format!("param p{index} = p{};\n", index + 1)).collect();
    let text = format!("place A = 1; timed t: A -> rate p0{}; param p20000 = 2; {chain}", " + #A - 1".repeat(20_000));
    assert_close(figure(&text, "deadlock", Measure::Mttf, None), 0.5, 1e-9);
}
