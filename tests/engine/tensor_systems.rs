//! Nets and AltaRica models by tensor trains, against the whole chain and closed forms.

mod random;

use treefall::{Guarantee, Measure, Method, Request, Solver};

use crate::support::{assert_close, outcome, report, request, value};

/// Each measure, with its time. Throughputs are of `t0`.
const QUESTIONS: [(Measure, Option<f64>); 12] = [
    (Measure::States, None),
    (Measure::Mttf, None),
    (Measure::TtfStddev, None),
    (Measure::Unreliability, None),
    (Measure::Unreliability, Some(0.8)),
    (Measure::Unavailability, None),
    (Measure::Unavailability, Some(1.5)),
    (Measure::Frequency, None),
    (Measure::Frequency, Some(2.0)),
    (Measure::Throughput, None),
    (Measure::Throughput, Some(0.5)),
    (Measure::PfdAvg, Some(3.0)),
];

fn request_of(measure: Measure, time: Option<f64>, method: Method, of: &str) -> Request {
    let mut request = request(measure, time, method);
    request.of = Some(of.to_owned());
    request
}

/// Returns how many figures needed a solver.
fn compare_with_chain(text: &str) -> usize {
    let mut solved = 0;
    for (measure, time) in QUESTIONS {
        let [chain, tensor] = [Method::Chain, Method::Tensor].map(|method| match measure {
            Measure::Throughput => report(text, &request_of(measure, time, method, "t0")),
            _ => report(text, &request(measure, time, method)),
        });
        let Some(wanted) = chain.results[0].value else { continue };
        let found = &tensor.results[0];
        let is_close = |found: f64| found == wanted || (found / wanted - 1.0).abs() < 3e-6;
        assert!(found.value.is_some_and(is_close), "{measure} at {time:?} is {wanted}, not {tensor:?}\n{text}");
        solved += usize::from(found.guarantee == Guarantee::Estimated);
    }
    solved
}

#[test]
fn random_nets_agree_with_the_chain() {
    let solved: usize = (0..120).map(|seed| compare_with_chain(&random::net(seed))).sum();
    assert!(solved > 150, "only {solved} figures needed a solver");
}

#[test]
fn random_altarica_models_agree_with_the_chain() {
    assert!((0..10).map(|seed| compare_with_chain(&random::altarica(seed))).sum::<usize>() > 50);
}

/// Independent units that fail together when all are down. Unit `i` fails at the rate `wear · i`.
fn bank(units: usize, wear: f64, mend: f64) -> String {
    let unit = |unit: usize| {
        format!(
            "place Up{unit} = 1, Down{unit};
             timed fail{unit}: Up{unit} -> Down{unit} rate {};
             timed mend{unit}: Down{unit} -> Up{unit} rate {mend};\n",
            wear * unit as f64
        )
    };
    let down: Vec<_> = (1..=units).map(|unit| format!("#Down{unit} == 1")).collect();
    (1..=units).map(unit).collect::<String>() + &format!("failure {};", down.join(" && "))
}

#[test]
fn the_last_of_forty_lifetimes_has_its_closed_form() {
    let (text, times) = (bank(40, 0.1, 0.0), 30.0);
    let failed_by = |time: f64| (1..=40).map(|unit| -(-0.1 * f64::from(unit) * time).exp_m1()).product::<f64>();
    let mean = 0.05 * (0.5 + (1..8_000).map(|step| 1.0 - failed_by(0.05 * f64::from(step))).sum::<f64>());
    assert_eq!(value(&text, Measure::States, None, Method::Tensor), 2f64.powi(40));
    assert_close(value(&text, Measure::Mttf, None, Method::Tensor), mean, 1e-6);
    assert_close(value(&text, Measure::Unreliability, Some(times), Method::Tensor), failed_by(times), 1e-6);
}

#[test]
fn a_rare_failure_keeps_its_digits() {
    let text = bank(4, 1e-5, 1.0);
    let down: f64 = (1..=4).map(|unit| 1e-5 * f64::from(unit)).map(|wear| wear / (wear + 1.0)).product();
    assert_close(value(&text, Measure::Unavailability, None, Method::Tensor), down, 1e-6);
    assert_close(value(&text, Measure::Frequency, None, Method::Tensor), 4.0 * down, 1e-6);
    assert_close(
        value(&text, Measure::Mttf, None, Method::Tensor),
        value(&text, Measure::Mttf, None, Method::Chain),
        1e-6,
    );
}

/// Ten repairable units whose failure rate is multiplied by `load`, and which fail together when eight are down.
fn loaded(load: &str) -> String {
    let down = (0..10).map(|unit| format!("#Down{unit}")).collect::<Vec<_>>().join(" + ");
    let unit = |unit: usize| {
        format!(
            "place Up{unit} = 1, Down{unit};
             timed fail{unit}: Up{unit} -> Down{unit} rate {} * ({});
             timed mend{unit}: Down{unit} -> Up{unit} rate {};\n",
            1.0 + 0.1 * unit as f64,
            load.replace("down", &format!("({down})")),
            2.0 - 0.1 * unit as f64
        )
    };
    (0..10).map(unit).collect::<String>() + &format!("failure {down} >= 8;")
}

#[test]
fn failures_that_come_together_are_not_truncated_away() {
    let storm = "place Calm = 1, Storm; timed rise: Calm -> Storm rate 1e-7; timed drop: Storm -> Calm rate 1e-2;";
    for text in [loaded("1e-4 + 2 * #Storm") + storm, loaded("1e-2 + 3e-2 * down * down")] {
        for measure in [Measure::Mttf, Measure::Unavailability] {
            assert_close(value(&text, measure, None, Method::Tensor), value(&text, measure, None, Method::Chain), 2e-6);
        }
    }
}

#[test]
fn sweeps_that_creep_do_not_pass_for_settled() {
    let units = [
        ("0.004 * (101 - 100 * #U4)", 0.055, 1),
        ("0.009", 0.52, 1),
        ("0.24 * (1001 - 1000 * #U3)", 0.033, 1),
        ("0.067", 0.077, 1),
        ("0.0044 * (4 - 3 * #U4)", 2.6, 1),
        ("0.02", 2.6, 1),
        ("0.014", 0.045, 2),
    ];
    let mut text = "place Crew = 1;".to_owned();
    for (at, (wear, mend, priority)) in units.into_iter().enumerate() {
        text += &format!(
            "place U{at} = 1, D{at}, R{at}; timed f{at}: U{at} -> D{at} rate {wear};
             immediate s{at}: D{at} + Crew -> R{at} priority {priority};
             timed r{at}: R{at} -> U{at} + Crew rate {mend};"
        );
    }
    text += "timed both: U5 + U3 -> D5 + D3 rate 2.6e-5; failure #U0 + #U1 + #U2 + #U3 + #U4 + #U5 + #U6 <= 1;";
    let found = outcome(&text, &request(Measure::Unavailability, None, Method::Tensor));
    assert_close(found.value.unwrap(), 0.189_450_766_65, 4.0 * found.error.unwrap().max(1e-6));
}

#[test]
fn the_papers_families_have_their_reference_values() {
    let ask = |text, measure, of| outcome(text, &request_of(measure, None, Method::Tensor, of)).value.unwrap();
    let (kanban, automata) =
        (include_str!("../models/kanban-2-2.PNPRO"), include_str!("../models/automata-line-32.alt"));
    // From the whole chain, and from a recursion along the line.
    assert_eq!(value(kanban, Measure::States, None, Method::Tensor), 1_450_656.0);
    assert_close(ask(kanban, Measure::Throughput, "leave"), 0.333_283_347_37, 1e-6);
    assert_close(ask(kanban, Measure::Mttf, "#done6 > 0"), 10.963_701_813, 1e-6);
    assert_close(ask(automata, Measure::Mttf, "failed"), 1.995_756_764, 1e-6);
}

#[test]
fn a_curve_follows_its_closed_form_from_time_zero() {
    let mut request = request_of(Measure::Mean, Some(4.0), Method::Tensor, "#Down1 + #Down2 + #Down3");
    request.curve = Some(8);
    let curve = outcome(&bank(3, 0.5, 100.0), &request).curve;
    assert_eq!(curve.len(), 14);
    for point in curve {
        let down = |wear: f64| -wear / (wear + 100.0) * (-(wear + 100.0) * point.time).exp_m1();
        assert_close(point.value, down(0.5) + down(1.0) + down(1.5), 2e-6);
    }
}

/// Cells in a line, each with one card, between which parts move at once.
fn line(cells: usize) -> String {
    let cell = |cell: usize| {
        let feed = match cell {
            0 => "timed arrive: Free0 -> Busy0 rate 1;".to_owned(),
            _ => format!("immediate hand{cell}: Done{0} + Free{cell} -> Free{0} + Busy{cell};", cell - 1),
        };
        format!(
            "place Free{cell} = 1, Busy{cell}, Done{cell}; {feed} timed work{cell}: Busy{cell} -> Done{cell} rate 2;\n"
        )
    };
    (0..cells).map(cell).collect::<String>() + &format!("timed leave: Done{0} -> Free{0} rate 1;", cells - 1)
}

#[test]
fn the_error_at_a_time_owns_up_to_rounding() {
    let text = "place Up = 2, Down; timed fail: Up -> Down rate 0.1 servers infinite; timed mend: Down -> Up rate 1;";
    let found = outcome(text, &request_of(Measure::Unavailability, Some(1e12), Method::Tensor, "#Up == 0"));
    assert_close(found.value.unwrap(), 1.0 / 61.0, 3.0 * found.error.unwrap());
}

#[test]
fn a_long_line_conserves_its_flow_and_its_first_part_never_waits() {
    let text = line(24);
    let ask = |measure, of| outcome(&text, &request_of(measure, None, Method::Tensor, of)).value.unwrap();
    assert_close(ask(Measure::Throughput, "arrive"), ask(Measure::Throughput, "leave"), 2e-6);
    assert_close(ask(Measure::Throughput, "hand12"), ask(Measure::Throughput, "leave"), 2e-6);
    assert_close(ask(Measure::Mttf, "#Done23 > 0"), 1.0 + 24.0 * 0.5, 1e-6);
    assert_close(ask(Measure::TtfStddev, "#Done23 > 0"), (1.0_f64 + 24.0 * 0.25).sqrt(), 1e-6);
}

#[test]
fn every_named_solver_is_the_one_that_runs() {
    for text in [bank(4, 1.0, 0.0), bank(3, 1.0, 1.0), line(3) + "failure #Done2 > 0;"] {
        let wanted = value(&text, Measure::Mttf, None, Method::Chain);
        for &solver in Solver::ALL {
            let mut request = request(Measure::Mttf, None, Method::Tensor);
            request.solver = Some(solver);
            let found = outcome(&text, &request);
            assert_close(found.value.unwrap(), wanted, 3e-6);
            assert_eq!(found.detail.train.unwrap().solver, solver);
        }
    }
}

#[test]
fn a_chain_with_several_fates_has_a_limit_and_no_mean_time() {
    let text = "place Start = 1, Dead, On, Off;
        timed die: Start -> Dead rate 1; timed live: Start -> On rate 3;
        timed stop: On -> Off rate 1; timed go: Off -> On rate 4;";
    let ask = |measure, of| outcome(text, &request_of(measure, None, Method::Tensor, of)).value.unwrap();
    assert_close(ask(Measure::Mean, "10 * #Dead + #Off"), 10.0 * 0.25 + 0.75 * 0.2, 1e-6);
    assert_close(ask(Measure::Unreliability, "#Off > 0"), 0.75, 1e-6);
    assert_eq!(ask(Measure::Mttf, "#Off > 0"), f64::INFINITY);
    assert_eq!(ask(Measure::Throughput, "die"), 0.0);
}

#[test]
fn a_net_fails_in_a_marking_that_takes_no_time() {
    let text = "place A = 1, B; timed go: A -> B rate 4; immediate back: B -> A; failure #B > 0;";
    assert_close(value(text, Measure::Mttf, None, Method::Tensor), 0.25, 1e-6);
    assert_eq!(value(text, Measure::Unavailability, None, Method::Tensor), 0.0);
}

#[test]
fn a_growing_place_is_named_unless_it_cannot_matter() {
    let text = "place Up = 1, Down, Log; timed fail: Up -> Down + Log rate 1; timed mend: Down -> Up rate 3;";
    let ask = |of| report(text, &request_of(Measure::Mean, None, Method::Tensor, of));
    assert_close(ask("#Down").results[0].value.unwrap(), 0.25, 1e-6);
    assert!(ask("#Log").diagnostics.iter().any(|said| said.message.contains("`Log`")));
    let queue = "place Queue capacity 300; timed join: -> Queue rate 1; timed leave: Queue -> rate 2;";
    let refused = report(queue, &request(Measure::States, None, Method::Tensor));
    assert!(refused.diagnostics.iter().any(|said| said.message.contains("`Queue` can take more than")));
}

#[test]
fn faults_of_the_model_are_refused_by_name() {
    let faulty = [
        ("place A = 1, B, C; timed t: A -> B rate 1; immediate u: B -> C; immediate v: C -> B;", "for ever"),
        ("place A = 2, B; timed t: A -> B rate 1 / (#A - 1);", "rate or weight of `t` is"),
    ];
    for (text, words) in faulty {
        let report = report(text, &request_of(Measure::Mean, None, Method::Tensor, "#A"));
        assert_eq!(report.results[0].guarantee, Guarantee::Failed);
        assert!(report.diagnostics.iter().any(|said| said.message.contains(words)), "{:?}", report.diagnostics);
    }
}
