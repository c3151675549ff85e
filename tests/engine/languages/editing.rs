//! Outlines, recovery, and text as people paste it.

use treefall::workbench::{Language, editing, inspect};
use treefall::{Measure, Request};

use super::{Dice, example, figure};

const SAMPLES: [&str; 4] = ["workshop.net", "queue.net", "cooling.alt", "computing-modules.alt"];

fn mean_time(text: &str) -> f64 {
    figure(text, "", Measure::Mttf, None)
}

fn error_lines(text: &str) -> Vec<u32> {
    inspect(text, &Request::default()).diagnostics.iter().filter_map(|diagnostic| diagnostic.line).collect()
}

#[test]
fn tokens_cover_the_text_in_order() {
    for (text, file) in SAMPLES.map(example).into_iter().zip(SAMPLES) {
        let outline = inspect(&text, &Request::default()).outline;
        assert_eq!(outline.language, if file.ends_with("net") { Language::Net } else { Language::AltaRica });
        let mut end = 0;
        for token in outline.tokens {
            assert!(text[end..token.span.start].trim().is_empty(), "{file} at {end}");
            end = token.span.end;
        }
    }
}

#[test]
fn renaming_any_symbol_or_formatting_keeps_the_answer() {
    for text in SAMPLES[..3].iter().copied().map(example) {
        let (outline, want) = (inspect(&text, &Request::default()).outline, mean_time(&text));
        assert_eq!(mean_time(&editing::format(&text, &outline)), want);
        assert!(outline.symbols.len() > 8);
        for symbol in &outline.symbols {
            let mut renamed = text.clone();
            for (span, new) in
                editing::rename(&text, &outline, symbol.definition.start + 1, "fresh").unwrap().into_iter().rev()
            {
                renamed.replace_range(span.start..span.end, &new);
            }
            assert_eq!(mean_time(&renamed), want, "{}", symbol.name);
        }
    }
}

#[test]
fn names_in_an_unused_class_have_their_references() {
    let text =
        "class Spare Boolean up (init = true); observer Boolean o = up; end block S Boolean b (init = true); end";
    let symbols = inspect(text, &Request::default()).outline.symbols;
    assert_eq!(symbols.iter().find(|symbol| symbol.name == "up").unwrap().references.len(), 1);
}

#[test]
fn pasted_text_reads_like_clean_text() {
    for text in SAMPLES.map(example) {
        let pasted = format!("\u{feff}{}", text.replace('\n', "\r").replace(' ', "\u{a0}").replace('-', "−"));
        assert_eq!(mean_time(pasted.trim_end().trim_end_matches(';')), mean_time(&text));
    }
    assert_eq!(
        mean_time(
            "PLACE Насос = 1, “out of order”; TIMED 故障: Насос → “out of order” RATE 4; Failure #(out of order) ≥ 1"
        ),
        0.25
    );
}

#[test]
fn every_error_is_reported_once() {
    let net =
        "place A = 1, B;\ntimed t: A -> C rate 1;\ntimed u A -> B rate 1;\nimmediate v: A -> B rate 2;\nfailure #A;";
    assert_eq!(error_lines(net), [2, 3, 4, 5]);
    let syntax = "block S\nBoolean a (init true);\nevent e (delay = exponential(1));\ntransition\ne: a -> { a = false; skip; }\ne: a and -> skip;\nend";
    assert_eq!(error_lines(syntax), [2, 5, 6]);
    let meaning = "class C\nBoolean a (init = 3);\nobserver Real o = b + 1;\nend\nblock S\nC x, y;\nD z;\nobserver Boolean p = z.up;\nend";
    assert_eq!(error_lines(meaning), [2, 3, 7]);
}

#[test]
fn fixes_mend_the_usual_slips() {
    let block =
        |line: &str| format!("block S\nBoolean up (init = true);\nevent e (delay = exponential(2));\n{line}\nend");
    let slips = [
        "place A = 1;\ntimed t: A -> rate 0,5;".to_owned(),
        "place A = 1\ntimed t: A -> rate 1;".to_owned(),
        "place A = 1;;".to_owned(),
        "place Queue = 1;\ntimed t: queue -> rate 1;".to_owned(),
        "place A = 1;\ntimd t: A -> rate 1;".to_owned(),
        "place A = 1;\ntimed t: A -> rate 1 server 2;".to_owned(),
        "place A = 1;\nfailure #A = 0;".to_owned(),
        block("parameter Real r = 0,5;"),
        block("transition e: up -> up = false;"),
        block("observer Boolean o = not Up;"),
        block("observr Boolean o = up;"),
        block("boolean other (init = true);"),
    ];
    for mut text in slips {
        let first = inspect(&text, &Request::default()).diagnostics.remove(0);
        let span = first.span.unwrap();
        text.replace_range(span.start..span.end, first.fix.as_deref().unwrap_or_else(|| panic!("{first}")));
        assert_eq!(inspect(&text, &Request::default()).diagnostics, [], "{text}");
    }
}

#[test]
fn a_mutated_text_is_a_model_or_has_an_error_inside_it() {
    let mut dice = Dice::new(1);
    for text in ["workshop.net", "queue.net", "cooling.alt", "oil-production.alt"].map(example) {
        let words: Vec<&str> = text.split_inclusive([' ', '(', '.', ';']).collect();
        for _ in 0..300 {
            let mut mutated = words.clone();
            for _ in 0..=dice.below(3) {
                let (place, other) = (dice.below(mutated.len()), words[dice.below(words.len())]);
                mutated[place] = [other, "", "é\"", "{"][dice.below(4)];
            }
            let mutated = mutated.concat();
            let inspection = inspect(&mutated, &Request::default());
            assert!(inspection.valid || !inspection.diagnostics.is_empty(), "{mutated}");
            assert!(
                inspection
                    .diagnostics
                    .iter()
                    .filter_map(|each| each.span)
                    .all(|span| mutated.get(span.start..span.end).is_some())
            );
            assert!(
                inspection.outline.tokens.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start),
                "{mutated}"
            );
        }
    }
}
