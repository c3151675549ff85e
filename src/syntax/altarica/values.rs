//! Expressions in their scopes, with parameters put in and operators expanded.

use super::declarations::Operator;
use super::hierarchy::{Hierarchy, Part, Scoped};
use crate::diagnostic::Span;
use crate::limits;
use crate::model::expression::Expression;
use crate::model::system::{Kind, dependency_order};
use crate::syntax::Options;
use crate::syntax::term::{Log, Name, Names, Term, Typed, built_in, joined, resolve_all, resolve_as, setting};

impl<'a> Hierarchy<'a> {
    /// An expression that reads no observer.
    pub fn expression(&mut self, term: Scoped<&Term>, kind: &Kind) -> Option<Expression> {
        self.typed(term, kind, false).map(|typed| typed.expression)
    }

    pub fn constant(&mut self, term: Scoped<&Term>, kind: &Kind) -> Option<f64> {
        self.typed(term, kind, false)?.fixed(self.log)
    }

    fn typed(&mut self, (scope, term): Scoped<&Term>, kind: &Kind, observes: bool) -> Option<Typed> {
        resolve_as(term, kind, &mut Context { hierarchy: self, scope, observes, calls: Vec::new() })
    }

    /// Gives each parameter and observer its value, after those that it uses.
    pub fn evaluate_definitions(&mut self, options: &Options) {
        let needs: Vec<Vec<usize>> = (0..self.definitions.len()).map(|index| self.needs(index)).collect();
        for (index, cyclic) in dependency_order(&needs) {
            let definition = &self.definitions[index];
            let (name, kind, term) = (definition.name.clone(), definition.kind.clone(), definition.term);
            self.definitions[index].value = if cyclic {
                self.log.error(term.1.span, format!("`{}` depends on itself", name.text), "Give it a value of its own.")
            } else if definition.is_observer {
                self.typed(term, &kind, true)
            } else {
                let own = self.constant(term, &kind);
                let set = setting(&name.text, &kind, &self.library.symbol_names, options, self.log);
                set.or(own).map(|value| Typed::constant(value, kind))
            };
        }
    }

    fn needs(&mut self, definition: usize) -> Vec<usize> {
        let ((scope, term), mut needs) = (self.definitions[definition].term, Vec::new());
        if !self.log.is_exhausted() {
            term.visit_paths(&mut |path| {
                if let (Some(()), Ok(Part::Definition(needed))) =
                    (self.log.spend(1, term.span), self.search(scope, path))
                {
                    needs.push(needed);
                }
            });
        }
        needs
    }
}

struct Context<'h, 'a> {
    hierarchy: &'h mut Hierarchy<'a>,
    scope: usize,
    /// Whether observers may be read.
    observes: bool,
    /// The operators being expanded, with their arguments. Inside one, no other name is known.
    calls: Vec<(&'a Operator, Vec<Typed>)>,
}

impl Context<'_, '_> {
    fn symbol(&mut self, path: &[Name]) -> Option<Typed> {
        let [name] = path else { return None };
        let &(definition, number) = self.hierarchy.library.symbols.get(name.text.as_str())?;
        self.log().refer(definition, name.span);
        Some(Typed::constant(number as f64, Kind::Symbol([number].into())))
    }

    fn argument(&mut self, path: &[Name]) -> Option<Typed> {
        let (name, (operator, values)) = (joined(path), self.calls.last()?);
        let mut declared = operator.arguments.iter().map(|(_, argument)| argument).zip(values);
        if let Some((argument, value)) = declared.find(|(argument, _)| argument.text == name.text) {
            self.hierarchy.log.refer(argument.span, name.span);
            return value.copy(name.span, self.hierarchy.log);
        }
        let known = operator.arguments.iter().map(|(_, argument)| argument.text.as_str());
        self.symbol(path)
            .or_else(|| self.log().unknown("argument", &name, known, "An operator reads only its arguments."))
    }
}

impl Names for Context<'_, '_> {
    fn log(&mut self) -> &mut Log {
        self.hierarchy.log
    }

    fn path(&mut self, path: &[Name]) -> Option<Typed> {
        if !self.calls.is_empty() {
            return self.argument(path);
        }
        let has_value = matches!(self.hierarchy.search(self.scope, path), Ok(Part::Variable(_) | Part::Definition(_)));
        if !has_value && let Some(symbol) = self.symbol(path) {
            return Some(symbol);
        }
        let (problem, hint) = match self.hierarchy.find(self.scope, path)? {
            Part::Variable(index) => {
                let variable = &self.hierarchy.variables[index];
                return Some(Typed::new(Expression::Variable(variable.number), variable.kind.clone()));
            }
            Part::Definition(index) if self.observes || !self.hierarchy.definitions[index].is_observer => {
                return self.hierarchy.definitions[index].value.as_ref()?.copy(path[0].span, self.hierarchy.log);
            }
            Part::Definition(_) => ("is an observer, which only other observers can read", "Make it a flow variable."),
            Part::Event(_) => ("is an event, and has no value", "Use a variable that its action sets."),
            _ => ("is a block, and has no value", "Name one of its variables after a dot."),
        };
        let name = joined(path);
        self.log().error(name.span, format!("`{}` {problem}", name.text), hint)
    }

    fn call(&mut self, function: &Name, arguments: &[Term], span: Span) -> Option<Typed> {
        let library = self.hierarchy.library;
        let Some(&operator) = library.operators.get(function.text.as_str()) else {
            return built_in(function, arguments, span, self);
        };
        self.log().refer(operator.name.span, function.span);
        if arguments.len() != operator.arguments.len() {
            let message = format!("`{}` cannot take {} arguments", function.text, arguments.len());
            return self.log().error(span, message, format!("Give it {}.", operator.arguments.len()));
        }
        let depth: usize = self.calls.iter().map(|(open, _)| open.body.depth()).sum();
        if depth > limits::NESTING || self.calls.iter().any(|(open, _)| std::ptr::eq(*open, operator)) {
            let message =
                format!("`{}` calls itself, or calls are nested more than {} deep", function.text, limits::NESTING);
            return self.log().error(span, message, "Operators are expanded in place, so they cannot recurse.");
        }
        let mut values = Vec::new();
        for (value, (kind, name)) in resolve_all(arguments, self)?.into_iter().zip(&operator.arguments) {
            self.log().define(name, || format!("argument of type {}", kind.text));
            values.push(value.fitted(&library.kind(kind, self.log())?, self.log())?);
        }
        let result = library.kind(&operator.result, self.log())?;
        self.calls.push((operator, values));
        let value = resolve_as(&operator.body, &result, self);
        self.calls.pop();
        value
    }
}
