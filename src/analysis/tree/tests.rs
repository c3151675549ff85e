//! Random dynamic trees, on which every reduction, the simulator and the partial chain must agree with the plain chain.

use std::fmt::Write;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

use super::TreePlanner;
use crate::analysis::question::{Answer, Planner, Question};
use crate::analysis::request::{Measure, Method, Request};
use crate::budget::{Budget, Refusal};
use crate::markov::fault_tree::{Part, Reductions};
use crate::model::tree::FaultTree;
use crate::numeric::{Figure, Random};
use crate::syntax::parse_tree;

const NONE: Reductions = Reductions { ordering: false, ..Reductions::SAME_STATES };

#[test]
fn every_reduction_keeps_every_figure() {
    let variants = [
        Reductions { pruning: true, ..NONE },
        Reductions { symmetry: true, ..NONE },
        Reductions { ordering: true, ..NONE },
        Reductions { rewriting: true, ..NONE },
        Reductions { modules: true, ..NONE },
        Reductions { modules: false, ..Reductions::ALL },
        Reductions::ALL,
    ];
    let (mut ranges, mut symmetric, mut split) = (0, 0, 0);
    for (text, tree) in random_trees(1, count(400)) {
        for measure in [Measure::Unreliability, Measure::Mttf, Measure::Unavailability] {
            let Ok(plain) = ask(&tree, measure, Method::Chain, NONE, &Request::default()) else { continue };
            let (least, greatest) = ends(&plain);
            ranges += usize::from(greatest > 1.001 * least);
            for reductions in variants {
                let reduced = ask(&tree, measure, Method::Auto, reductions, &Request::default());
                let reduced = reduced.unwrap_or_else(|refusal| panic!("{refusal}\n{text}"));
                let (lower, upper) = ends(&reduced);
                let context =
                    format!("{measure} is {least}..{greatest}, not {lower}..{upper}, under {reductions:?}\n{text}");
                assert!(is_close(lower, least) && is_close(upper, greatest), "{context}");
                symmetric += usize::from(reduced.steps.iter().any(|step| step.sizes.contains_key("symmetries")));
                split += usize::from(reduced.steps.iter().any(|step| step.sizes.contains_key("copies")));
            }
        }
    }
    assert!(ranges > 10 && symmetric > 100 && split > 100, "{ranges} ranges, {symmetric} symmetric, {split} split");
}

#[test]
fn the_simulator_agrees_with_the_chain() {
    let request = Request { samples: Some(4_000), ..Request::default() };
    let (mut asked, mut missed) = (0, 0);
    for (text, tree) in random_trees(2, count(300)) {
        let Ok(exact) = ask(&tree, Measure::Unreliability, Method::Chain, NONE, &request) else { continue };
        let Ok(simulated) = ask(&tree, Measure::Unreliability, Method::Simulation, NONE, &request) else { continue };
        let ((least, greatest), (lower, upper)) = (ends(&exact), ends(&simulated));
        let slack = upper - lower;
        assert!(
            lower - slack <= greatest && least <= upper + slack,
            "{least}..{greatest} is far from {lower}..{upper}\n{text}"
        );
        asked += 1;
        missed += usize::from(lower > greatest || least > upper);
    }
    assert!(asked > 250 && missed * 10 < asked, "{missed} of {asked} intervals missed");
}

#[test]
fn bounds_contain_the_whole_chain() {
    let mut open = 0;
    for (text, tree) in random_trees(3, count(150)) {
        let Ok(exact) = ask(&tree, Measure::Unreliability, Method::Chain, NONE, &Request::default()) else { continue };
        for (method, limit) in [(Method::Partial, 5), (Method::Partial, 40), (Method::Auto, 8)] {
            let request = Request { max_transitions: Some(limit), ..Request::default() };
            let Ok(bounded) = ask(&tree, Measure::Unreliability, method, Reductions::ALL, &request) else { continue };
            let ((least, greatest), (lower, upper)) = (ends(&exact), ends(&bounded));
            let holds = |small: f64, large: f64| small <= large || is_close(small, large);
            if !matches!(bounded.figures[0], Figure::Statistical { .. }) {
                assert!(
                    holds(lower, least) && holds(greatest, upper),
                    "{lower}..{upper} excludes {least}..{greatest}\n{text}"
                );
                open += usize::from(upper > 1.01 * greatest);
            }
        }
    }
    assert!(open > 50, "only {open} bounds were open");
}

#[test]
fn a_played_state_and_the_frequency_survive_the_reductions() {
    let mut compared = 0;
    for (text, tree) in random_trees(4, count(150)) {
        let played = Request { after: vec!["e1".to_owned()], ..Request::default() };
        for (measure, request) in [(Measure::Unreliability, &played), (Measure::Frequency, &Request::default())] {
            let answers = [(Method::Chain, NONE), (Method::Auto, Reductions::ALL)]
                .map(|(method, reductions)| ask(&tree, measure, method, reductions, request));
            if let [Ok(plain), Ok(reduced)] = answers {
                let ((least, greatest), (lower, upper)) = (ends(&plain), ends(&reduced));
                assert!(
                    is_close(lower, least) && is_close(upper, greatest),
                    "{measure}: {least}..{greatest}, {lower}..{upper}\n{text}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 200, "{compared}");
}

/// The number of trees to try; `TREEFALL_THOROUGHNESS` multiplies it.
fn count(usual: usize) -> usize {
    usual * std::env::var("TREEFALL_THOROUGHNESS").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}

fn ask(
    tree: &FaultTree,
    measure: Measure,
    method: Method,
    reductions: Reductions,
    request: &Request,
) -> Result<Answer, Refusal> {
    let times: &[f64] = if measure == Measure::Mttf { &[] } else { &[0.9] };
    let question = Question { measure, times, asked: times, of: None, method, request };
    TreePlanner { reductions, ..TreePlanner::new(tree) }.answer(&question, &Budget::unwatched())
}

fn ends(answer: &Answer) -> (f64, f64) {
    let figure = answer.figures[0];
    figure.interval().unwrap_or((figure.value(), figure.value()))
}

fn is_close(got: f64, want: f64) -> bool {
    got == want || (want.is_finite() && (got - want).abs() <= 4e-6 * want + 1e-14)
}

/// Trees with a defined meaning, and their texts.
fn random_trees(seed: u64, count: usize) -> impl Iterator<Item = (String, FaultTree)> {
    let mut random = Random::seed_from_u64(seed);
    let texts = std::iter::repeat_with(move || random_text(&mut random));
    let trees = texts.map(|text| (parse_tree(&text), text));
    trees.filter(|(tree, _)| Part::of(tree, &tree.tops, &[]).is_ok()).map(|(tree, text)| (text, tree)).take(count)
}

/// A name that ends in `#` is made once for each copy of the random block; the others are shared between the copies.
fn random_text(random: &mut Random) -> String {
    const LAWS: [&str; 11] = [
        "prob=0.6",
        "lambda=1 dorm=0",
        "lambda=1 dorm=0",
        "lambda=1 dorm=0.5",
        "lambda=1 dorm=1",
        "lambda=0.4 dorm=0.25",
        "lambda=2 dorm=0",
        "lambda=0 dorm=1",
        "prob=0.3",
        "lambda=2 phases=2 dorm=0.5",
        "lambda=0.7 dorm=1",
    ];
    const GATES: [&str; 12] =
        ["and", "and", "or", "or", "or", "vot2", "wsp", "wsp", "pand", "por", "pand-excl", "por-excl"];
    let copies = random.random_range(1..=2);
    let name = |number| format!("e{number}{}", if copies == 1 || number < 2 { "" } else { "#" });
    let events: Vec<String> = (0..random.random_range(4..=if copies == 1 { 8 } else { 5 })).map(name).collect();
    let mut lines: Vec<String> =
        events.iter().map(|event| format!("{event} {};", LAWS.choose(random).unwrap())).collect();
    let (mut nodes, mut unread) = (events.clone(), events.clone());
    unread.shuffle(random);
    for number in 0..random.random_range(2..=5) {
        let mut inputs: Vec<String> = Vec::new();
        for _ in 0..random.random_range(2..=3) {
            let fresh = unread.pop_if(|_| random.random_bool(0.75)).filter(|input| !inputs.contains(input));
            let others: Vec<&String> = nodes.iter().filter(|node| !inputs.contains(node)).collect();
            inputs.push(fresh.unwrap_or_else(|| others.choose(random).unwrap().to_string()));
        }
        lines.push(format!("g{number}# {} {};", GATES.choose(random).unwrap(), inputs.join(" ")));
        nodes.push(format!("g{number}#"));
        unread.insert(random.random_range(0..=unread.len()), format!("g{number}#"));
    }
    for number in 0..random.random_range(0..=3) {
        let kind = *["fdep", "fdep", "fdep", "pdep=0.4", "seq", "mutex"].choose(random).unwrap();
        let first = nodes.choose(random).unwrap();
        let pool = if kind.contains("dep") { &events } else { &nodes };
        let pool: Vec<&str> = pool.iter().filter(|node| *node != first).map(String::as_str).collect();
        let count = random.random_range(1..=2);
        let rest: Vec<&str> = pool.choose_multiple(random, count).copied().collect();
        lines.push(format!("r{number}# {kind} {first} {};", rest.join(" ")));
    }
    let (own, shared): (Vec<String>, Vec<String>) = lines.into_iter().partition(|line| line.contains('#'));
    let mut text = shared.join("\n");
    let mut tops = Vec::new();
    for copy in ["a", "b"].into_iter().take(copies) {
        let _ = write!(text, "\n{}", own.join("\n").replace('#', copy));
        tops.extend(unread.iter().filter(|node| node.starts_with('g')).map(|node| node.replace('#', copy)));
    }
    let extra = *["lambda=0.2", "lambda=0.2", "lambda=0.5 repair=2", "prob=0.5"].choose(random).unwrap();
    tops.extend(random.random_bool(0.4).then(|| "x".to_owned()));
    let kinds: &[&str] = if tops.len() > 1 { &["and", "or", "and", "or", "vot2", "pand", "xor"] } else { &["or"] };
    format!("toplevel top;\ntop {} {};\nx {extra};\n{text}", kinds.choose(random).unwrap(), tops.join(" "))
}
