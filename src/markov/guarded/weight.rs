//! Rates and weights, with a quick way for a constant times the number of busy servers.

use super::layout::{Field, Layout};
use crate::model::expression::{Expression, Operator};

pub(super) enum Weight {
    Constant(f64),
    /// `rate` × min(`servers`, ⌊tokens / multiplicity⌋ of each input).
    Served {
        rate: f64,
        servers: f64,
        inputs: Vec<(Field, f64)>,
    },
    /// It is evaluated on the unpacked values.
    General,
}

impl Weight {
    pub fn new(weight: &Expression, layout: &Layout) -> Self {
        let served = match weight {
            Expression::Constant(value) => return Self::Constant(*value),
            Expression::Apply(Operator::Multiply, factors) => match factors.as_slice() {
                [Expression::Constant(rate), busy] | [busy, Expression::Constant(rate)] => {
                    Self::served(*rate, busy, layout)
                }
                _ => None,
            },
            busy => Self::served(1.0, busy, layout),
        };
        served.unwrap_or(Self::General)
    }

    fn served(rate: f64, busy: &Expression, layout: &Layout) -> Option<Self> {
        let limits =
            if let Expression::Apply(Operator::Minimum, limits) = busy { limits } else { std::slice::from_ref(busy) };
        let (mut servers, mut inputs) = (f64::INFINITY, Vec::new());
        let field = |variable: usize| layout.fields.get(variable).copied().filter(|field| !field.is_real());
        for limit in limits {
            match limit {
                Expression::Constant(count) => servers = servers.min(*count),
                Expression::Variable(variable) => inputs.push((field(*variable)?, 1.0)),
                Expression::Apply(Operator::Quotient, operands) => match operands[..] {
                    [Expression::Variable(variable), Expression::Constant(count @ 1.0..)] => {
                        inputs.push((field(variable)?, count))
                    }
                    _ => return None,
                },
                _ => return None,
            }
        }
        Some(Self::Served { rate, servers, inputs })
    }

    /// None if it takes the general way, which also reports a value that is no rate.
    #[inline]
    pub fn value(&self, state: &[u64]) -> Option<f64> {
        let value = match self {
            Self::Constant(value) => *value,
            Self::Served { rate, servers, inputs } => {
                let degree = |(field, count): &(Field, f64)| (field.value(field.code(state)) / count) as i64 as f64;
                rate * inputs.iter().map(degree).fold(*servers, f64::min)
            }
            Self::General => return None,
        };
        (0.0..f64::INFINITY).contains(&value).then_some(value)
    }
}
