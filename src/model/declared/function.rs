//! The functions of formulas: their names in both tree languages, their arities, and the plain ones' values.

/// A function of numbers. Truth is 1 and 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Mod,
    Abs,
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Ceil,
    Floor,
    Min,
    Max,
    Mean,
    Not,
    And,
    Or,
    Equal,
    Differ,
    Less,
    Greater,
    AtMost,
    AtLeast,
    IfThenElse,
    Lifetime(Lifetime),
    Deviate(Deviate),
}

/// The probability that an event is failed at a time, which is the last argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifetime {
    /// Of the rate.
    Exponential,
    /// Of the probability of failure on demand, the rate and the repair rate.
    Glm,
    /// Of the rate of each phase, the phases and the repair rate.
    Erlang,
    /// Of the scale, the shape and the delay.
    Weibull,
    /// Of the mean and the deviation of the logarithm.
    LogNormal,
    /// Of three, four or ten parameters, in Open-PSA's order.
    PeriodicTest,
}

/// An uncertain number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Deviate {
    /// Of its two ends.
    Uniform,
    /// Of the mean and the deviation.
    Normal,
    /// Log-normal, of the mean, the error factor and its level of confidence (0.95 if left out).
    ErrorFactor,
    /// Log-normal, of the mean and the deviation of the logarithm.
    LogNormal,
    /// Of the shape and the scale.
    Gamma,
    /// Of the two shapes.
    Beta,
    /// Of the least value, and then each bin's upper end and weight.
    Histogram,
}

const MANY: usize = usize::MAX;

/// Each function's name in Galileo, its element in Open-PSA if it has one, and its fewest and most arguments.
const TABLE: &[(Function, &str, Option<&str>, usize, usize)] = &[
    (Function::Neg, "neg", Some("neg"), 1, 1),
    (Function::Add, "add", Some("add"), 1, MANY),
    (Function::Sub, "sub", Some("sub"), 1, MANY),
    (Function::Mul, "mul", Some("mul"), 1, MANY),
    (Function::Div, "div", Some("div"), 1, MANY),
    (Function::Pow, "pow", Some("pow"), 2, 2),
    (Function::Mod, "mod", Some("mod"), 2, 2),
    (Function::Abs, "abs", Some("abs"), 1, 1),
    (Function::Sqrt, "sqrt", Some("sqrt"), 1, 1),
    (Function::Exp, "exp", Some("exp"), 1, 1),
    (Function::Log, "log", Some("log"), 1, 1),
    (Function::Log10, "log10", Some("log10"), 1, 1),
    (Function::Sin, "sin", Some("sin"), 1, 1),
    (Function::Cos, "cos", Some("cos"), 1, 1),
    (Function::Tan, "tan", Some("tan"), 1, 1),
    (Function::Asin, "asin", Some("asin"), 1, 1),
    (Function::Acos, "acos", Some("acos"), 1, 1),
    (Function::Atan, "atan", Some("atan"), 1, 1),
    (Function::Sinh, "sinh", Some("sinh"), 1, 1),
    (Function::Cosh, "cosh", Some("cosh"), 1, 1),
    (Function::Tanh, "tanh", Some("tanh"), 1, 1),
    (Function::Ceil, "ceil", Some("ceil"), 1, 1),
    (Function::Floor, "floor", Some("floor"), 1, 1),
    (Function::Min, "min", Some("min"), 1, MANY),
    (Function::Max, "max", Some("max"), 1, MANY),
    (Function::Mean, "mean", Some("mean"), 1, MANY),
    (Function::Not, "not", Some("not"), 1, 1),
    (Function::And, "and", Some("and"), 1, MANY),
    (Function::Or, "or", Some("or"), 1, MANY),
    (Function::Equal, "eq", Some("eq"), 2, 2),
    (Function::Differ, "df", Some("df"), 2, 2),
    (Function::Less, "lt", Some("lt"), 2, 2),
    (Function::Greater, "gt", Some("gt"), 2, 2),
    (Function::AtMost, "leq", Some("leq"), 2, 2),
    (Function::AtLeast, "geq", Some("geq"), 2, 2),
    (Function::IfThenElse, "ite", Some("ite"), 3, 3),
    (Function::Lifetime(Lifetime::Exponential), "exponential", Some("exponential"), 2, 2),
    (Function::Lifetime(Lifetime::Glm), "glm", Some("GLM"), 4, 4),
    (Function::Lifetime(Lifetime::Erlang), "erlang", None, 4, 4),
    (Function::Lifetime(Lifetime::Weibull), "weibull", Some("Weibull"), 4, 4),
    (Function::Lifetime(Lifetime::LogNormal), "lognormal_life", None, 3, 3),
    (Function::Lifetime(Lifetime::PeriodicTest), "periodic_test", Some("periodic-test"), 4, 11),
    (Function::Deviate(Deviate::Uniform), "uniform", Some("uniform-deviate"), 2, 2),
    (Function::Deviate(Deviate::Normal), "normal", Some("normal-deviate"), 2, 2),
    (Function::Deviate(Deviate::ErrorFactor), "lognormal", Some("lognormal-deviate"), 2, 3),
    (Function::Deviate(Deviate::LogNormal), "exp_normal", Some("lognormal-deviate"), 2, 2),
    (Function::Deviate(Deviate::Gamma), "gamma", Some("gamma-deviate"), 2, 2),
    (Function::Deviate(Deviate::Beta), "beta", Some("beta-deviate"), 2, 2),
    (Function::Deviate(Deviate::Histogram), "histogram", Some("histogram"), 3, MANY),
];

impl Function {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    fn row(self) -> &'static (Self, &'static str, Option<&'static str>, usize, usize) {
        TABLE.iter().find(|row| row.0 == self).expect("every function has a row")
    }

    /// Its name in Galileo and in messages.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    /// Its element in Open-PSA.
    pub fn element(self) -> Option<&'static str> {
        self.row().2
    }

    /// Fails with the number of arguments that it does take, in words.
    pub fn check_arity(self, count: usize) -> Result<(), String> {
        let &(.., fewest, most) = self.row();
        match self {
            Self::Lifetime(Lifetime::PeriodicTest) if !matches!(count, 4 | 5 | 11) => Err("4, 5 or 11".to_owned()),
            Self::Deviate(Deviate::Histogram) if count.is_multiple_of(2) => Err("an odd number".to_owned()),
            _ if (fewest..=most).contains(&count) => Ok(()),
            _ if most == MANY => Err(format!("at least {fewest}")),
            _ if most == fewest => Err(fewest.to_string()),
            _ => Err(format!("{fewest} or {most}")),
        }
    }

    /// The value of a function that is no lifetime and no deviate; NaN for those.
    pub(super) fn apply(self, arguments: &[f64]) -> f64 {
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let chain = |step: fn(f64, f64) -> f64| arguments[1..].iter().copied().fold(first, step);
        let truth = |holds: bool| f64::from(u8::from(holds));
        match self {
            Self::IfThenElse if !first.is_nan() => arguments[if first == 0.0 { 2 } else { 1 }],
            _ if arguments.iter().any(|argument| argument.is_nan()) => f64::NAN,
            Self::Neg => -first,
            Self::Add => chain(|left, right| left + right),
            Self::Sub => chain(|left, right| left - right),
            Self::Mul => chain(|left, right| left * right),
            Self::Div => chain(|left, right| left / right),
            Self::Pow => first.powf(last),
            Self::Mod => first % last,
            Self::Abs => first.abs(),
            Self::Sqrt => first.sqrt(),
            Self::Exp => first.exp(),
            Self::Log => first.ln(),
            Self::Log10 => first.log10(),
            Self::Sin => first.sin(),
            Self::Cos => first.cos(),
            Self::Tan => first.tan(),
            Self::Asin => first.asin(),
            Self::Acos => first.acos(),
            Self::Atan => first.atan(),
            Self::Sinh => first.sinh(),
            Self::Cosh => first.cosh(),
            Self::Tanh => first.tanh(),
            Self::Ceil => first.ceil(),
            Self::Floor => first.floor(),
            Self::Min => chain(f64::min),
            Self::Max => chain(f64::max),
            Self::Mean => Self::Add.apply(arguments) / arguments.len() as f64,
            Self::Not => truth(first == 0.0),
            Self::And => truth(arguments.iter().all(|&argument| argument != 0.0)),
            Self::Or => truth(arguments.iter().any(|&argument| argument != 0.0)),
            Self::Equal => truth(first == last),
            Self::Differ => truth(first != last),
            Self::Less => truth(first < last),
            Self::Greater => truth(first > last),
            Self::AtMost => truth(first <= last),
            Self::AtLeast => truth(first >= last),
            Self::IfThenElse | Self::Lifetime(_) | Self::Deviate(_) => f64::NAN,
        }
    }
}
