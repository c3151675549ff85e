//! The values that a sweep gives to its parameter.

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::scan::parse_number;

/// Reads `A,B,C`, or `FROM:TO:COUNT` for even steps, with `:log` after it for even ratios.
pub fn values(range: &str) -> Result<Vec<f64>, Diagnostic> {
    let fault = |what: &str| {
        let hint = "Write 1,2,5 for a list, 0.1:1:10 for ten even steps, or 1e-6:1e-3:7:log for even ratios.";
        Diagnostic::error(format!("the sweep `{range}` {what}"), hint)
    };
    let number = |text: &str| {
        parse_number(text).filter(|value| value.is_finite()).ok_or_else(|| fault("holds something that is no number"))
    };
    let (from, to, count, logarithmic) = match range.split(':').collect::<Vec<_>>()[..] {
        [list] => return list.split(',').map(number).collect(),
        [from, to, count] => (number(from)?, number(to)?, count, false),
        [from, to, count, "log"] => (number(from)?, number(to)?, count, true),
        _ => return Err(fault("is no range")),
    };
    let count = count.trim().parse().ok().filter(|count| (2..=limits::TIMES).contains(count));
    let count: usize = count.ok_or_else(|| fault(&format!("needs a count from 2 to {}", limits::TIMES)))?;
    if logarithmic && from.min(to) <= 0.0 {
        return Err(fault("has ratios, so both ends must be positive"));
    }
    let value = |step: usize| {
        let share = step as f64 / (count - 1) as f64;
        let exact =
            if logarithmic { from.powf(1.0 - share) * to.powf(share) } else { from * (1.0 - share) + to * share };
        // Rounding off the last digits makes 0.3 of 0.30000000000000004, and whole numbers whole.
        format!("{exact:.12e}").parse().unwrap_or(exact)
    };
    Ok((0..count).map(value).collect())
}

#[cfg(test)]
mod tests {
    use super::values;

    #[test]
    fn lists_steps_and_ratios() {
        assert_eq!(values("1, 2,5").unwrap(), [1.0, 2.0, 5.0]);
        assert_eq!(values("0.1:0.4:4").unwrap(), [0.1, 0.2, 0.3, 0.4]);
        assert_eq!(values("1e-6:1e-3:4:log").unwrap(), [1e-6, 1e-5, 1e-4, 1e-3]);
        for bad in ["", "1:2", "0:1:3:log", "1:2:1", "1:inf:3"] {
            assert!(values(bad).is_err(), "{bad}");
        }
    }
}
