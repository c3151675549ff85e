//! The names of a flat model: those of a net, and those that a request's `--of` may use.

use rustc_hash::FxHashMap;

use super::{Dialect, Form, Log, Name, Names, Reader, Term, Typed, built_in, joined, resolve};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::expression::{Expression, Operator};
use crate::model::system::{GuardedSystem, Kind, Target, Timing};

/// Reads what a request is about: a named measure, an event or transition, or an expression.
pub(crate) fn parse_target(system: &GuardedSystem, of: &str) -> Result<Target, Diagnostic> {
    let mut log = Log::default();
    let mut vocabulary = Vocabulary::of(system, &mut log);
    let whole = Name::new(system.unaliased(of.trim()), Span::default());
    if let Some(observer) = system.observers.iter().find(|observer| observer.name == whole.text) {
        return Ok(observer.target.clone());
    }
    let is_listed = vocabulary.variables.contains_key(&whole.text) || vocabulary.transitions.contains_key(&whole.text);
    let term = if is_listed {
        Term::new(Form::Path(vec![whole]), Span::default())
    } else {
        let dialect = if system.net.is_some() { Dialect::Net } else { Dialect::AltaRica };
        Reader::new(of, dialect).whole_term().map_err(placeless)?
    };
    let fired = term.lone_name().filter(|name| !vocabulary.variables.contains_key(&name.text));
    if let Some(transitions) = fired.and_then(|name| vocabulary.transitions.get(&name.text)) {
        return Ok(Target::Firings(transitions.clone()));
    }
    let target = vocabulary.target(&term);
    match (target, log.diagnostics.into_iter().next()) {
        (Some(target), None) => Ok(target),
        (_, fault) => Err(placeless(fault.unwrap_or_else(|| Diagnostic::error("it has no value", "Check it.")))),
    }
}

/// A place in the request is no place in the model.
fn placeless(fault: Diagnostic) -> Diagnostic {
    Diagnostic { span: None, fix: None, ..fault }
}

pub(in crate::syntax) struct Vocabulary<'a> {
    pub log: &'a mut Log,
    /// Parameters, measures and symbols, each with its definition.
    pub values: FxHashMap<String, (Span, Meaning)>,
    /// Places or variables, each with its definition.
    pub variables: FxHashMap<String, (Span, usize)>,
    pub transitions: FxHashMap<String, Vec<usize>>,
    /// Present once the transitions are complete, when `deadlock` and throughputs have a meaning.
    pub system: Option<&'a GuardedSystem>,
}

pub(in crate::syntax) enum Meaning {
    Value(Typed),
    /// A parameter that has no value, or one that needs such a parameter: the name to set.
    Unset(String),
    /// The throughput of an immediate transition, which no expression can stand for.
    Firings,
    /// Its definition has an error.
    Broken,
}

impl<'a> Vocabulary<'a> {
    pub fn new(log: &'a mut Log) -> Self {
        let (values, variables, transitions) = Default::default();
        Self { log, values, variables, transitions, system: None }
    }

    fn of(system: &'a GuardedSystem, log: &'a mut Log) -> Self {
        let mut vocabulary = Self { system: Some(system), ..Self::new(log) };
        let mut define = |name: &String, meaning| vocabulary.values.insert(name.clone(), (Span::default(), meaning));
        for (number, symbol) in system.symbols.iter().enumerate() {
            define(symbol, Meaning::Value(Typed::constant(number as f64, Kind::Symbol([number].into()))));
        }
        for (name, kind, value) in &system.parameters {
            define(name, Meaning::Value(Typed::constant(*value, kind.clone())));
        }
        for (name, kind, value) in &system.labels {
            define(name, Meaning::Value(Typed::measured(value.clone(), kind.clone())));
        }
        for observer in &system.observers {
            define(&observer.name, Meaning::of(&observer.target));
        }
        for (index, variable) in system.variables.iter().enumerate() {
            vocabulary.values.remove(&variable.name);
            vocabulary.variables.insert(variable.name.clone(), (variable.span, index));
        }
        for (index, transition) in system.transitions.iter().enumerate() {
            vocabulary.transitions.entry(transition.name.clone()).or_default().push(index);
        }
        vocabulary
    }

    /// What a measure's term asks for.
    pub fn target(&mut self, term: &Term) -> Option<Target> {
        if let Form::Call(function, arguments) = &term.form
            && function.text.eq_ignore_ascii_case("throughput")
        {
            return self.fired(arguments, term.span).map(Target::Firings);
        }
        let typed = resolve(term, self)?;
        Some(match typed.kind {
            Kind::Boolean => Target::Condition(typed.expression),
            _ => Target::Number(typed.fitted(&Kind::Real, self.log)?.expression),
        })
    }

    /// The number of a place.
    pub fn place(&mut self, name: &Name) -> Option<usize> {
        let Some(&(definition, index)) = self.variables.get(&self.own_name(name)) else {
            let hint = "Declare it, or check its spelling. A name with spaces is written #(like this).";
            return self.log.unknown("place", name, self.variables.keys().map(String::as_str), hint);
        };
        self.log.refer(definition, name.span);
        Some(index)
    }

    fn own_name(&self, name: &Name) -> String {
        self.system.map_or_else(|| name.text.clone(), |system| system.unaliased(&name.text))
    }

    /// The transitions that `throughput(…)` names.
    fn fired(&mut self, arguments: &[Term], span: Span) -> Option<Vec<usize>> {
        let ([Term { form: Form::Path(path), .. }], Some(system)) = (arguments, self.system) else {
            let hint = "Use it in a measure, as in `measure output = throughput(finish);`.";
            return self.log.error(span, "`throughput` takes one transition's name, and belongs in a measure", hint);
        };
        let name = joined(path);
        let Some(fired) = self.transitions.get(&self.own_name(&name)) else {
            let known = self.transitions.keys().map(String::as_str);
            return self.log.unknown("transition", &name, known, "Check its spelling.");
        };
        self.log.refer(system.transitions[fired[0]].span, name.span);
        Some(fired.clone())
    }

    /// The rate at which timed transitions fire in a state, whose mean is their throughput.
    fn firing_rate(&mut self, arguments: &[Term], span: Span) -> Option<Typed> {
        let (fired, system) = (self.fired(arguments, span)?, self.system?);
        let mut rates = Vec::new();
        for transition in fired.into_iter().map(|index| &system.transitions[index]) {
            if transition.timing != Timing::Timed {
                return self.lone_throughput(span);
            }
            self.log.spend(transition.guard.size() + transition.weight.size(), span)?;
            let cases = vec![transition.guard.clone(), transition.weight.clone(), Expression::Constant(0.0)];
            rates.push(Expression::apply(Operator::Choose, cases));
        }
        let mut rate = Typed::new(Expression::apply(Operator::Add, rates), Kind::Real);
        rate.is_average = true;
        Some(rate)
    }

    fn lone_throughput(&mut self, span: Span) -> Option<Typed> {
        let message = "this throughput cannot be part of a larger expression";
        self.log.error(span, message, "Only `throughput(…)` of a timed transition can. Keep it a measure of its own.")
    }

    fn unknown(&mut self, name: &Name) -> Option<Typed> {
        if let Some(system) = self.system.filter(|_| name.text.eq_ignore_ascii_case("deadlock")) {
            self.log.spend(0, name.span)?;
            return Typed::measured(system.deadlock(), Kind::Boolean).copy(name.span, self.log);
        }
        let known = self.values.keys().chain(self.variables.keys()).chain(self.transitions.keys());
        if self.transitions.contains_key(&name.text) {
            let message = format!("`{}` fires, but has no value", name.text);
            return self.log.error(name.span, message, "Ask for its throughput.");
        }
        let hint = match self.system {
            Some(system) if system.net.is_none() => "Use an observer, a variable or an event that is not hidden.",
            _ => "Check its spelling. A parameter needs a declaration, and the tokens of a place are written #Place.",
        };
        self.log.unknown("name", name, known.map(String::as_str), hint)
    }
}

impl Meaning {
    pub fn of(target: &Target) -> Self {
        match target {
            Target::Condition(condition) => Self::Value(Typed::measured(condition.clone(), Kind::Boolean)),
            Target::Number(number) => Self::Value(Typed::measured(number.clone(), Kind::Real)),
            Target::Firings(_) => Self::Firings,
        }
    }
}

impl Names for Vocabulary<'_> {
    fn log(&mut self) -> &mut Log {
        self.log
    }

    fn path(&mut self, path: &[Name]) -> Option<Typed> {
        let name = joined(path);
        let own = self.own_name(&name);
        let Some((definition, meaning)) = self.values.get(&own) else {
            return if self.variables.contains_key(&own) { self.tokens(&name) } else { self.unknown(&name) };
        };
        self.log.refer(*definition, name.span);
        match meaning {
            Meaning::Value(value) => value.copy(name.span, self.log),
            Meaning::Unset(unset) => {
                let span = self.values.get(unset).map_or(name.span, |(definition, _)| *definition);
                let hint = format!("Give it one, as in --set {unset}=3.");
                self.log.error(span, format!("the parameter `{unset}` has no value"), hint)
            }
            Meaning::Firings => self.lone_throughput(name.span),
            Meaning::Broken => None,
        }
    }

    fn tokens(&mut self, place: &Name) -> Option<Typed> {
        let index = self.place(place)?;
        let kind = self.system.map_or(Kind::Count, |system| system.variables[index].kind.clone());
        Some(Typed::new(Expression::Variable(index), kind))
    }

    fn call(&mut self, function: &Name, arguments: &[Term], span: Span) -> Option<Typed> {
        if function.text.eq_ignore_ascii_case("throughput") {
            return self.firing_rate(arguments, span);
        }
        built_in(function, arguments, span, self)
    }
}
