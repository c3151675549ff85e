//! Static fault trees against closed forms, and against the Markov chain.

use std::f64::consts::PI;
use std::fmt::Write;

use treefall::{Guarantee, Measure, Method, Outcome};

use crate::support::{assert_close, outcome, report, request, value};

const ENGINES: [Method; 3] = [Method::Auto, Method::Bdd, Method::Sfpa];

fn lone(law: &str) -> String {
    format!("toplevel A; A {law};")
}

fn by_diagram(text: &str, measure: Measure, time: Option<f64>) -> f64 {
    value(text, measure, time, Method::Bdd)
}

#[track_caller]
fn assert_refused(text: &str, measure: Measure, time: Option<f64>, method: Method, words: &str) {
    let report = report(text, &request(measure, time, method));
    assert!(report.results.iter().all(|result| result.value.is_none()), "{:?}", report.results);
    assert!(report.diagnostics.iter().any(|said| said.message.contains(words)), "{:?}", report.diagnostics);
}

fn listed(outcome: &Outcome) -> Vec<String> {
    outcome.detail.sets.iter().flatten().map(|set| set.events.join(" ")).collect()
}

/// Fails where two neighbours on a square grid have. Its diagram grows exponentially with the side.
fn grid(side: usize, probability: f64) -> String {
    let (mut text, mut pairs) = (String::from("toplevel Top;"), String::new());
    for cell in 0..side * side {
        write!(text, "e{cell} prob={probability};").unwrap();
        let neighbours = [(cell % side + 1 < side, cell + 1), (cell + side < side * side, cell + side)];
        for (_, other) in neighbours.into_iter().filter(|(exists, _)| *exists) {
            write!(text, "p{cell}_{other} and e{cell} e{other};").unwrap();
            write!(pairs, " p{cell}_{other}").unwrap();
        }
    }
    format!("{text} Top or{pairs};")
}

#[test]
fn a_shared_event_counts_once_under_every_engine() {
    let text = "toplevel T; T and L R; L or A Fuel; R or B Fuel; A prob=0.4; B prob=0.4; Fuel prob=0.3;";
    for method in ENGINES {
        let found = outcome(text, &request(Measure::Unavailability, None, method));
        assert_close(found.value.unwrap(), 0.412, 1e-14);
        assert!(method == Method::Auto || found.method == method);
    }
}

#[test]
fn lifetimes_have_their_known_moments() {
    let spread = |deviation: f64| (deviation * deviation / 2.0).exp() * (deviation * deviation).exp_m1().sqrt();
    let cases = [
        ("lambda=1e-12", 1e12, 1e12),
        ("lambda=2 phases=900", 450.0, 15.0),
        ("scale=3 shape=2 delay=1000", 1000.0 + 1.5 * PI.sqrt(), 3.0 * (1.0 - PI / 4.0).sqrt()),
        ("scale=1 shape=0.2", 120.0, (3_628_800.0_f64 - 14_400.0).sqrt()),
        ("mean=0 stddev=5", 12.5_f64.exp(), spread(5.0)),
        ("mean=0 stddev=0.001", 5e-7_f64.exp(), spread(0.001)),
        ("lambda=0.5 demand=0.25", 1.5, 3.75_f64.sqrt()),
        ("prob=1", 0.0, 0.0),
        ("prob=0.5", f64::INFINITY, f64::INFINITY),
    ];
    for (law, mean, deviation) in cases {
        assert_close(by_diagram(&lone(law), Measure::Mttf, None), mean, 1e-10);
        assert_close(by_diagram(&lone(law), Measure::TtfStddev, None), deviation, 1e-10);
    }
}

#[test]
fn a_rare_slow_way_to_fail_is_not_missed() {
    let text = "toplevel T; T and Fast Guard; Guard or Usually Slow; Fast lambda=1e3; Usually prob=0.999999; Slow lambda=1e-12;";
    assert_close(by_diagram(text, Measure::Mttf, None), 1e-3 + (1.0 - 0.999_999) * 1e12, 1e-10);
}

#[test]
fn repair_and_negation_agree_with_the_chain() {
    let events = "A lambda=0.3 repair=2; B lambda=1.5 phases=3 repair=40; C lambda=0.2; D lambda=0.1 repair=0.4;";
    for gates in ["T 2of3 A G C; G or B D A;", "T xor A G; G and B N; N nand A C D;"] {
        let text = format!("toplevel T; {gates} {events}");
        for measure in [Measure::Unavailability, Measure::Frequency] {
            for time in [Some(0.7), Some(30.0), None] {
                assert_close(by_diagram(&text, measure, time), value(&text, measure, time, Method::Chain), 2e-6);
            }
        }
    }
}

#[test]
fn repaired_phases_keep_their_digits_when_stiff() {
    let text = lone("lambda=1e-6 phases=2 repair=1e3");
    // Early on, the second phase is reached at the rate λ² t, and repair lags behind it by 1/μ.
    assert_close(by_diagram(&text, Measure::Unavailability, Some(1.0)), 1e-15 * (1.0 - 1e-3), 1e-5);
    assert_close(by_diagram(&text, Measure::Unavailability, Some(3e7)), 1e-3 / (2e6 + 1e-3), 1e-10);
}

#[test]
fn the_first_failure_is_refused_where_the_top_event_can_end() {
    assert_refused(&lone("lambda=1 repair=2"), Measure::Mttf, None, Method::Bdd, "repaired");
    let negated = |law: &str| format!("toplevel T; T and A N; N not B; A lambda=1; B {law};");
    assert_refused(&negated("lambda=1"), Measure::Unreliability, Some(1.0), Method::Bdd, "negated");
    assert_close(by_diagram(&negated("prob=0.25"), Measure::Unreliability, Some(2f64.ln())), 0.375, 1e-14);
}

#[test]
fn a_lifetime_near_the_largest_number_keeps_its_tail() {
    assert_close(by_diagram(&lone("lambda=1e-300"), Measure::TtfStddev, None), 1e300, 1e-9);
}

#[test]
fn a_periodic_test_renews_the_event() {
    let text = lone("lambda=1e-3 test=100");
    let failed = |time: f64| -(-1e-3 * time).exp_m1();
    assert_close(by_diagram(&text, Measure::Unavailability, Some(1030.0)), failed(30.0), 1e-12);
    assert_close(by_diagram(&text, Measure::Unavailability, Some(300.0)), failed(100.0), 1e-12);
    assert_close(by_diagram(&text, Measure::Pfh, Some(1000.0)), failed(100.0) / 100.0, 1e-9);
    let average = outcome(&text, &request(Measure::PfdAvg, Some(1000.0), Method::Auto));
    assert_close(average.value.unwrap(), 1.0 - failed(100.0) / 0.1, 1e-9);
    assert_eq!(average.detail.sil, Some(1));
    assert_refused(&text, Measure::Unavailability, None, Method::Bdd, "no limit");
}

#[test]
fn tests_do_not_delay_a_failure_that_is_fatal_alone() {
    let text = |gate: &str| format!("toplevel T; T {gate} A B; A lambda=1e-5 test=100; B lambda=3e-5 test=700;");
    assert_close(value(&text("or"), Measure::Mttf, None, Method::Auto), 25_000.0, 1e-8);
    assert_close(value(&text("or"), Measure::Unreliability, Some(25_000.0), Method::Auto), 1.0 - (-1f64).exp(), 1e-8);
    assert_refused(&text("and"), Measure::Mttf, None, Method::Auto, "tested periodically");
}

#[test]
fn the_full_periodic_test_matches_small_steps() {
    let law = "lambda=0.02 test=10 first=4 repair=0.3 duration=2 coverage=0.8 testlambda=0.05 testfail=0.1 restart=0.2";
    let (steps_per_unit, step) = (20_000, 1.0 / 20_000.0);
    // Working, failed unseen and under repair; and working and failed within the present test.
    let (mut working, mut hidden, mut in_repair, mut tested, mut to_be_seen) = (1.0, 0.0, 0.0, 0.0, 0.0);
    for tick in 0..35 * steps_per_unit {
        if tick % (10 * steps_per_unit) == 4 * steps_per_unit {
            (tested, to_be_seen, working, hidden) = (0.9 * working, 0.1 * working + hidden, 0.0, 0.0);
        } else if tick % (10 * steps_per_unit) == 6 * steps_per_unit {
            (working, hidden, in_repair) = (working + tested, hidden + 0.2 * to_be_seen, in_repair + 0.8 * to_be_seen);
            (tested, to_be_seen) = (0.0, 0.0);
        }
        let (failing, repaired, failing_in_test) =
            (0.02 * working * step, 0.3 * in_repair * step, 0.05 * tested * step);
        (working, hidden, in_repair) =
            (working - failing + 0.8 * repaired, hidden + failing + 0.2 * repaired, in_repair - repaired);
        (tested, to_be_seen) = (tested - failing_in_test, to_be_seen + failing_in_test);
    }
    assert_close(by_diagram(&lone(law), Measure::Unavailability, Some(35.0)), 1.0 - working - tested, 1e-5);
    let with_outage = lone(&format!("{law} available=false"));
    assert_close(by_diagram(&with_outage, Measure::Unavailability, Some(35.0)), 1.0 - working, 1e-5);
    assert_refused(&with_outage, Measure::Pfh, Some(35.0), Method::Bdd, "a test of");
}

#[test]
fn a_mission_average_finds_a_brief_peak() {
    for law in ["lambda=1e3 phases=2", "scale=700 shape=5000", "scale=1 shape=0.5"] {
        assert_close(by_diagram(&lone(law), Measure::Pfh, Some(1e6)), 1e-6, 1e-8);
        // With an event that is repaired, only quadrature gives the average.
        let text = format!("toplevel T; T or A B; A {law}; B lambda=1e-30 repair=1e-6;");
        assert_close(by_diagram(&text, Measure::Pfh, Some(1e6)), 1e-6, 1e-8);
    }
    let delayed = by_diagram(&lone("scale=100 shape=0.3 delay=10"), Measure::Pfh, Some(50.0));
    assert_close(delayed, -(-(0.4f64.powf(0.3))).exp_m1() / 50.0, 1e-12);
}

#[test]
fn cut_sets_are_counted_ranked_and_filtered() {
    let text =
        "toplevel T; T or S V; V 2of3 A B G; G and C D; S prob=0.001; A prob=0.1; B prob=0.2; C prob=0.3; D prob=0.9;";
    let mut asked = request(Measure::CutSets, None, Method::Auto);
    let all = outcome(text, &asked);
    assert_eq!(listed(&all), ["B C D", "A C D", "A B", "S"]);
    assert_eq!((all.value, all.detail.orders), (Some(4.0), Some(vec![0.0, 1.0, 1.0, 2.0])));
    assert_eq!(all.detail.single_points, Some(vec!["S".to_owned()]));
    (asked.containing, asked.max_order) = (vec!["A".to_owned()], Some(2));
    let some = outcome(text, &asked);
    assert_eq!((listed(&some), some.detail.matching, some.value), (vec!["A B".to_owned()], Some(1.0), Some(4.0)));
    asked.containing = vec!["G".to_owned()];
    assert!(report(text, &asked).diagnostics[0].message.contains("no basic event"));
}

#[test]
fn cut_sets_without_a_time_are_still_ranked() {
    let found = report(
        "toplevel T; T or A B; A lambda=1e-5; B lambda=1e-3 test=100;",
        &request(Measure::CutSets, None, Method::Auto),
    );
    assert_eq!(listed(&found.results[0]), ["B", "A"]);
    assert!(found.diagnostics[0].message.contains("at time 10"));
}

#[test]
fn importance_has_all_six_measures() {
    let text = "toplevel T; T or G C; G and A B; A prob=0.1; B prob=0.2; C prob=0.05;";
    let of_a = &outcome(text, &request(Measure::Importance, None, Method::Auto)).detail.events.unwrap()["A"];
    let top = 0.069;
    let got = [of_a.birnbaum, of_a.criticality, of_a.diagnostic, of_a.fussell_vesely, of_a.raw, of_a.rrw];
    for (got, want) in got.into_iter().zip([0.19, 0.019 / top, 0.024 / top, 0.02 / top, 0.24 / top, top / 0.05]) {
        assert_close(got.unwrap(), want, 1e-13);
    }
}

#[test]
fn uncertainty_is_seeded_and_brackets_the_mean() {
    let text = "toplevel T; param x = uniform(0, 0.3); T and A B; A prob=x; B prob=x;";
    let asked = request(Measure::Uncertainty, None, Method::Auto);
    let found = outcome(text, &asked);
    assert_eq!((found.guarantee, found.value), (Guarantee::Statistical, outcome(text, &asked).value));
    assert_close(found.value.unwrap(), 0.03, 0.04);
    let distribution = found.detail.distribution.unwrap();
    assert_eq!(distribution.counts.iter().sum::<u64>(), distribution.samples);
    for (level, quantile) in distribution.quantiles {
        assert!((quantile.sqrt() / 0.3 - level).abs() < 0.02, "{level}: {quantile}");
    }
}

#[test]
fn a_diagram_that_does_not_fit_gives_bounds() {
    let text = grid(13, 0.01);
    let exact = by_diagram(&text, Measure::Unavailability, None);
    let mut asked = request(Measure::Unavailability, None, Method::Bdd);
    (asked.memory_limit, asked.tolerance) = (Some(1), Some(0.5));
    let bounded = outcome(&text, &asked);
    assert_eq!(bounded.guarantee, Guarantee::Bounded);
    assert!(0.0 < bounded.lower.unwrap() && (bounded.lower..=bounded.upper).contains(&Some(exact)));
    (asked.measures, asked.max_order, asked.memory_limit) = (vec![Measure::CutSets], Some(2), Some(8));
    let sets = outcome(&grid(24, 0.01), &asked);
    assert_eq!((sets.lower, sets.upper), (Some(2.0 * 24.0 * 23.0), Some(f64::INFINITY)));
    assert_refused(&grid(30, 0.01), Measure::Unavailability, None, Method::Sfpa, "too many");
}

#[test]
fn deep_and_wide_trees_need_no_stack() {
    const SIZE: usize = 50_000;
    let (mut deep, mut wide, mut inputs) = (format!("toplevel g0; g{SIZE} prob=0.5;"), String::new(), String::new());
    for level in 0..SIZE {
        // The shared event keeps the chain in one module.
        let (kind, shared) = if level % 2 == 0 { ("or", "") } else { ("and", " g50000") };
        write!(deep, "g{level} {kind} e{level} g{}{shared}; e{level} prob=0.5;", level + 1).unwrap();
        write!(wide, "e{level} lambda=2;").unwrap();
        write!(inputs, " e{level}").unwrap();
    }
    let wide = format!("toplevel T; T or{inputs}; {wide}");
    let work = move || {
        ENGINES
            .into_iter()
            .for_each(|method| assert_close(value(&deep, Measure::Unavailability, None, method), 7.0 / 12.0, 1e-12));
        assert_close(value(&wide, Measure::Unreliability, Some(1e-5), Method::Auto), 1.0 - (-1f64).exp(), 1e-12);
        assert_eq!(by_diagram(&wide, Measure::CutSets, None), SIZE as f64);
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}
