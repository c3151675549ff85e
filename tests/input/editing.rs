//! The editor's services.

use treefall::Request;
use treefall::workbench::{Outline, editing, inspect};

const TEXT: &str =
    "toplevel T;\nparam rate = 1e-3;\nT 2of3 A \"B\" C;\nA lambda=rate;\nB lambda=2*rate;\nC prob=0.1;\n";

fn outline(text: &str) -> Outline {
    inspect(text, &Request::default()).outline
}

fn renamed(text: &str, at: &str, new: &str) -> Result<String, String> {
    let mut result = text.to_owned();
    for (span, replacement) in editing::rename(text, &outline(text), text.find(at).unwrap(), new)?.into_iter().rev() {
        result.replace_range(span.start..span.end, &replacement);
    }
    Ok(result)
}

#[test]
fn rename_reaches_every_mention_and_quotes_where_it_must() {
    assert_eq!(renamed(TEXT, "rate;", "λ0").unwrap(), TEXT.replace("rate", "λ0"));
    assert_eq!(
        renamed(TEXT, "B lambda", "main pump").unwrap(),
        TEXT.replace("\"B\"", "B").replace('B', "\"main pump\"")
    );
    assert_eq!(renamed(TEXT, "A lambda", "C"), Err("`C` is taken.".to_owned()));
}

#[test]
fn hover_explains_names_and_words() {
    let said = |at: &str| editing::hover(TEXT, &outline(TEXT), TEXT.find(at).unwrap()).unwrap().1;
    assert_eq!(said("\"B\""), "B: event with failure rate 0.002");
    assert!(said("2of3").starts_with("Voting"));
    assert!(said("prob").starts_with("Probability"));
}

#[test]
fn a_broken_text_still_has_its_names() {
    let labels: Vec<String> =
        editing::completions(&outline(&format!("{TEXT}G and A "))).into_iter().map(|offer| offer.label).collect();
    assert!(["A", "rate", "pand", "repair="].iter().all(|wanted| labels.contains(&(*wanted).to_owned())), "{labels:?}");
}

#[test]
fn format_tidies_blanks_and_keeps_comments() {
    let messy = "toplevel   T ; // top\r\n\r\n\r\n\tT or A\n B;A lambda = 1 ;B  prob=1 - 0.9";
    let tidy = "toplevel T; // top\n\nT or A\n  B;\nA lambda=1;\nB prob=1 - 0.9\n";
    assert_eq!(editing::format(messy, &outline(messy)), tidy);
    assert_eq!(editing::format(tidy, &outline(tidy)), tidy);
}
