//! Prints terms, with no more brackets than their meaning needs.

use super::Renaming;
use crate::model::expression::Operator::{self, *};
use crate::syntax::net::spell;
use crate::syntax::scan::write_number;
use crate::syntax::term::{Form, Name, Term, function, function_name};

/// How tightly a printed term binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Choice,
    Disjunction,
    Conjunction,
    Negation,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

pub(super) struct Printer<'a> {
    pub names: &'a Renaming<'a>,
    pub is_greatspn: bool,
    /// Whether GreatSPN's `/` truncates here.
    pub truncates: bool,
}

impl Printer<'_> {
    pub fn print(&self, term: &Term) -> String {
        self.at_least(term, Binding::Choice)
    }

    /// The term, in brackets unless it binds this tightly.
    pub fn at_least(&self, term: &Term, wanted: Binding) -> String {
        let (text, binding) = self.bare(term);
        if binding < wanted { format!("({text})") } else { text }
    }

    /// A term where a number must stand. GreatSPN takes no condition there.
    pub fn number(&self, term: &Term, wanted: Binding) -> String {
        if self.is_greatspn && is_condition(term) {
            format!("If[{}, 1, 0]", self.print(term))
        } else {
            self.at_least(term, wanted)
        }
    }

    fn spelled(&self, new: Option<&String>, old: &Name) -> String {
        let name = new.unwrap_or(&old.text);
        if self.is_greatspn { name.clone() } else { spell(name) }
    }

    pub fn place(&self, name: &Name) -> String {
        self.spelled(self.names.places.get(name.text.as_str()), name)
    }

    pub fn transition(&self, name: &Name) -> String {
        self.spelled(self.names.transitions.get(name.text.as_str()), name)
    }

    pub fn value(&self, name: &Name) -> String {
        self.spelled(self.names.values.get(name.text.as_str()), name)
    }

    fn bare(&self, term: &Term) -> (String, Binding) {
        let is_place = |name: &str| self.names.places.contains_key(name) && !self.names.values.contains_key(name);
        let atom = match &term.form {
            Form::Number { value, .. } if *value < 0.0 => return (write_number(*value), Binding::Sign),
            Form::Number { value, whole: true } if *value < 1e15 => value.to_string(),
            Form::Number { value, .. } => write_number(*value),
            Form::Truth(value) if self.is_greatspn => if *value { "True" } else { "False" }.to_owned(),
            Form::Truth(value) => value.to_string(),
            Form::Path(path) if is_place(&path[0].text) => format!("#{}", self.place(&path[0])),
            Form::Path(path) => self.value(&path[0]),
            Form::Tokens(place) => format!("#{}", self.place(place)),
            Form::Apply(operator, operands) => return self.operation(*operator, operands),
            Form::Call(name, arguments) => match function(&name.text) {
                Some(operator) => return self.operation(operator, arguments),
                None => format!(
                    "throughput({})",
                    arguments.iter().filter_map(Term::lone_name).map(|each| self.transition(each)).collect::<String>()
                ),
            },
        };
        (atom, Binding::Atom)
    }

    fn operation(&self, operator: Operator, operands: &[Term]) -> (String, Binding) {
        let word = |text, greatspn| if self.is_greatspn { greatspn } else { text };
        let conditions =
            |symbol, wanted| operands.iter().map(|each| self.at_least(each, wanted)).collect::<Vec<_>>().join(symbol);
        let numbers =
            |symbol, wanted| operands.iter().map(|each| self.number(each, wanted)).collect::<Vec<_>>().join(symbol);
        let comparison = |symbol| (numbers(symbol, Binding::Sum), Binding::Comparison);
        match operator {
            Or => (conditions(word(" or ", " || "), Binding::Conjunction), Binding::Disjunction),
            And => (conditions(word(" and ", " && "), Binding::Negation), Binding::Conjunction),
            Not => (word("not ", "!").to_owned() + &conditions("", Binding::Atom), Binding::Negation),
            Equal => comparison(" == "),
            NotEqual => comparison(" != "),
            Less => comparison(" < "),
            LessOrEqual => comparison(" <= "),
            Greater => comparison(" > "),
            GreaterOrEqual => comparison(" >= "),
            Add => (self.sum(operands), Binding::Sum),
            Multiply => (numbers(" * ", Binding::Sign), Binding::Product),
            Divide if !self.is_greatspn => (numbers(" / ", Binding::Sign), Binding::Product),
            Quotient if self.is_greatspn && self.truncates && operands.iter().all(|each| self.is_integer(each)) => {
                (numbers(" / ", Binding::Sign), Binding::Product)
            }
            Negate => (format!("-{}", numbers("", Binding::Atom)), Binding::Sign),
            Choose => self.choice(operands),
            _ => {
                let (plain, greatspn) = function_name(operator).unwrap_or_default();
                let arguments = numbers(", ", Binding::Choice);
                let call = match operator {
                    _ if !self.is_greatspn => format!("{plain}({arguments})"),
                    Quotient => format!("Floor[Fract[{arguments}]]"),
                    _ => format!("{greatspn}[{arguments}]"),
                };
                (call, Binding::Atom)
            }
        }
    }

    fn is_integer(&self, term: &Term) -> bool {
        crate::syntax::net::greatspn::truncate(&mut term.clone(), &self.names.integers)
    }

    fn sum(&self, operands: &[Term]) -> String {
        let signed = |(index, operand): (usize, &Term)| match &operand.form {
            Form::Apply(Negate, inner) if index > 0 => format!(" - {}", self.number(&inner[0], Binding::Product)),
            _ => format!("{}{}", if index > 0 { " + " } else { "" }, self.number(operand, Binding::Product)),
        };
        operands.iter().enumerate().map(signed).collect()
    }

    fn choice(&self, operands: &[Term]) -> (String, Binding) {
        let (cases, default) = (operands.chunks_exact(2), &operands[operands.len() - 1]);
        if !self.is_greatspn {
            let case = |pair: &[Term]| format!("if {} then {} else ", self.print(&pair[0]), self.print(&pair[1]));
            return (cases.map(case).collect::<String>() + &self.print(default), Binding::Choice);
        }
        let closing = "]".repeat(cases.len());
        let case = |pair: &[Term]| format!("If[{}, {}, ", self.print(&pair[0]), self.number(&pair[1], Binding::Choice));
        let number = cases.map(case).collect::<String>() + &self.number(default, Binding::Choice) + &closing;
        if chooses_conditions(operands) { (number + " == 1", Binding::Comparison) } else { (number, Binding::Atom) }
    }
}

pub(super) fn is_condition(term: &Term) -> bool {
    match &term.form {
        Form::Truth(_) | Form::Apply(And | Or | Not, _) => true,
        Form::Apply(Choose, operands) => chooses_conditions(operands),
        Form::Call(name, operands) => function(&name.text) == Some(Choose) && chooses_conditions(operands),
        Form::Apply(operator, _) => operator.is_comparison(),
        _ => false,
    }
}

fn chooses_conditions(operands: &[Term]) -> bool {
    operands.iter().skip(1).step_by(2).chain(operands.last()).all(is_condition)
}
