//! GreatSPN's, PIPE's and Storm's files, each with its own tool's defaults.

use treefall::workbench::{Language, convert, inspect};
use treefall::{Measure, Request};

use crate::languages::{about, assert_invalid, assert_refused, example, figure, states};
use crate::support::{assert_close, outcome};

/// A page in which `t` drains the place `A`.
fn page(name: &str, place: &str, transition: &str, more: &str) -> String {
    format!(
        r#"<gspn name="{name}"><nodes><place name="A" {place}/><transition name="t" {transition}/>{more}</nodes>
        <edges><arc kind="INPUT" tail="A" head="t"/></edges></gspn>"#
    )
}

fn project(pages: &str) -> String {
    format!(r#"<?xml version="1.0"?><project name="p" version="121">{pages}</project>"#)
}

fn drain_time(text: &str) -> f64 {
    figure(text, "deadlock", Measure::Mttf, None)
}

#[test]
fn greatspn_serves_every_token_unless_the_rate_is_a_formula() {
    let constants =
        r#"<constant name="r" consttype="REAL" value="1/2"/><template name="n" type="INTEGER" last-binding="5"/>"#;
    for (attributes, want) in [
        ("", 1.5),
        (r#"delay="r""#, 3.0),
        (r#"delay="r" nservers="Single""#, 4.0),
        (r#"delay="2*r""#, 2.0),
        (r#"delay="when #A==2 : 4; ever If[#A &gt; 0 &amp;&amp; True, Fract[1,2], 0];""#, 2.25),
        (r##"guard="#A/2 == 1 &lt;-&gt; True""##, 0.5),
    ] {
        let text = project(&page("N", r#"marking="n/2""#, &format!(r#"type="EXP" {attributes}"#), constants));
        assert_close(drain_time(&text), want, 1e-9);
        let converted = convert(&text, Language::Net, &Request::default()).unwrap().text;
        assert_close(drain_time(&converted), want, 1e-9);
        assert_close(
            drain_time(&convert(&converted, Language::GreatSpn, &Request::default()).unwrap().text),
            want,
            1e-9,
        );
    }
}

#[test]
fn a_project_with_a_guard_an_inhibitor_and_a_formula_meets_its_closed_form() {
    // No, one and two broken machines have the odds 16 : 8 : 1.
    assert_close(figure(include_str!("../../models/workshop.PNPRO"), "#Running", Measure::Mean, None), 1.6, 1e-9);
}

#[test]
fn pages_are_refused_one_by_one() {
    let text = project(
        &[
            page("Colours", r#"domain="C""#, r#"type="EXP""#, ""),
            page("Timer", "", r#"type="GEN" delay="I[2]""#, ""),
            page("Plain", r#"marking="1""#, r#"type="EXP" delay="4""#, ""),
        ]
        .concat(),
    );
    let mut request = about("deadlock", Measure::Mttf, None);
    assert_eq!(inspect(&text, &request).outline.pages, ["Colours", "Timer", "Plain"]);
    assert_refused(&text, &request, "`Colours` is a coloured net");
    for (page, words) in [("Timer", "general transition `t`"), ("Plan", "Did you mean `Plain`?")] {
        request.net = Some(page.into());
        assert_refused(&text, &request, words);
    }
    request.net = Some("Plain".into());
    assert_eq!(outcome(&text, &request).value, Some(0.25));
}

#[test]
fn an_error_inside_an_attribute_has_its_place() {
    let text = project(&page("N", "", r##"type="IMM" guard="#A &gt; 0 &amp;&amp; #Missing &lt; 1""##, ""));
    let span = inspect(&text, &Request::default()).diagnostics[0].span.unwrap();
    assert_eq!(&text[span.start..span.end], "Missing");
}

#[test]
fn named_measures_survive_conversion() {
    let text = example("queue.net");
    let converted = convert(&text, Language::GreatSpn, &Request::default()).unwrap();
    assert_eq!(converted.losses, []);
    for name in ["failure", "waiting", "served", "lost"] {
        assert_close(
            figure(&converted.text, name, Measure::Mean, None),
            figure(&text, name, Measure::Mean, None),
            1e-6,
        );
    }
    let losses = convert(&example("philosophers.net"), Language::GreatSpn, &Request::default()).unwrap().losses;
    assert!(losses[0].message.contains("`failure` is left out"));
}

/// A net in which `t` moves tokens from `A`, which has two, to `B`.
fn pnml(place: &str, transition: &str, more: &str) -> String {
    format!(
        r#"<pnml><net id="n"><page id="g"><place id="A"><initialMarking><value>Default,2</value></initialMarking></place>
        <place id="B">{place}</place><transition id="t"><timed><value>true</value></timed>{transition}</transition>
        <arc source="A" target="t"/><arc source="t" target="B"/>{more}</page></net></pnml>"#
    )
}

#[test]
fn pnml_has_one_server_and_blocking_capacities() {
    let inhibitor = |kind| {
        format!(r#"<arc source="B" target="t"><type value="{kind}"/><inscription><text>2</text></inscription></arc>"#)
    };
    let definition = r##"<definition id="r" expression="#(A,Default) * cap(B)"/>"##;
    let named = r#"<toolspecific rateDefinition="r"/>"#;
    for (text, want) in [
        (pnml("<capacity><value>0</value></capacity>", "", ""), 2.0),
        (pnml("", "<infiniteServer><value>true</value></infiniteServer>", ""), 1.5),
        (pnml("<capacity><value>Default,1</value></capacity>", "<rate><value>4</value></rate>", ""), 0.25),
        (pnml("", "", &inhibitor("inhibitor")), 1.0),
        (pnml("", "", &inhibitor("inhibition")), 2.0),
        (pnml("<capacity><value>3</value></capacity>", named, definition), 0.5),
    ] {
        assert_close(drain_time(&text), want, 1e-9);
        for language in [Language::Net, Language::GreatSpn] {
            assert_close(drain_time(&convert(&text, language, &Request::default()).unwrap().text), want, 1e-9);
        }
    }
}

#[test]
fn a_pnml_queue_with_rework_is_a_birth_and_death_chain() {
    // Jobs come at 0.75 and leave for good at 1.5, so the lengths 0 to 3 have the odds 8 : 4 : 2 : 1.
    assert_close(figure(include_str!("../../models/buffer.pnml"), "#Waiting", Measure::Mean, None), 11.0 / 15.0, 1e-9);
}

#[test]
fn a_pnml_place_answers_to_its_name_and_its_id() {
    let text = pnml("<name><value>done (all)</value></name>", "", "");
    assert_eq!(states(&text), 3.0);
    for condition in ["#B == 2", "#(done (all)) == 2"] {
        assert_close(figure(&text, condition, Measure::Mttf, None), 2.0, 1e-9);
    }
    assert_close(figure(&pnml("<name><value>A</value></name>", "", ""), "#A == 1", Measure::Mttf, None), 1.0, 1e-9);
}

#[test]
fn pnml_that_is_no_stochastic_net_is_refused() {
    assert_invalid(&pnml("", "", r#"<token id="Default"/><token id="Red"/>"#), "is a coloured net");
    assert_invalid(r#"<pnml><net id="n"><place id="p"/><transition id="t"/></net></pnml>"#, "has no rates");
    assert_invalid(&pnml("", "<rate><value>0,5</value></rate>", ""), "decimal comma");
    assert_invalid(&pnml("", "", r#"<arc source="A" target="B"/>"#), "no transition `A`");
}
