//! Past a limit, a clear refusal; below it, no recursion on a model's size. All under caps on memory, stack and time.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::command_line::{Finished, finish};

/// With a browser's stack of 1 MB, 1.5 GB of memory, and 60 s of processor time.
fn capped(flags: &str, text: &str) -> Finished {
    let mut command = Command::new("bash");
    let script = format!("ulimit -s 1024 -v 1500000 -t 60 && exec \"$0\" analyze - {flags}");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_treefall")]);
    finish(command, text.as_bytes())
}

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn past_an_engines_limit_the_refusal_names_it() {
    let loops = repeat(1_001, |at| format!("place P{at} = 1; timed t{at}: P{at} -> rate 1;"));
    let fates = repeat(257, |at| {
        format!(
            "place A{at}, B{at}; timed c{at}: S -> A{at} rate 1; timed f{at}: A{at} -> B{at} rate 1; timed r{at}: B{at} -> A{at} rate 1;"
        )
    });
    let in_any = repeat(257, |at| format!("#B{at} + "));
    for (flags, text, expected) in [
        ("-m pfd-avg -t 1e6", "toplevel A; A lambda=1e-3 test=1;".to_owned(), "more than 100000 times"),
        ("-m states --method tensor", loops, "at most 1000"),
        (
            "-m unavailability --method tensor",
            format!("place S = 1; {fates} failure {in_any} 0 > 0;"),
            "separate classes",
        ),
    ] {
        let run = capped(flags, &text);
        assert!(
            run.status == Some(1) && run.errors.contains(expected),
            "{expected}: {:?} {:.400}",
            run.status,
            run.errors
        );
    }
}

#[test]
fn past_each_limit_the_refusal_names_it() {
    let members = repeat(13, |member| format!(" E{member}"));
    let doubling = repeat(60, |step| format!("param p{} = p{step} + p{step};", step + 1));
    let groups = repeat(300, |group| {
        format!("G{group} ccf mgl=({}0.1) prob=0.1 {};", "0.1,".repeat(10), repeat(12, |at| format!("E{group}_{at} ")))
    });
    let classes = repeat(40, |level| format!("class C{} C{level} a, b; end ", level + 1));
    for (text, expected) in [
        (" ".repeat((32 << 20) + 1), "larger than 32 MB"),
        (format!("toplevel A; A prob={}1;", "(".repeat(100_000)), "nested more than 200"),
        (format!("toplevel A; A prob={}1;", "-".repeat(100_000)), "nested more than 200"),
        (format!("<opsa-mef>{}", "<a>".repeat(100_000)), "nested more than 200"),
        (format!("<opsa-mef><define-fault-tree name='{}'/></opsa-mef>", "x".repeat(2000)), "longer than 1000 bytes"),
        ("toplevel A; A lambda=1 phases=1e9;".to_owned(), "At most 1000 phases"),
        (format!("toplevel E0; G ccf mgl=(0.1, 0.1) prob=0.1{members};"), "more than 12 members"),
        (format!("toplevel A; param p0 = time; {doubling} A prob=p60;"), "over 10000 terms"),
        (format!("toplevel E0_0; {groups}"), "more than 1000000 gates and events"),
        (format!("toplevel T; T or {};", repeat(50_000, |at| format!("Missing{at} "))), "more messages than are shown"),
        (format!("class C0 Boolean up (init = true); end {classes} block Main C40 top; end"), "5000000 terms"),
    ] {
        let run = capped("", &text);
        assert!(
            run.status == Some(2) && run.errors.replace(',', "").contains(expected),
            "{expected}: {:?} {:.400}",
            run.status,
            run.errors
        );
    }
    assert!(capped("--curve 1e9", "toplevel A; A prob=0.5;").errors.contains("more than 2000"));
}

#[test]
fn depth_and_width_have_no_limit_of_their_own() {
    const SIZE: usize = 50_000;
    let events = repeat(SIZE, |at| format!("E{at} lambda=1e-6;\n"));
    let chain = repeat(SIZE - 1, |at| format!("G{at} or E{at} G{};\n", at + 1)) + &format!("G{0} or E{0};\n", SIZE - 1);
    let wide = format!("G0 or {};\n", repeat(SIZE, |at| format!("E{at} ")));
    let sum = format!("G0 lambda=0{};", "+1e-6".repeat(SIZE));
    for body in [chain + &events, wide + &events, sum] {
        let run = capped(
            "--measure mttf --measure cut-sets --measure importance --time 1 --csv",
            &format!("toplevel G0;\n{body}"),
        );
        assert_eq!(run.status, Some(0), "{:.400}", run.errors);
        let mttf: f64 = run.output.lines().nth(1).unwrap().split(',').nth(3).unwrap().parse().unwrap();
        assert!((mttf - 20.0).abs() < 1e-7, "{mttf}");
    }
}

#[test]
fn a_chain_that_outgrows_its_time_or_memory_is_refused() {
    let events = repeat(40, |at| format!("E{at} lambda={} repair=1;", at + 1));
    let text = format!("toplevel T; T and {}; {events}", repeat(40, |at| format!("E{at} ")));
    for (limit, expected) in [("--memory-limit 20", "20 MB"), ("--time-limit 0.05", "time limit")] {
        let run = capped(&format!("--measure mttf --method chain {limit}"), &text);
        assert!(run.status == Some(1) && run.errors.contains(expected), "{limit}: {:?} {}", run.status, run.errors);
    }
}

#[test]
fn the_manual_lists_exactly_the_limits_of_the_code() {
    let code = include_str!("../../src/limits.rs").lines();
    let mut defined: Vec<&str> = code.filter_map(|line| line.strip_prefix("pub const ")?.split(':').next()).collect();
    let manual =
        include_str!("../../docs/limits.md").lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    let mut listed: Vec<&str> = manual.filter(|name| name.starts_with(char::is_uppercase)).collect();
    defined.sort_unstable();
    listed.sort_unstable();
    assert_eq!(defined, listed);
}
