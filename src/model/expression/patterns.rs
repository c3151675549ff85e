//! Comparisons of one whole-numbered variable with a constant, which engines treat faster than other conditions.

use super::{Expression, Operator};

/// A variable, with a least and a greatest value.
type Interval = (usize, f64, f64);

impl Expression {
    /// The values for which the condition holds, if it tests one variable and that is a whole number.
    pub fn interval(&self) -> Option<Interval> {
        let (variable, operator, limit) = self.comparison()?;
        Some(match operator {
            Operator::Equal => (variable, limit.ceil(), limit.floor()),
            Operator::Less => (variable, f64::NEG_INFINITY, limit.ceil() - 1.0),
            Operator::LessOrEqual => (variable, f64::NEG_INFINITY, limit.floor()),
            Operator::Greater => (variable, limit.floor() + 1.0, f64::INFINITY),
            Operator::GreaterOrEqual => (variable, limit.ceil(), f64::INFINITY),
            _ => return None,
        })
    }

    /// The values for which it does not hold, if it is such a test with `!=`.
    pub fn excluded(&self) -> Option<Interval> {
        let (variable, operator, limit) = self.comparison()?;
        (operator == Operator::NotEqual).then_some((variable, limit.ceil(), limit.floor()))
    }

    /// The condition as "variable, comparison, constant".
    pub fn comparison(&self) -> Option<(usize, Operator, f64)> {
        use Operator::*;
        let found = match self {
            Self::Constant(_) => return None,
            Self::Variable(variable) => (*variable, Equal, 1.0),
            Self::Apply(Not, inner) => match inner[0].comparison()? {
                (variable, Equal, _) if inner[0] == Self::Variable(variable) => (variable, Equal, 0.0),
                (variable, operator, limit) => (
                    variable,
                    swap(operator, &[(Equal, NotEqual), (Less, GreaterOrEqual), (Greater, LessOrEqual)]),
                    limit,
                ),
            },
            Self::Apply(operator, operands) => match operands[..] {
                [Self::Variable(variable), Self::Constant(limit)] => (variable, *operator, limit),
                [Self::Constant(limit), Self::Variable(variable)] => {
                    (variable, swap(*operator, &[(Less, Greater), (LessOrEqual, GreaterOrEqual)]), limit)
                }
                _ => return None,
            },
        };
        (found.1.is_comparison() && !found.2.is_nan()).then_some(found)
    }
}

/// The operator's partner in one of the pairs, or else itself.
fn swap(operator: Operator, pairs: &[(Operator, Operator)]) -> Operator {
    let both_ways = pairs.iter().flat_map(|&(one, other)| [(one, other), (other, one)]);
    both_ways.into_iter().find(|&(from, _)| from == operator).map_or(operator, |(_, to)| to)
}
