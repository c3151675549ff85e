//! Interval arithmetic: limits that an expression never leaves, for bounds on a partly explored chain.

use super::{Expression, Operator};

type Range = (f64, f64);

const ANYTHING: Range = (f64::NEG_INFINITY, f64::INFINITY);

impl Expression {
    /// A least and a greatest value, possibly infinite, given those of each variable.
    pub fn range(&self, variables: &[Range]) -> Range {
        let (least, most) = match self {
            Self::Constant(value) => (*value, *value),
            Self::Variable(variable) => variables[*variable],
            Self::Apply(operator, operands) => {
                let ranges: Vec<Range> = operands.iter().map(|operand| operand.range(variables)).collect();
                range_of(*operator, &ranges)
            }
        };
        if least <= most { (least, most) } else { ANYTHING }
    }
}

fn range_of(operator: Operator, ranges: &[Range]) -> Range {
    use Operator::*;
    let fold = |combine: fn(Range, Range) -> Range| ranges.iter().copied().reduce(combine).unwrap_or(ANYTHING);
    match (operator, ranges) {
        (And | Or | Not, _) => (0.0, 1.0),
        _ if operator.is_comparison() => (0.0, 1.0),
        (Add, _) => fold(|left, right| (left.0 + right.0, left.1 + right.1)),
        (Multiply, _) => {
            fold(|left, right| corners(left, right, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b }))
        }
        (Minimum, _) => fold(|left, right| (left.0.min(right.0), left.1.min(right.1))),
        (Maximum, _) => fold(|left, right| (left.0.max(right.0), left.1.max(right.1))),
        (Choose, [.., default]) => ranges.iter().copied().skip(1).step_by(2).fold(*default, hull),
        (Divide | Quotient, &[top, bottom]) if bottom.0 > 0.0 || bottom.1 < 0.0 => {
            corners(top, bottom, |a, b| if b.is_infinite() { 0.0 } else { operator.of_two(a, b) })
        }
        (Remainder, &[top, bottom]) => {
            let size = bottom.0.abs().max(bottom.1.abs());
            (top.0.clamp(-size, 0.0), top.1.clamp(0.0, size))
        }
        (Power, &[base, exponent]) if base.0 > 0.0 || (base.0 == 0.0 && exponent.0 >= 0.0) => {
            corners(base, exponent, libm::pow)
        }
        (Negate, &[(least, most)]) => (-most, -least),
        (Absolute, &[(least, most)]) => (least.max(-most).max(0.0), most.max(-least)),
        (Floor | Ceiling | Round | Exponential | Logarithm | SquareRoot | ArcTangent, &[(least, most)]) => {
            (operator.of_one(least), operator.of_one(most))
        }
        (Sine | Cosine, _) => (-1.0, 1.0),
        (Binomial, _) => (0.0, f64::INFINITY),
        _ => ANYTHING,
    }
}

/// The smallest range that holds both.
pub(crate) fn hull(left: Range, right: Range) -> Range {
    (left.0.min(right.0), left.1.max(right.1))
}

/// The range of a function that is monotone in each argument.
fn corners(left: Range, right: Range, function: impl Fn(f64, f64) -> f64) -> Range {
    let at = |a, b| (function(a, b), function(a, b));
    hull(hull(at(left.0, right.0), at(left.0, right.1)), hull(at(left.1, right.0), at(left.1, right.1)))
}
