//! In GreatSPN `/` truncates between integers, so its meaning depends on the types of its operands.

use rustc_hash::FxHashSet;

use crate::model::expression::Operator::{self, *};
use crate::syntax::term::{Form, Term, function};

/// Makes each `/` between integers a quotient, and tells whether the term is an integer.
pub(in crate::syntax::net) fn truncate(term: &mut Term, integers: &FxHashSet<String>) -> bool {
    // Counting visits every operand, where `all` would stop at the first real one.
    let all_integers = |operands: &mut [Term]| {
        operands.iter_mut().map(|each| truncate(each, integers)).filter(|&is_integer| !is_integer).count() == 0
    };
    match &mut term.form {
        Form::Number { whole, .. } => *whole,
        Form::Truth(_) | Form::Tokens(_) => true,
        Form::Path(path) => integers.contains(&path[0].text),
        Form::Apply(operator, operands) => {
            let between_integers = all_integers(operands);
            if *operator == Divide && between_integers {
                *operator = Quotient;
            }
            gives_integer(*operator, between_integers)
        }
        Form::Call(name, operands) => {
            let of_integers = all_integers(operands);
            function(&name.text).is_some_and(|operator| gives_integer(operator, of_integers))
        }
    }
}

fn gives_integer(operator: Operator, of_integers: bool) -> bool {
    match operator {
        And | Or | Not | Quotient | Floor | Ceiling | Round | Factorial | Binomial => true,
        Add | Multiply | Negate | Minimum | Maximum | Choose | Absolute | Remainder | Power => of_integers,
        _ => operator.is_comparison(),
    }
}
