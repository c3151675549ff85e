//! The built program, as a script uses it.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::assert_close;

pub struct Finished {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

pub fn finish(mut command: Command, input: &[u8]) -> Finished {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The program may refuse, and stop reading, before the end.
    _ = child.stdin.take().unwrap().write_all(input);
    let done = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { status: done.status.code(), output: text(done.stdout), errors: text(done.stderr) }
}

fn treefall(arguments: &str, input: &str) -> Finished {
    let mut command = Command::new(env!("CARGO_BIN_EXE_treefall"));
    command.args(arguments.split(' '));
    finish(command, input.as_bytes())
}

const PUMPS: &str = "toplevel T; param rate = 1; T and A B; A lambda=rate; B lambda=rate;";

#[test]
fn json_has_a_result_for_each_measure_and_time_in_order() {
    let run =
        treefall("analyze - --measure unreliability --measure mttf --time 2 --time 1 --set rate=0.5 --json", PUMPS);
    assert_eq!((run.status, run.errors.as_str()), (Some(0), ""));
    let report: Value = serde_json::from_str(&run.output).unwrap();
    let results = report["results"].as_array().unwrap();
    let expected = [(Some(2.0), (-1f64).exp_m1().powi(2)), (Some(1.0), (-0.5f64).exp_m1().powi(2)), (None, 3.0)];
    assert_eq!(results.len(), expected.len());
    for (result, (time, value)) in results.iter().zip(expected) {
        assert_eq!((result["time"].as_f64(), result["guarantee"].as_str()), (time, Some("exact")));
        assert_close(result["value"].as_f64().unwrap(), value);
    }
}

#[test]
fn the_table_answers_in_words_and_says_what_ran() {
    let run = treefall("analyze tests/models/small.dft --time 100", "");
    assert_eq!(run.status, Some(0), "{}", run.errors);
    for part in
        ["Unavailability at 100", "Mean time to failure", "single points of failure", "Birnbaum", "How it was computed"]
    {
        assert!(run.output.contains(part), "{part} is not in\n{}", run.output);
    }
}

#[test]
fn an_invalid_model_is_shown_with_its_line_and_exits_2() {
    let run = treefall("analyze -", "toplevel T;\nT or Pmup;\nPump prob=0.1;");
    assert_eq!((run.status, run.output.as_str()), (Some(2), ""));
    assert_eq!(
        run.errors,
        "-:2:6: error: `Pmup` is not defined\n    T or Pmup;\n         ^^^^\n    hint: Did you mean `Pump`?\n"
    );
}

#[test]
fn an_invalid_request_is_explained_in_json_and_exits_2() {
    for (flags, expected) in [
        ("--time -1", "no time"),
        ("--time inf", "no number"),
        ("--time 1,5", "no number"),
        ("--tolerance 1e-30", "cannot be met"),
        ("--tolerance -1e-3", "cannot be met"),
        ("--time-limit 0", "no time limit"),
        ("--max-transitions -5", "no count"),
        ("--measure mtbf", "no measure"),
        ("--measure pfd-avg", "mission"),
        ("--method bdd --solver amen", "takes no solver"),
        ("--of Nothing", "Nothing"),
        ("--set rat=1", "no such parameter"),
    ] {
        let run = treefall(&format!("analyze - --json {flags}"), PUMPS);
        let report: Value = serde_json::from_str(&run.output).unwrap();
        assert_eq!(run.status, Some(2), "{flags}");
        assert!(report["diagnostics"][0]["message"].as_str().unwrap().contains(expected), "{flags}: {report}");
    }
    assert!(treefall("analyze no-such-file", "").errors.contains("cannot read no-such-file"));
}

#[test]
fn a_method_that_cannot_run_fails_that_result_and_exits_1() {
    let run = treefall(
        "analyze - --measure mttf --method bdd --json",
        "toplevel T; T and A B; A lambda=1 repair=9; B lambda=1;",
    );
    let report: Value = serde_json::from_str(&run.output).unwrap();
    assert_eq!((run.status, &report["results"][0]["value"]), (Some(1), &Value::Null));
    assert_eq!(report["results"][0]["guarantee"], "failed");
    assert!(report["diagnostics"][0]["message"].as_str().unwrap().starts_with("cannot compute mttf, because"));
}

#[test]
fn a_sweep_writes_a_row_for_each_value() {
    let run = treefall("analyze - --measure mttf --sweep rate=0.1:10:3:log", PUMPS);
    let rows: Vec<Vec<&str>> = run.output.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((run.status, rows.len(), rows[0][0], rows[0][4]), (Some(0), 4, "rate", "value"));
    for (row, rate) in rows[1..].iter().zip([0.1, 1.0, 10.0]) {
        assert_eq!(row[0].parse(), Ok(rate));
        assert_close(row[4].parse().unwrap(), 1.5 / rate);
    }
}

#[test]
fn convert_writes_the_other_language_and_warns_of_losses() {
    let run = treefall("convert -", "toplevel T; T pand A B; A lambda=1; B lambda=1;");
    assert!(run.status == Some(0) && run.output.contains("<and>") && run.errors.contains("becomes an AND gate"));
    assert!(treefall("convert - --to galileo", &run.output).output.contains("T and A B;"));
}

#[test]
fn help_names_every_measure_method_and_solver() {
    let help = treefall("analyze --help", "").output;
    let measures = treefall::Measure::ALL.iter().map(|known| known.name());
    let engines = treefall::Method::ALL
        .iter()
        .map(|known| known.name())
        .chain(treefall::Solver::ALL.iter().map(|known| known.name()));
    for name in measures.chain(engines) {
        assert!(help.contains(name), "{name}");
    }
}
