//! Writes a declared tree as Open-PSA, and says what that format cannot hold.

use std::convert::Infallible;

use hashbrown::HashSet;

use super::gate::CONNECTIVES;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::declared::{
    DeclaredTree, Deviate, Element, ElementKind, Formula, Function, Group, GroupModel, Input, Lifetime, Operation,
};
use crate::model::tree::GateKind;
use crate::syntax::scan::write_number;
use crate::syntax::xml::escape;

/// The text, and a warning for each thing that is lost or changed. The text repeats them in a comment.
pub(crate) fn write(tree: &DeclaredTree) -> (String, Vec<Diagnostic>) {
    let mut writer =
        Writer { tree, taken: HashSet::new(), names: Vec::new(), parameter_names: Vec::new(), losses: Vec::new() };
    writer.names =
        writer.identifiers(tree.elements.iter().map(|element| (element.name.as_str(), element.span)).collect());
    writer.parameter_names =
        writer.identifiers(tree.parameters.iter().map(|known| (known.name.as_str(), known.span)).collect());
    let gates = writer.gates();
    let groups: String = tree.groups.iter().map(|group| writer.group(group)).collect();
    let parameters: String = (0..tree.parameters.len()).filter_map(|index| writer.parameter(index)).collect();
    let events: String = (0..tree.elements.len()).filter_map(|index| writer.event(index)).collect();
    let notes: String = writer
        .losses
        .iter()
        .map(|loss| format!("<!-- Changed: {} -->\n", escape(&loss.message).replace('-', "‐")))
        .collect();
    let text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{notes}<opsa-mef>\n  <define-fault-tree name=\"Tree\">\n{gates}  </define-fault-tree>\n\
         {groups}  <model-data>\n{parameters}{events}  </model-data>\n</opsa-mef>\n"
    );
    (text, writer.losses)
}

struct Writer<'a> {
    tree: &'a DeclaredTree,
    taken: HashSet<String>,
    names: Vec<String>,
    parameter_names: Vec<String>,
    losses: Vec<Diagnostic>,
}

impl Writer<'_> {
    fn lose(&mut self, message: String, span: Span) {
        self.losses.push(Diagnostic::warning(message, "Open-PSA cannot say this. Keep the Galileo file.").at(span));
    }

    /// Valid identifiers, distinct among themselves. Names that are valid already are kept.
    fn identifiers(&mut self, names: Vec<(&str, Span)>) -> Vec<String> {
        self.taken
            .extend(names.iter().filter(|(name, _)| identifier(name) == *name).map(|(name, _)| (*name).to_owned()));
        let written: Vec<String> = names
            .iter()
            .map(|&(name, _)| if identifier(name) == name { name.to_owned() } else { self.fresh(name) })
            .collect();
        let mut changed = names.iter().zip(&written).filter(|((name, _), written)| name != written);
        if let Some(((name, span), written)) = changed.next() {
            let more = match changed.count() {
                0 => String::new(),
                count => format!(", and {count} more names change likewise"),
            };
            self.lose(format!("`{name}` becomes `{written}`{more}"), *span);
        }
        written
    }

    fn fresh(&mut self, name: &str) -> String {
        let stem = identifier(name);
        let mut fresh = stem.clone();
        while !self.taken.insert(fresh.clone()) {
            fresh = format!("{stem}_{}{}", self.taken.len(), "_".repeat(fresh.len() - stem.len()));
        }
        fresh
    }

    /// The top events come first, because that is how a reader tells which one is meant.
    fn gates(&mut self) -> String {
        let tree = self.tree;
        let used: HashSet<usize> = tree.elements.iter().flat_map(Element::inputs).map(|input| input.element).collect();
        let is_root = |index: &usize| tree.elements[*index].gate_kind().is_some() && !used.contains(index);
        let mut text = String::new();
        for top in &tree.tops {
            if is_root(top) {
                text.extend(self.gate(*top));
            } else {
                let name = self.fresh(&format!("{}_top", self.names[*top]));
                text += &format!("    <define-gate name=\"{name}\">{}</define-gate>\n", self.reference(*top));
            }
        }
        let written: HashSet<usize> = tree.tops.iter().copied().filter(is_root).collect();
        text.extend(
            (0..tree.elements.len()).filter(|index| !written.contains(index)).filter_map(|index| self.gate(index)),
        );
        text
    }

    fn gate(&mut self, index: usize) -> Option<String> {
        let element = &self.tree.elements[index];
        let kind = element.gate_kind()?;
        let mut seen = HashSet::new();
        let counts = |input: &&Input| {
            self.tree.elements[input.element].gate_kind().is_none_or(GateKind::has_output) && seen.insert(input.element)
        };
        let mut inputs: Vec<String> =
            element.inputs().iter().filter(counts).map(|input| self.reference(input.element)).collect();
        let (kind, fate) = match kind {
            GateKind::PriorityAnd { .. } | GateKind::Spare => {
                (GateKind::And, Some("becomes an AND gate, which overstates failure"))
            }
            GateKind::PriorityOr { .. } => {
                inputs.truncate(1);
                (GateKind::Or, Some("becomes its first input, which overstates failure"))
            }
            _ if !kind.has_output() => (kind, Some("is left out, which may understate or overstate failure")),
            // SCRAM takes these two only in their plainer forms.
            GateKind::AtLeast(1) => (GateKind::Or, None),
            GateKind::AtLeast(needed) if needed == inputs.len() => (GateKind::And, None),
            _ => (kind, None),
        };
        if let Some(fate) = fate {
            self.lose(format!("the {} `{}` {fate}", element.gate_kind()?.noun(), element.name), element.span);
        }
        let (tag, attributes) = match kind {
            GateKind::AtLeast(needed) => ("atleast", format!(" min=\"{needed}\"")),
            GateKind::Cardinality { min, max } => ("cardinality", format!(" min=\"{min}\" max=\"{max}\"")),
            _ => (CONNECTIVES.iter().find(|(_, known)| *known == kind)?.0, String::new()),
        };
        let formula = match (kind, inputs.as_slice()) {
            (GateKind::And | GateKind::Or, [only]) => only.clone(),
            _ => format!("<{tag}{attributes}>\n        {}\n      </{tag}>", inputs.join("\n        ")),
        };
        Some(format!(
            "    <define-gate name=\"{}\">{}\n      {formula}\n    </define-gate>\n",
            self.names[index],
            self.label(index)
        ))
    }

    fn reference(&self, index: usize) -> String {
        let tag = match self.tree.elements[index].kind {
            ElementKind::Gate { .. } => "gate",
            ElementKind::House(_) => "house-event",
            _ => "basic-event",
        };
        format!("<{tag} name=\"{}\"/>", self.names[index])
    }

    /// A name that had to change is kept as the label.
    fn label(&self, index: usize) -> String {
        let Element { name, label, .. } = &self.tree.elements[index];
        let label = label.as_ref().or((*name != self.names[index]).then_some(name));
        label.map(|label| format!("<label>{}</label>", escape(label))).unwrap_or_default()
    }

    fn event(&mut self, index: usize) -> Option<String> {
        let (tag, body) = match &self.tree.elements[index].kind {
            ElementKind::Event { law, .. } => ("define-basic-event", self.expression(law)),
            ElementKind::Unquantified => ("define-basic-event", String::new()),
            ElementKind::House(state) => ("define-house-event", format!("<constant value=\"{state}\"/>")),
            _ => return None,
        };
        Some(format!("    <{tag} name=\"{}\">{}{body}</{tag}>\n", self.names[index], self.label(index)))
    }

    fn parameter(&mut self, index: usize) -> Option<String> {
        let value = self.expression(self.tree.parameters[index].formula.as_ref()?);
        Some(format!("    <define-parameter name=\"{}\">{value}</define-parameter>\n", self.parameter_names[index]))
    }

    fn group(&mut self, group: &Group) -> String {
        if group.divides_rate {
            let message = format!(
                "the factors of `{}` will divide the probability and not the rate, which agrees only while it is small",
                group.name
            );
            self.lose(message, group.span);
        }
        let model = GroupModel::NAMES.iter().find(|(model, ..)| *model == group.model).map_or("", |(.., name)| name);
        let members: String = group.members.iter().map(|&member| self.reference(member)).collect();
        let levelled = (group.model.first_level(group.members.len())..).zip(&group.factors);
        let factors: String = levelled
            .map(|(level, factor)| format!("<factor level=\"{level}\">{}</factor>", self.expression(factor)))
            .collect();
        format!(
            "  <define-CCF-group name=\"{}\" model=\"{model}\">\n    <members>{members}</members>\n    <distribution>{}</distribution>\n    \
             <factors>{factors}</factors>\n  </define-CCF-group>\n",
            self.fresh(&group.name),
            self.expression(&group.law),
        )
    }

    fn expression(&mut self, formula: &Formula) -> String {
        let Ok(text) = formula.fold(|operation, arguments, span| {
            Ok::<_, Infallible>(match operation {
                Operation::Number(value) => float(value),
                Operation::Parameter(index) => format!("<parameter name=\"{}\"/>", self.parameter_names[index]),
                Operation::Time => "<system-mission-time/>".to_owned(),
                Operation::Call(function, _) => self.call(function, &arguments, span),
            })
        });
        text
    }

    fn call(&mut self, function: Function, arguments: &[String], span: Span) -> String {
        let inside = match (function, arguments) {
            (Function::Lifetime(Lifetime::Erlang), [rate, phases, repair, time]) => {
                self.lose("an Erlang lifetime becomes an exponential one with the same mean".to_owned(), span);
                return format!("<GLM>{}<div>{rate}{phases}</div>{repair}{time}</GLM>", float(0.0));
            }
            (Function::Lifetime(Lifetime::LogNormal), [mean, deviation, time]) => {
                self.lose("a log-normal lifetime becomes an exponential one with the same mean".to_owned(), span);
                let half_variance = format!("<div><pow>{deviation}{two}</pow>{two}</div>", two = float(2.0));
                return format!(
                    "<exponential><exp><neg><add>{mean}{half_variance}</add></neg></exp>{time}</exponential>"
                );
            }
            (Function::Deviate(Deviate::ErrorFactor), [_, _]) => arguments.concat() + &float(0.95),
            (Function::Deviate(Deviate::Histogram), [least, bins @ ..]) => {
                bins.chunks(2).fold(least.clone(), |text, bin| format!("{text}<bin>{}</bin>", bin.concat()))
            }
            _ => arguments.concat(),
        };
        format!("<{tag}>{inside}</{tag}>", tag = function.element().unwrap_or_default())
    }
}

fn float(value: f64) -> String {
    format!("<float value=\"{}\"/>", write_number(value))
}

/// The nearest XML name that has no dot, and no hyphen at an end or beside another.
fn identifier(name: &str) -> String {
    let is_letter = |character: char| character.is_alphabetic() && !matches!(character, 'ª' | 'µ' | 'º');
    let kept: String =
        name.replace(|next: char| !(is_letter(next) || next.is_ascii_digit() || next == '-'), "_").replace("--", "__");
    let kept = kept.strip_suffix('-').map_or(kept.clone(), |stem| format!("{stem}_"));
    if kept.starts_with(|first| is_letter(first) || first == '_') { kept } else { format!("_{kept}") }
}
