//! Evaluates formulas as far as the mission time allows, and recognises the laws in what is left.

use super::formula::{Formula, Operation};
use super::function::Function;
use super::laws::{Outliers, Range};
use super::{Parameter, order};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::model::law::Law;
use crate::numeric::Random;

/// A probability given as a formula of nothing but time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TimeFormula(Formula);

impl TimeFormula {
    /// For an event that has no law: no measure that needs its probability can be computed.
    pub(super) fn undefined() -> Self {
        Self(Formula::number(f64::NAN, Span::default()))
    }

    pub fn is_undefined(&self) -> bool {
        number(&self.0).is_some_and(f64::is_nan)
    }

    /// The formula's value; the caller must refuse one outside `0..=1`.
    pub fn at(&self, time: f64) -> f64 {
        let mut evaluator = Evaluator { values: Vec::new(), random: None, time: Some(time) };
        evaluator.reduce(&self.0).ok().and_then(|value| number(&value)).unwrap_or(f64::NAN)
    }
}

/// The error of a formula; none if it only follows from one that is reported already.
pub(super) type Fault = Option<Diagnostic>;

/// The parameters' values, each a number or a formula of time.
pub(super) struct Evaluator<'a> {
    values: Vec<Result<Formula, Fault>>,
    /// With a generator deviates are sampled; without, they stand for their means.
    random: Option<&'a mut Random>,
    time: Option<f64>,
}

impl<'a> Evaluator<'a> {
    /// Evaluates every parameter, each after those that it names.
    pub fn new(parameters: &[Parameter], random: Option<&'a mut Random>, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut evaluator = Self { values: vec![Err(None); parameters.len()], random, time: None };
        for index in order::of_parameters(parameters, diagnostics) {
            let Parameter { name, span, formula } = &parameters[index];
            evaluator.values[index] = match formula {
                Some(formula) => evaluator.reduce(formula).map_err(|fault| {
                    diagnostics.extend(fault);
                    None
                }),
                // This is an error only if the parameter is used.
                None => {
                    let hint = format!("Write `param {name} = 0.001;`, or give it with --set {name}=0.001.");
                    Err(Some(Diagnostic::error(format!("the parameter `{name}` has no value"), hint).at(*span)))
                }
            };
        }
        evaluator
    }

    /// Each parameter's value, if it is a number.
    pub fn numbers(&self) -> Vec<Option<f64>> {
        self.values.iter().map(|value| number(value.as_ref().ok()?)).collect()
    }

    pub fn outliers(&self) -> Outliers {
        if self.random.is_some() { Outliers::Clamp } else { Outliers::Refuse }
    }

    /// The value of a formula that must not depend on time.
    pub fn constant(&mut self, formula: &Formula, what: &str, range: Range) -> Result<f64, Fault> {
        let Some(value) = number(&self.reduce(formula)?) else {
            let hint = "Only an event's probability may depend on the mission time.";
            return Err(Some(Diagnostic::error(format!("the {what} depends on time"), hint).at(formula.span())));
        };
        Ok(range.admit(what, value, formula.span(), self.outliers())?)
    }

    /// The law of an event whose probability of being failed is `formula`.
    pub fn law(&mut self, formula: &Formula) -> Result<Law, Fault> {
        let reduced = self.reduce(formula)?;
        if let Some(value) = number(&reduced) {
            return Ok(Law::Constant(Range::Probability.admit(
                "probability",
                value,
                formula.span(),
                self.outliers(),
            )?));
        }
        if let Some(law) = self.lifetime(&reduced)? {
            return Ok(law);
        }
        if let (Operation::Call(Function::Mul, _), [left, right]) = (reduced.head(), reduced.arguments().as_slice()) {
            for (factor, base) in [(left, right), (right, left)] {
                if let (Some(factor @ 0.0..=1.0), Some(base)) = (number(factor), self.lifetime(base)?) {
                    return Ok(Law::Scaled { factor, base: Box::new(base) });
                }
            }
        }
        Ok(Law::OfTime(TimeFormula(reduced)))
    }

    /// The law, if the formula is a lifetime function of numbers and the time itself.
    fn lifetime(&self, reduced: &Formula) -> Result<Option<Law>, Diagnostic> {
        let Operation::Call(Function::Lifetime(lifetime), _) = reduced.head() else { return Ok(None) };
        let mut arguments = reduced.arguments();
        let timed = arguments.pop().is_some_and(|last| last.head() == Operation::Time);
        numbers(&arguments).filter(|_| timed).map(|arguments| lifetime.law(&arguments, self.outliers())).transpose()
    }

    /// The formula with its parameters put in, and every part that is free of time computed.
    fn reduce(&mut self, formula: &Formula) -> Result<Formula, Fault> {
        let mut size = 0;
        formula.fold(|operation, arguments, span| match operation {
            Operation::Number(_) => Ok(Formula::leaf(operation, span)),
            Operation::Time => Ok(Formula::leaf(self.time.map_or(operation, Operation::Number), span)),
            Operation::Parameter(index) => {
                let value = self.values[index].clone()?;
                size += value.operations().len() - 1;
                if size > limits::FORMULA_TERMS {
                    let message = format!(
                        "with its parameters put in, this formula of time has over {} terms",
                        limits::FORMULA_TERMS
                    );
                    return Err(Some(Diagnostic::error(message, "Simplify it.").at(span)));
                }
                Ok(value.placed(span))
            }
            Operation::Call(function, _) => match numbers(&arguments) {
                Some(known) => Ok(Formula::number(self.call(function, &known, span)?, span)),
                // A choice that does not depend on time may pick a plain lifetime.
                None => Ok(match (function, number(&arguments[0])) {
                    (Function::IfThenElse, Some(test)) if !test.is_nan() => {
                        arguments[if test == 0.0 { 2 } else { 1 }].clone()
                    }
                    _ => Formula::call(function, arguments, span),
                }),
            },
        })
    }

    fn call(&mut self, function: Function, arguments: &[(f64, Span)], span: Span) -> Result<f64, Diagnostic> {
        let values: Vec<f64> = arguments.iter().map(|&(value, _)| value).collect();
        match function {
            Function::Lifetime(lifetime) => {
                let (parameters, time) = arguments.split_at(arguments.len() - 1);
                let time = Range::NotNegative.admit("time", time[0].0, time[0].1, self.outliers())?;
                Ok(lifetime.law(parameters, self.outliers())?.probability(time).map_or(f64::NAN, |failed| failed.p))
            }
            Function::Deviate(deviate) => {
                let invalid =
                    |rule| Diagnostic::error(format!("these are no parameters of `{}`", function.name()), rule);
                deviate.check(&values).map_err(|rule| invalid(rule).at(span))?;
                Ok(self.random.as_mut().map_or_else(|| deviate.mean(&values), |random| deviate.sample(&values, random)))
            }
            _ => Ok(function.apply(&values)),
        }
    }
}

fn number(formula: &Formula) -> Option<f64> {
    match formula.head() {
        Operation::Number(value) => Some(value),
        _ => None,
    }
}

fn numbers(formulas: &[Formula]) -> Option<Vec<(f64, Span)>> {
    formulas.iter().map(|formula| Some((number(formula)?, formula.span()))).collect()
}
