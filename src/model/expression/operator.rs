//! The operators of expressions, and their values.

use super::Expression;

/// An operation on values. Conditions are always 0, 1 or unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    // Any number of operands.
    And,
    Or,
    Add,
    Multiply,
    Minimum,
    Maximum,
    /// Pairs of a condition and a value, then a default: the value of the first true condition.
    Choose,
    // Two operands.
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Divide,
    /// Division that rounds towards zero.
    Quotient,
    /// What [`Self::Quotient`] leaves.
    Remainder,
    Power,
    Binomial,
    // One operand.
    Not,
    Negate,
    Absolute,
    Floor,
    Ceiling,
    Round,
    Factorial,
    Exponential,
    Logarithm,
    SquareRoot,
    Sine,
    Cosine,
    Tangent,
    ArcSine,
    ArcCosine,
    ArcTangent,
}

impl Operator {
    /// The fewest and the most operands that it takes.
    pub fn arity(self) -> (usize, usize) {
        use Operator::*;
        match self {
            And | Or | Add | Multiply | Minimum | Maximum | Choose => (1, usize::MAX),
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => (2, 2),
            Divide | Quotient | Remainder | Power | Binomial => (2, 2),
            _ => (1, 1),
        }
    }

    pub fn is_comparison(self) -> bool {
        use Operator::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    pub(super) fn evaluate(self, operands: &[Expression], values: &[f64]) -> f64 {
        let mut each = operands.iter().map(|operand| operand.evaluate(values));
        match self {
            Self::And => decide(each, 0.0),
            Self::Or => decide(each, 1.0),
            Self::Add => each.fold(0.0, |sum, value| sum + value),
            Self::Multiply => each.product(),
            Self::Minimum => {
                each.fold(f64::INFINITY, |least, next| if next < least || next.is_nan() { next } else { least })
            }
            Self::Maximum => {
                each.fold(f64::NEG_INFINITY, |most, next| if next > most || next.is_nan() { next } else { most })
            }
            Self::Choose => choose(operands, values),
            _ => {
                let first = each.next().unwrap_or(f64::NAN);
                match each.next() {
                    Some(second) => self.of_two(first, second),
                    None => self.of_one(first),
                }
            }
        }
    }

    #[inline]
    pub(super) fn of_two(self, left: f64, right: f64) -> f64 {
        match self {
            _ if left.is_nan() || right.is_nan() => f64::NAN,
            Self::Equal => f64::from(left == right),
            Self::NotEqual => f64::from(left != right),
            Self::Less => f64::from(left < right),
            Self::LessOrEqual => f64::from(left <= right),
            Self::Greater => f64::from(left > right),
            Self::GreaterOrEqual => f64::from(left >= right),
            Self::Divide => left / right,
            Self::Quotient => (left / right).trunc(),
            Self::Remainder => left % right,
            Self::Power => libm::pow(left, right),
            Self::Binomial => binomial(left, right),
            _ => f64::NAN,
        }
    }

    #[inline]
    pub(super) fn of_one(self, value: f64) -> f64 {
        match self {
            Self::Not => 1.0 - value,
            Self::Negate => 0.0 - value,
            Self::Absolute => value.abs(),
            Self::Floor => value.floor(),
            Self::Ceiling => value.ceil(),
            Self::Round => value.round(),
            Self::Factorial => libm::tgamma(value + 1.0).round(),
            Self::Exponential => libm::exp(value),
            Self::Logarithm => libm::log(value),
            Self::SquareRoot => value.sqrt(),
            Self::Sine => libm::sin(value),
            Self::Cosine => libm::cos(value),
            Self::Tangent => libm::tan(value),
            Self::ArcSine => libm::asin(value),
            Self::ArcCosine => libm::acos(value),
            Self::ArcTangent => libm::atan(value),
            _ => f64::NAN,
        }
    }
}

/// A conjunction or disjunction, which one `decisive` operand settles even if others are unknown.
#[inline]
fn decide(operands: impl Iterator<Item = f64>, decisive: f64) -> f64 {
    let mut result = 1.0 - decisive;
    for value in operands {
        if value == decisive {
            return decisive;
        } else if value.is_nan() {
            result = value;
        }
    }
    result
}

fn choose(mut operands: &[Expression], values: &[f64]) -> f64 {
    while let [condition, value, rest @ ..] = operands {
        match condition.evaluate(values) {
            0.0 => operands = rest,
            1.0 => return value.evaluate(values),
            _ => return f64::NAN,
        }
    }
    operands.first().map_or(f64::NAN, |default| default.evaluate(values))
}

fn binomial(total: f64, chosen: f64) -> f64 {
    /// Any longer product is infinite, as each factor is at least 2.
    const MOST_FACTORS: f64 = 1100.0;
    if chosen < 0.0 || chosen > total {
        return 0.0;
    }
    let factors = chosen.min(total - chosen).min(MOST_FACTORS);
    (1..=factors as u32).map(f64::from).fold(1.0, |product, step| product * (total - factors + step) / step).round()
}
