//! The JSON of version 1 is frozen: it still reads, and today's has every key of it with the same meaning.

use serde_json::Value;
use treefall::{Report, Request};

const FROZEN: &str = include_str!("../fixtures/v1/report.json");

/// Timings and prose may change; nothing else may.
#[track_caller]
fn assert_keeps(frozen: &Value, today: &Value, path: &str) {
    match (frozen, today) {
        (Value::Object(fields), _) => {
            for (key, value) in fields {
                let now = today.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
                if !["seconds", "steps", "message", "hint"].contains(&key.as_str()) {
                    assert_keeps(value, now, &format!("{path}.{key}"));
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps(old, new, path));
        }
        (Value::Number(old), Value::Number(new)) => {
            crate::support::assert_close(new.as_f64().unwrap(), old.as_f64().unwrap())
        }
        _ => assert_eq!(frozen, today, "{path}"),
    }
}

#[test]
fn a_frozen_report_still_reads() {
    let report: Report = serde_json::from_str(FROZEN).unwrap();
    assert_eq!(report.results[0].value, Some(f64::INFINITY));
    assert_keeps(&serde_json::from_str(FROZEN).unwrap(), &serde_json::to_value(&report).unwrap(), "read");
}

#[test]
fn a_frozen_model_and_request_still_give_the_frozen_report() {
    let request: Request = serde_json::from_str(include_str!("../fixtures/v1/request.json")).unwrap();
    let report = treefall::analyze(include_str!("../fixtures/v1/model.dft"), &request, &|_| {});
    assert_keeps(&serde_json::from_str(FROZEN).unwrap(), &serde_json::to_value(&report).unwrap(), "report");
}
