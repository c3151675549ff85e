//! Writes a declared tree as Galileo. Reading the text back gives the same tree, but for labels.

use std::convert::Infallible;

use super::attributes::TEST_DETAILS;
use super::keywords::{self, GATES};
use super::{expression, statement};
use crate::diagnostic::is_line_end;
use crate::model::declared::{
    DeclaredTree, Element, ElementKind, Formula, Function, Group, GroupModel, Lifetime, Operation,
};
use crate::model::tree::GateKind;
use crate::syntax::scan::{is_blank, is_identifier_part, quote, write_number};

/// The text. Labels become comments.
pub(crate) fn write(tree: &DeclaredTree) -> String {
    let tops: Vec<String> = tree.tops.iter().map(|&top| name(&tree.elements[top].name)).collect();
    let parameters = tree.parameters.iter().map(|parameter| {
        let value = parameter.formula.as_ref().map(|value| format!(" = {}", formula(value, tree)));
        format!("param {}{};\n", parameter_name(&parameter.name), value.unwrap_or_default())
    });
    let statements = |gates: bool| -> String {
        let chosen = tree.elements.iter().filter(|element| element.gate_kind().is_some() == gates);
        chosen.filter_map(|element| statement(element, tree)).collect()
    };
    let groups = tree.groups.iter().map(|declared| group(declared, tree));
    let sections = [
        format!("toplevel {};\n", tops.join(", ")),
        parameters.collect(),
        statements(true),
        statements(false),
        groups.collect(),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

/// An element's name, in quotes if it needs them.
pub(crate) fn name(text: &str) -> String {
    let folded = text.to_lowercase();
    let is_word = matches!(folded.as_str(), "" | "toplevel" | "param" | "ccf") || keywords::gate(&folded).is_some();
    let is_plain =
        text.chars().all(|character| statement::is_bare(character) && !is_blank(character) && character != '/');
    let starts_well = text.starts_with(is_identifier_part);
    if is_plain && starts_well && !is_word { text.to_owned() } else { quote(text) }
}

/// A parameter's name, in quotes if it needs them.
pub(crate) fn parameter_name(text: &str) -> String {
    let is_identifier =
        text.starts_with(|first: char| first.is_alphabetic() || first == '_') && text.chars().all(is_identifier_part);
    if is_identifier && expression::constant(text).is_none() { text.to_owned() } else { quote(text) }
}

fn statement(element: &Element, tree: &DeclaredTree) -> Option<String> {
    let body = match &element.kind {
        ElementKind::Gate { kind, inputs, probability } => {
            let head = match (*kind, probability) {
                (_, Some(probability)) => format!("pdep={}", formula(probability, tree)),
                (GateKind::AtLeast(needed), _) => format!("{needed}of{}", inputs.len()),
                (GateKind::Cardinality { min, max }, _) => format!("cardinality=({min}, {max})"),
                _ => GATES.iter().find(|(_, known)| known == kind)?.0.to_owned(),
            };
            inputs.iter().fold(head, |text, input| text + " " + &name(&tree.elements[input.element].name))
        }
        ElementKind::Event { law: declared, dormancy } => {
            law(declared, tree)
                + &dormancy.as_ref().map(|factor| format!(" dorm={}", formula(factor, tree))).unwrap_or_default()
        }
        ElementKind::House(state) => format!("house={state}"),
        ElementKind::Member | ElementKind::Unquantified | ElementKind::Broken => return None,
    };
    let comment = element.label.as_ref().map(|label| format!(" // {}", label.replace(is_line_end, " ")));
    Some(format!("{} {body};{}\n", name(&element.name), comment.unwrap_or_default()))
}

fn group(group: &Group, tree: &DeclaredTree) -> String {
    let model = GroupModel::NAMES.iter().find(|(model, ..)| *model == group.model).map_or("", |(_, word, _)| word);
    let factors = group.factors.iter().map(|factor| formula(factor, tree)).collect::<Vec<_>>().join(", ");
    let factors = if group.model == GroupModel::Beta { factors } else { format!("({factors})") };
    let law = if group.divides_rate { law(&group.law, tree) } else { format!("prob={}", formula(&group.law, tree)) };
    let members: Vec<String> = group.members.iter().map(|&member| name(&tree.elements[member].name)).collect();
    format!("{} ccf {model}={factors} {law} {};\n", name(&group.name), members.join(" "))
}

/// The attributes that give this law.
fn law(law: &Formula, tree: &DeclaredTree) -> String {
    let mut arguments = law.arguments();
    let is_timed = arguments.pop().is_some_and(|last| last.head() == Operation::Time);
    let words: Vec<&str> = match law.head() {
        Operation::Call(Function::Lifetime(lifetime), count) if is_timed => match (lifetime, count) {
            (Lifetime::Exponential, _) => vec!["lambda"],
            (Lifetime::Glm, _) => vec!["demand", "lambda", "repair"],
            (Lifetime::Erlang, _) => vec!["lambda", "phases", "repair"],
            (Lifetime::Weibull, _) => vec!["scale", "shape", "delay"],
            (Lifetime::LogNormal, _) => vec!["mean", "stddev"],
            (Lifetime::PeriodicTest, 4) => vec!["lambda", "test", "first"],
            (Lifetime::PeriodicTest, 5) => vec!["lambda", "repair", "test", "first"],
            (Lifetime::PeriodicTest, _) => ["lambda", "testlambda", "repair", "test", "first"]
                .into_iter()
                .chain(TEST_DETAILS.map(|(word, _)| word))
                .collect(),
        },
        _ => return format!("prob={}", formula(law, tree)),
    };
    let says_nothing = |word: &str, value: &Formula| {
        matches!(word, "demand" | "repair" | "delay") && value.head() == Operation::Number(0.0)
    };
    let given = words.into_iter().zip(&arguments).filter(|(word, value)| !says_nothing(word, value));
    given.map(|(word, value)| format!("{word}={}", formula(value, tree))).collect::<Vec<_>>().join(" ")
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Atom,
}

fn formula(formula: &Formula, tree: &DeclaredTree) -> String {
    let Ok((text, _)) = formula.fold(|operation, arguments, _| {
        Ok::<_, Infallible>(match operation {
            Operation::Number(value) => (write_number(value), if value < 0.0 { Binding::Sum } else { Binding::Atom }),
            Operation::Parameter(index) => (parameter_name(&tree.parameters[index].name), Binding::Atom),
            Operation::Time => ("time".to_owned(), Binding::Atom),
            Operation::Call(Function::Add, _) => infix(arguments, "+", Binding::Sum),
            Operation::Call(Function::Sub, _) => infix(arguments, "-", Binding::Sum),
            Operation::Call(Function::Mul, _) => infix(arguments, "*", Binding::Product),
            Operation::Call(Function::Div, _) => infix(arguments, "/", Binding::Product),
            Operation::Call(function, _) => {
                let arguments: Vec<String> = arguments.into_iter().map(|(text, _)| text).collect();
                (format!("{}({})", function.name(), arguments.join(", ")), Binding::Atom)
            }
        })
    });
    text
}

fn infix(operands: Vec<(String, Binding)>, symbol: &str, binding: Binding) -> (String, Binding) {
    let mut text = String::new();
    for (place, (operand, holds)) in operands.into_iter().enumerate() {
        let operand = if holds > binding || holds == binding && place == 0 { operand } else { format!("({operand})") };
        text = if place == 0 { operand } else { text + symbol + &operand };
    }
    (text, binding)
}
