//! What Open-PSA's elements mean, and what is said of those that are not supported.

use treefall::{Measure, Status};

use crate::support::*;

fn model(body: &str) -> String {
    let event =
        |name, value| format!(r#"<define-basic-event name="{name}"><float value="{value}"/></define-basic-event>"#);
    format!("<opsa-mef>\n{body}\n<model-data>{}{}</model-data></opsa-mef>", event("A", 0.1), event("B", 0.2))
}

fn top(formula: &str) -> String {
    format!(r#"<define-fault-tree name="F"><define-gate name="T">{formula}</define-gate></define-fault-tree>"#)
}

const BOTH: &str = r#"<event name="A"/><basic-event name="B"/>"#;

#[test]
fn every_construct_is_read_without_a_word() {
    assert_eq!(diagnostics(OPEN_PSA), []);
}

#[test]
fn connectives_nest() {
    for (formula, probability) in [
        (format!("<xor>{BOTH}</xor>"), 0.26),
        (format!("<not><iff>{BOTH}</iff></not>"), 0.26),
        (format!("<imply>{BOTH}</imply>"), 0.92),
        (format!(r#"<and><nand>{BOTH}</nand><or>{BOTH}<constant value="false"/></or></and>"#), 0.26),
        (format!(r#"<cardinality min="0" max="1">{BOTH}</cardinality>"#), 0.98),
        (r#"<basic-event name="B"/>"#.to_owned(), 0.2),
    ] {
        assert_close(unavailability(&model(&top(&formula)), 1.0), probability);
    }
}

#[test]
fn a_private_name_hides_a_public_one_only_inside_its_component() {
    let component = r#"<define-fault-tree name="F">
        <define-gate name="T"><and><event name="A"/><gate name="C.G"/></and></define-gate>
        <define-component name="C" role="private">
          <define-gate name="G"><event name="A"/></define-gate>
          <define-basic-event name="A"><float value="0.5"/></define-basic-event>
        </define-component></define-fault-tree>"#;
    assert_close(unavailability(&model(component), 1.0), 0.05);
    assert_error(&model(&component.replace("C.G", "G")), "`G` is not defined");
}

#[test]
fn common_cause_models_give_the_textbook_shares() {
    let q = 0.1;
    for (name, factors, [one, two, three]) in [
        ("beta-factor", &[0.2][..], [0.8 * q, 0.0, 0.2 * q]),
        ("MGL", &[0.2, 0.1], [0.8 * q, 0.09 * q, 0.02 * q]),
        ("alpha-factor", &[0.7, 0.2, 0.1], [0.5 * q, q / 7.0, 3.0 * q / 14.0]),
        ("phi-factor", &[0.7, 0.2, 0.1], [0.7 * q, 0.2 * q, 0.1 * q]),
    ] {
        let members = r#"<basic-event name="X"/><basic-event name="Y"/><basic-event name="Z"/>"#;
        let factors: String =
            factors.iter().map(|factor| format!(r#"<factor><float value="{factor}"/></factor>"#)).collect();
        let group = format!(
            r#"<define-CCF-group name="G" model="{name}"><members>{members}</members>
               <distribution><float value="{q}"/></distribution><factors>{factors}</factors></define-CCF-group>"#
        );
        let none_fails = ((1.0_f64 - one) * (1.0 - two)).powi(3) * (1.0 - three);
        assert_close(unavailability(&model(&(top(&format!("<or>{members}</or>")) + &group)), 1.0), 1.0 - none_fails);
    }
}

#[test]
fn of_several_top_events_the_first_is_analysed_and_that_is_said() {
    let text = model(
        &(top(&format!("<and>{BOTH}</and>")) + &format!(r#"<define-gate name="U"><or>{BOTH}</or></define-gate>"#)),
    );
    let mut asked = request(Measure::Unavailability, 1.0);
    let report = treefall::analyze(&text, &asked, &|_| {});
    assert_close(report.results[0].value.unwrap(), 0.02);
    assert!(report.diagnostics[0].message.contains("2 top events"));
    asked.of = Some("U".to_owned());
    assert_close(answer(&text, &asked), 0.28);
}

#[test]
fn events_without_a_probability_allow_cut_sets_and_nothing_else() {
    let text = model(&(top(&format!(r#"<or>{BOTH}<event name="C"/></or>"#)) + r#"<define-basic-event name="C"/>"#));
    assert_warning(&text, "`C` has no probability");
    assert_eq!(answer(&text, &request(Measure::CutSets, 1.0)), 3.0);
    assert_eq!(treefall::analyze(&text, &request(Measure::Unavailability, 1.0), &|_| {}).status(), Status::Incomplete);
}

#[test]
fn what_is_not_supported_is_named() {
    let with = |extra: &str| model(&(top(&format!("<or>{BOTH}</or>")) + extra));
    assert_warning(&with(r#"<define-event-tree name="Fire"/>"#), "the event tree `Fire` is not analysed");
    assert_error(&with(r#"<define-substitution name="S"/>"#), "the substitution `S` is not supported");
    assert_error(&with(r#"<include file="more.xml"/>"#), "never followed");
    assert_error(
        &with(r#"<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="more.xml"/>"#),
        "never followed",
    );
    assert_error(
        &with(r#"<define-parameter name="p"><extern-function name="f"/></define-parameter>"#),
        "`<extern-function>`",
    );
    assert_error(
        &format!(r#"<!DOCTYPE a [<!ENTITY more SYSTEM "more.xml">]>{}"#, with("&more;")),
        "declares an entity",
    );
    assert_error("<html><body/></html>", "starts with `<html>`");
}

#[test]
fn each_fault_is_named_once_with_its_place() {
    let valid = model(&top(&format!("<or>{BOTH}</or>")));
    assert_error(&valid.replace("0.1", "0,1"), "line 3, column 56: `0,1` is no number");
    assert_error(&valid.replace("0.1", "1.1"), "the probability is 1.1");
    assert_error(&valid.replace("or>", "orr>"), "Did you mean `or`?");
    assert_error(&valid.replace("</or>", "</and>"), "line 2");
    assert_error(&valid[..valid.len() - 11], "cut off");
    assert_error(&valid.replace(r#"<event name="A"/>"#, r#"<gate name="T"/>"#), "cycle: T → T");
    assert_error(&model(&top(&format!(r#"<atleast min="3">{BOTH}</atleast>"#))), "asks for 3 of its 2 inputs");
}

#[test]
fn an_error_at_a_curly_quote_lies_between_characters() {
    let text = "<opsa-mef”a>";
    let span = errors(text)[0].span.unwrap();
    assert!(text.get(span.start..span.end).is_some());
}
