//! The built-in functions.

use crate::model::expression::Operator;

/// Each with its name in the text languages and in GreatSPN.
pub(super) const FUNCTIONS: &[(Operator, &str, &str)] = &[
    (Operator::Minimum, "min", "Min"),
    (Operator::Maximum, "max", "Max"),
    (Operator::Choose, "choose", "If"),
    (Operator::Divide, "fract", "Fract"),
    (Operator::Quotient, "div", "Div"),
    (Operator::Remainder, "mod", "Mod"),
    (Operator::Power, "pow", "Pow"),
    (Operator::Binomial, "binomial", "Binomial"),
    (Operator::Absolute, "abs", "Abs"),
    (Operator::Floor, "floor", "Floor"),
    (Operator::Ceiling, "ceil", "Ceil"),
    (Operator::Round, "round", "Round"),
    (Operator::Factorial, "factorial", "Factorial"),
    (Operator::Exponential, "exp", "Exp"),
    (Operator::Logarithm, "log", "Log"),
    (Operator::SquareRoot, "sqrt", "Sqrt"),
    (Operator::Sine, "sin", "Sin"),
    (Operator::Cosine, "cos", "Cos"),
    (Operator::Tangent, "tan", "Tan"),
    (Operator::ArcSine, "arcsin", "ArcSin"),
    (Operator::ArcCosine, "arccos", "ArcCos"),
    (Operator::ArcTangent, "arctan", "ArcTan"),
];

/// The function with this name, in any case.
pub(in crate::syntax) fn function(name: &str) -> Option<Operator> {
    let is_named =
        |plain: &str, greatspn: &str| plain.eq_ignore_ascii_case(name) || greatspn.eq_ignore_ascii_case(name);
    FUNCTIONS.iter().find(|(_, plain, greatspn)| is_named(plain, greatspn)).map(|&(operator, ..)| operator)
}

/// Its names in the text languages and in GreatSPN.
pub(in crate::syntax) fn function_name(operator: Operator) -> Option<(&'static str, &'static str)> {
    FUNCTIONS.iter().find(|(known, ..)| *known == operator).map(|&(_, plain, greatspn)| (plain, greatspn))
}
