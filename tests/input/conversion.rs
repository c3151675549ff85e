//! Converting and formatting keep a model's figures, and no mutation of a text makes a reader panic.

use proptest::prelude::*;
use proptest::sample::Index;
use treefall::Request;
use treefall::workbench::{Language, convert, editing, inspect};

use crate::support::*;

fn converted(text: &str, to: Language) -> String {
    convert(text, to, &Request::default()).unwrap().text
}

/// Static trees whose names need quoting, over every law that both languages have.
fn trees() -> impl Strategy<Value = String> {
    const NAMES: [&str; 8] = ["A", "a b", "1st", "or", "x.y", "<b>&\\\"", "泵", "=1+1"];
    const LAWS: [&str; 7] = [
        "prob=p",
        "prob=1 - (p - 0.1/(2*3))^2",
        "lambda=p/100",
        "lambda=1e-3 repair=p demand=0.01",
        "scale=300 shape=2 delay=5",
        "lambda=1e-3 test=30 repair=0.5 duration=1 coverage=0.9",
        "prob=lognormal(0.01, 3)",
    ];
    const GATES: [&str; 9] = ["and", "or", "1of2", "xor", "nand", "nor", "iff", "imply", "cardinality=(1, 1)"];
    let gates = prop::collection::vec((0..GATES.len(), any::<Index>()), 1..6);
    (prop::collection::vec(0..LAWS.len(), NAMES.len()), gates).prop_map(|(laws, gates)| {
        let mut names: Vec<String> = NAMES.iter().map(|name| format!("\"{name}\"")).collect();
        let mut text: String = names.iter().zip(laws).map(|(name, law)| format!("{name} {};", LAWS[law])).collect();
        for (gate, other) in gates {
            let (last, earlier) = names.split_last().unwrap();
            text += &format!("G{} {} {last} {};", names.len(), GATES[gate], other.get(earlier));
            names.push(format!("G{}", names.len()));
        }
        format!("toplevel {}; param p = 0.3; {text}", names.last().unwrap())
    })
}

#[test]
fn a_tree_keeps_its_figure_through_both_languages_and_the_formatter() {
    let keeps_its_figure = |text: String| {
        let xml = converted(&text, Language::OpenPsa);
        let back = converted(&xml, Language::Galileo);
        let formatted = editing::format(&text, &inspect(&text, &Request::default()).outline);
        for other in [&xml, &back, &formatted] {
            assert_close(unavailability(other, 100.0), unavailability(&text, 100.0));
        }
        Ok(())
    };
    runner(60).run(&trees(), keeps_its_figure).unwrap();
}

#[test]
fn all_of_open_psa_fits_in_galileo() {
    let galileo = converted(OPEN_PSA, Language::Galileo);
    assert_close(unavailability(&galileo, 1000.0), unavailability(OPEN_PSA, 1000.0));
    assert!(galileo.contains("// The plant stops"));
}

#[test]
fn what_open_psa_cannot_hold_is_reported() {
    let result = convert(GALILEO, Language::OpenPsa, &Request::default()).unwrap();
    assert_eq!(errors(&result.text), []);
    let said: String = result.losses.iter().map(ToString::to_string).collect();
    for lost in [
        "`Order` becomes an AND",
        "`Standby`",
        "`Surge` is left out",
        "Erlang",
        "log-normal",
        "`Pumps`",
        "`Plant_down`",
    ] {
        assert!(said.contains(lost), "{lost} is not in {said}");
    }
    assert!(convert(GALILEO, Language::AltaRica, &Request::default()).is_err());
}

#[test]
fn a_mutated_text_is_read_or_refused_with_a_place() {
    let edits = prop::collection::vec((any::<Index>(), 0..12_usize, "[;=()\"<>/*,\n .0-9a-z“é-]{0,3}"), 1..4);
    let survives = |(original, edits): (&str, Vec<(Index, usize, String)>)| {
        let mut characters: Vec<char> = original.chars().collect();
        for (at, removed, inserted) in edits {
            let start = at.index(characters.len());
            characters.splice(start..characters.len().min(start + removed), inserted.chars());
        }
        let text: String = characters.into_iter().collect();
        let read = inspect(&text, &Request::default());
        prop_assert_eq!(read.valid, errors(&text).is_empty());
        prop_assert!(
            read.diagnostics.iter().all(|said| said.line.is_some() && !said.hint.is_empty()),
            "{:?}",
            read.diagnostics
        );
        Ok(())
    };
    runner(2000).run(&(prop::sample::select(vec![GALILEO, OPEN_PSA]), edits), survives).unwrap();
}
