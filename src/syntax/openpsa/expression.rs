//! Open-PSA's numeric expressions.

use roxmltree::Node;

use super::scope::{Scope, last_segment};
use super::{Read, Reader, content};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::limits;
use crate::model::declared::{Deviate, Formula, Function, Operation};
use crate::syntax::scan::parse_number;
use crate::syntax::xml;

impl Reader {
    /// Recurses on the nesting of elements, which the XML reader has bounded.
    pub(super) fn expression(&mut self, node: Node, scope: &Scope) -> Read<Formula> {
        let span = xml::span(node);
        match xml::tag(node) {
            "float" | "int" => Ok(number(node)?),
            "bool" => Ok(Formula::number(f64::from(u8::from(truth(node)?)), span)),
            "pi" => Ok(Formula::number(std::f64::consts::PI, span)),
            "system-mission-time" | "mission-time" => {
                self.check_unit(node);
                Ok(Formula::leaf(Operation::Time, span))
            }
            "parameter" => self.parameter(node, scope),
            "switch" => self.switch(node, scope),
            _ => self.call(node, scope),
        }
    }

    fn parameter(&mut self, node: Node, scope: &Scope) -> Read<Formula> {
        let (name, span) = xml::required(node, "name")?;
        let Some(index) = self.parameters.find(name, scope) else {
            self.draft.undefined(
                name,
                span,
                self.parameters.public(),
                "Add a `<define-parameter>` for it.",
                xml::escape,
            );
            return Err(None);
        };
        self.draft.parameter_mentions.push((index, last_segment(name, span)));
        Ok(Formula::leaf(Operation::Parameter(index), span))
    }

    /// The expressions inside `node`, with each `wrapper` among them opened into its two.
    fn operands(&mut self, node: Node, wrapper: Option<&str>, scope: &Scope) -> Read<Vec<Formula>> {
        let mut operands = Vec::new();
        for child in content(node) {
            if wrapper != Some(xml::tag(child)) {
                operands.push(self.expression(child, scope)?);
            } else if content(child).count() == 2 {
                operands.extend(self.operands(child, None, scope)?);
            } else {
                let message = format!("`<{}>` does not hold two expressions", xml::tag(child));
                let hint = "A case holds a condition and a value; a bin, its upper end and its weight.";
                return Err(Some(Diagnostic::error(message, hint).at(xml::span(child))));
            }
        }
        Ok(operands)
    }

    fn switch(&mut self, node: Node, scope: &Scope) -> Read<Formula> {
        let span = xml::span(node);
        let children: Vec<bool> = content(node).map(|child| xml::tag(child) == "case").collect();
        if !matches!(children.split_last(), Some((false, cases)) if !cases.contains(&false) && cases.len() <= limits::NESTING)
        {
            let hint = format!("It takes up to {} `<case>` elements, and then the default value.", limits::NESTING);
            return Err(Some(Diagnostic::error("this `<switch>` is malformed", hint).at(span)));
        }
        let mut operands = self.operands(node, Some("case"), scope)?;
        while operands.len() > 1 {
            let last_case = operands.split_off(operands.len() - 3);
            operands.push(Formula::call(Function::IfThenElse, last_case, span));
        }
        Ok(operands.swap_remove(0))
    }

    fn call(&mut self, node: Node, scope: &Scope) -> Read<Formula> {
        let (tag, span) = (xml::tag(node), xml::span(node));
        let Some(mut function) = Function::all().find(|function| function.element() == Some(tag)) else {
            let known = Function::all().filter_map(Function::element).chain(["float", "parameter"]);
            let hint = did_you_mean(
                tag,
                known,
                "Extern functions and tests of event trees are not supported. Give a value instead.",
            );
            return Err(Some(
                Diagnostic::error(format!("`<{tag}>` is no expression that Treefall can evaluate"), hint).at(span),
            ));
        };
        let arguments = self.operands(node, (tag == "histogram").then_some("bin"), scope)?;
        if function == Function::Deviate(Deviate::ErrorFactor) && arguments.len() == 2 {
            function = Function::Deviate(Deviate::LogNormal);
            let message = "with two arguments, `<lognormal-deviate>` takes the mean and the deviation of the logarithm, as in SCRAM";
            self.report(
                Diagnostic::warning(message, "For a mean and an error factor, add the level, such as 0.95.").at(span),
            );
        }
        function.check_arity(arguments.len()).map_err(|wanted| {
            Diagnostic::error(format!("`<{tag}>` has {} arguments", arguments.len()), format!("It takes {wanted}."))
                .at(span)
        })?;
        Ok(Formula::call(function, arguments, span))
    }

    pub(super) fn check_unit(&mut self, node: Node) {
        if let Some((unit @ ("years" | "years-1" | "fit"), span)) = xml::attribute(node, "unit") {
            let hint = "Numbers are taken as they stand, as in SCRAM. Check that all rates and times share one unit.";
            self.report(Diagnostic::warning(format!("the unit `{unit}` is not converted"), hint).at(span));
        }
    }
}

fn number(node: Node) -> Result<Formula, Diagnostic> {
    let (text, span) = xml::required(node, "value")?;
    if let Some(value) = parse_number(text).filter(|value| value.is_finite()) {
        return Ok(Formula::number(value, span));
    }
    let hint = "Write a finite number like 0.001 or 1e-3, with a decimal point and no comma.";
    let fault = Diagnostic::error(format!("`{text}` is no number"), hint).at(span);
    let mended = text.replace(',', ".");
    Err(if parse_number(&mended).is_some_and(f64::is_finite) { fault.with_fix(mended) } else { fault })
}

/// The value of a `<constant>` or a `<bool>`.
pub(super) fn truth(node: Node) -> Result<bool, Diagnostic> {
    let (text, span) = xml::required(node, "value")?;
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(Diagnostic::error(format!("`{text}` is no truth value"), "Write true or false.").at(span)),
    }
}
