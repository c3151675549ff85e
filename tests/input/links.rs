//! Links: those of released versions open whole, and bad ones are refused with the cause.

use proptest::prelude::*;
use treefall::workbench::link::{self, LARGEST_LINK, Shared, Source};
use treefall::{Measure, Method, Request, Solver};

use crate::support::runner;

const SHARED: &str = include_str!("../fixtures/v1/shared.link");

fn refusal(fragment: &str) -> String {
    link::decode(fragment).unwrap_err().to_string()
}

#[test]
fn a_frozen_share_link_of_version_1_opens_whole() {
    let opened = link::decode(&format!("#{SHARED}")).unwrap().unwrap();
    let text = "toplevel \"Kühlung <1>\";\nparam rate = 1e-3;\n\"Kühlung <1>\" and A B; // two pumps\nA lambda=rate;\nB lambda=2e-3;\n";
    let mut request = Request::default();
    (request.measures, request.times) = (vec![Measure::Mttf, Measure::Unreliability], vec![1000.0, 8760.0]);
    (request.of, request.net) = (Some("A".into()), Some("Page 1".into()));
    (request.method, request.solver, request.precondition) = (Method::Tensor, Some(Solver::Dmrg), true);
    (request.tolerance, request.time_limit) = (Some(1e-5), Some(30.0));
    (request.max_transitions, request.memory_limit) = (Some(1_000_000), Some(500));
    (request.curve, request.seed, request.samples) = (Some(20), Some(7), Some(5000));
    (request.max_sets, request.max_order) = (Some(10), Some(2));
    (request.containing, request.after) = (vec!["A".into()], vec!["B".into()]);
    request.set.insert("rate".into(), "4e-3".into());
    assert_eq!((opened.source, &opened.request, opened.unit.as_str()), (Source::Text(text.into()), &request, "days"));

    let shared = Shared { text: text.into(), request, unit: "days".into() };
    assert_eq!(link::decode(&link::encode(&shared)), link::decode(SHARED));
}

#[test]
fn a_frozen_typed_link_opens_whole() {
    let opened = link::decode(include_str!("../fixtures/v1/typed.link")).unwrap().unwrap();
    assert_eq!(opened.source, Source::Text("toplevel A; A lambda=1e+0;".into()));
    assert_eq!(
        (opened.request.measures, opened.request.times),
        (vec![Measure::Mttf, Measure::Unreliability], vec![2.0])
    );
    assert!(opened.embed && opened.request.method == Method::Bdd && opened.request.set["x"] == "1");
    assert_eq!(link::decode("#example=aircraft&time=1e3").unwrap().unwrap().source, Source::Example("aircraft".into()));
    assert_eq!(link::decode("#results"), Ok(None));
}

#[test]
fn any_text_and_time_survive_sharing() {
    let survives = |(text, time): (String, f64)| {
        let mut shared = Shared { text, ..Shared::default() };
        shared.request.times = vec![time];
        let opened = link::decode(&link::encode(&shared)).unwrap().unwrap();
        prop_assert_eq!((opened.source, opened.request), (Source::Text(shared.text), shared.request));
        Ok(())
    };
    runner(200).run(&("(?s).{0,200}", prop::num::f64::POSITIVE | prop::num::f64::NORMAL), survives).unwrap();
}

#[test]
fn a_link_cut_off_anywhere_is_refused() {
    for end in 3..SHARED.len() {
        assert!(refusal(&SHARED[..end]).contains("cut off"), "at {end}");
    }
    assert_eq!(link::decode(&format!("{}%0A{}).", &SHARED[..70], &SHARED[70..])), link::decode(SHARED));
}

#[test]
fn bad_links_are_refused_with_the_cause() {
    assert!(refusal("v2=abc").contains("version 2"));
    assert!(refusal("text=a&measure=mtff").contains("Did you mean `mttf`?"));
    assert!(refusal("text=a&time=NaN").contains("no number"));
    assert!(refusal("text=a&tiem=1").contains("Did you mean `time`?"));
    assert!(refusal("measure=mttf").contains("no model"));
    assert!(refusal("text=a&example=b").contains("two models"));
    let bomb = link::encode(&Shared { text: " ".repeat(LARGEST_LINK + 1), ..Shared::default() });
    assert!(bomb.len() < 10_000 && refusal(&bomb).contains("more than 4 MB"));
}
