//! From an event's attributes to its law. An attribute that would change the result is never dropped.

use super::expression::Name;
use super::keywords::KEYWORDS;
use crate::diagnostic::{Diagnostic, Span, near_miss};
use crate::model::declared::{ElementKind, Formula, Function, Group, GroupModel, Lifetime, Operation};

pub(super) struct Attribute {
    /// In lower case.
    pub name: Name,
    /// One, but for the factors of a common-cause group.
    pub values: Vec<Formula>,
}

/// Attributes of other tools that are accepted only with the value at which they do nothing.
const IDLE: [(&str, f64, &str); 3] = [
    ("res", 0.0, "For failures that are restored at once, lower `lambda` by that share."),
    ("cov", 1.0, "Model uncovered failures as an event of their own under an `or`."),
    ("repl", 1.0, "Write each copy as an event of its own."),
];

/// The attributes of a periodic test beyond the short forms, in Open-PSA's order, with their defaults.
pub(super) const TEST_DETAILS: [(&str, f64); 5] =
    [("testfail", 0.0), ("duration", 0.0), ("available", 1.0), ("coverage", 1.0), ("restart", 0.0)];

/// Fails for an attribute that is unknown, or known from another tool and not supported.
pub(super) fn check_name(name: &Name) -> Result<(), Diagnostic> {
    let text = name.text.as_str();
    let known = || KEYWORDS.iter().filter_map(|(word, _)| word.strip_suffix('='));
    if text == "rate" || known().chain(IDLE.map(|(word, ..)| word)).any(|word| word == text) {
        return Ok(());
    }
    let unsupported = |hint| Diagnostic::error(format!("`{text}=` is not supported"), hint);
    let unknown = |hint: String| Diagnostic::error(format!("there is no attribute `{text}`"), hint);
    let fault = match (text, near_miss(text, known())) {
        ("interval" | "maintain", _) => {
            unsupported("It belongs to inspections. For a periodic test, write `test=INTERVAL`.")
        }
        ("prio", _) => unsupported("It belongs to repair units; here each event has its own crew."),
        ("ph" | "aph" | "failurestates", _) => {
            unsupported("Of the phase-type laws only Erlang is: write `lambda=… phases=…`.")
        }
        ("λ", _) => unknown("Write `lambda`.".to_owned()).with_fix("lambda"),
        ("mu" | "μ", _) => unknown("The repair rate is `repair`.".to_owned()).with_fix("repair"),
        (_, Some(near)) => unknown(format!("Did you mean `{near}`?")).with_fix(near),
        (_, None) => unknown("The usual ones are lambda, prob, repair, phases and dorm.".to_owned()),
    };
    Err(fault.at(name.span))
}

/// The element that these attributes define.
pub(super) fn event(owner: &Name, attributes: Vec<Attribute>) -> Result<ElementKind, Diagnostic> {
    let mut given = Given::new(owner, attributes)?;
    if let Some(state) = given.take("house") {
        given.finish("house")?;
        return match state.head() {
            Operation::Number(number @ (0.0 | 1.0)) => Ok(ElementKind::House(number == 1.0)),
            _ => Err(Diagnostic::error("a house event is true or false", "Write `house=true` or `house=false`.")
                .at(state.span())),
        };
    }
    let dormancy = given.take("dorm");
    Ok(ElementKind::Event { law: given.law()?, dormancy })
}

/// The group that these attributes define, still without members.
pub(super) fn group(owner: &Name, attributes: Vec<Attribute>) -> Result<Group, Diagnostic> {
    let mut given = Given::new(owner, attributes)?;
    let named = GroupModel::NAMES.iter().find_map(|&(model, word, _)| Some((model, given.take_all(word)?)));
    let Some((model, factors)) = named else {
        let hint = "After `ccf`, write `beta=0.1`, `mgl=(0.1, 0.3)`, `alpha=(…)` or `phi=(…)`, then the law, then the members.";
        return Err(
            Diagnostic::error(format!("the group `{}` has no common-cause model", owner.text), hint).at(owner.span)
        );
    };
    let divides_rate = !given.has("prob");
    Ok(Group {
        name: owner.text.clone(),
        span: owner.span,
        model,
        members: Vec::new(),
        law: given.law()?,
        divides_rate,
        factors,
    })
}

/// The attributes that are not used yet.
struct Given<'a> {
    owner: &'a Name,
    attributes: Vec<Attribute>,
}

impl<'a> Given<'a> {
    fn new(owner: &'a Name, attributes: Vec<Attribute>) -> Result<Self, Diagnostic> {
        for (place, Attribute { name, .. }) in attributes.iter().enumerate() {
            if attributes[..place].iter().any(|earlier| earlier.name.text == name.text) {
                let message = format!("`{}` has `{}=` twice", owner.text, name.text);
                return Err(Diagnostic::error(message, "Keep one of them.").at(name.span));
            }
        }
        let mut given = Self { owner, attributes };
        for (word, idle, hint) in IDLE {
            if let Some(value) = given.take(word).filter(|value| value.head() != Operation::Number(idle)) {
                return Err(
                    Diagnostic::error(format!("`{word}=` other than {idle} is not supported"), hint).at(value.span())
                );
            }
        }
        Ok(given)
    }

    fn has(&self, word: &str) -> bool {
        self.attributes.iter().any(|attribute| attribute.name.text == word)
    }

    fn take_all(&mut self, word: &str) -> Option<Vec<Formula>> {
        let place = self.attributes.iter().position(|attribute| attribute.name.text == word)?;
        Some(self.attributes.remove(place).values)
    }

    fn take(&mut self, word: &str) -> Option<Formula> {
        self.take_all(word)?.pop()
    }

    fn or(&mut self, word: &str, default: f64) -> Formula {
        self.take(word).unwrap_or_else(|| Formula::number(default, self.owner.span))
    }

    fn need(&mut self, word: &str, because: &str) -> Result<Formula, Diagnostic> {
        self.take(word).ok_or_else(|| {
            let message = format!("`{}` has `{because}=` but no `{word}=`", self.owner.text);
            Diagnostic::error(message, format!("Add `{word}=…`.")).at(self.owner.span)
        })
    }

    /// Takes an attribute that is written with the value at which it does nothing.
    fn drop_if(&mut self, word: &str, idle: f64) {
        self.attributes
            .retain(|attribute| attribute.name.text != word || attribute.values[0].head() != Operation::Number(idle));
    }

    fn law(mut self) -> Result<Formula, Diagnostic> {
        self.drop_if("phases", 1.0);
        self.drop_if("repair", 0.0);
        let chosen = ["prob", "test", "demand", "lambda", "shape", "stddev", "mean", "scale"]
            .into_iter()
            .find(|word| self.has(word));
        let (lifetime, mut arguments) = match chosen {
            Some("prob") => {
                let probability = self.or("prob", 0.0);
                return self.finish("prob").map(|()| probability);
            }
            Some("test") => (Lifetime::PeriodicTest, self.periodic_test()?),
            Some("lambda") if self.has("phases") => {
                (Lifetime::Erlang, vec![self.or("lambda", 0.0), self.or("phases", 1.0), self.or("repair", 0.0)])
            }
            Some("lambda") if !self.has("repair") => (Lifetime::Exponential, vec![self.or("lambda", 0.0)]),
            Some("lambda" | "demand") => {
                (Lifetime::Glm, vec![self.or("demand", 0.0), self.or("lambda", 0.0), self.or("repair", 0.0)])
            }
            Some("shape" | "scale") => {
                let scale = self.take("rate").map_or_else(|| self.need("scale", "shape"), Ok)?;
                (Lifetime::Weibull, vec![scale, self.need("shape", "scale")?, self.or("delay", 0.0)])
            }
            Some(_) => (Lifetime::LogNormal, vec![self.need("mean", "stddev")?, self.need("stddev", "mean")?]),
            None => {
                let hint = "Give it `lambda=RATE` or `prob=PROBABILITY`. In Galileo, `rate=` is a Weibull scale and needs `shape=`.";
                return Err(
                    Diagnostic::error(format!("`{}` has no failure law", self.owner.text), hint).at(self.owner.span)
                );
            }
        };
        self.finish(chosen.unwrap_or_default())?;
        let span: Span = self.owner.span;
        arguments.push(Formula::leaf(Operation::Time, span));
        Ok(Formula::call(Function::Lifetime(lifetime), arguments, span))
    }

    /// The arguments of the shortest form of Open-PSA's periodic test that says it all.
    fn periodic_test(&mut self) -> Result<Vec<Formula>, Diagnostic> {
        let rate = self.need("lambda", "test")?;
        let interval = self.or("test", 0.0);
        let first = self.take("first").unwrap_or_else(|| interval.clone());
        let detail = TEST_DETAILS.iter().map(|(word, _)| *word).chain(["testlambda"]).find(|word| self.has(word));
        let Some(detail) = detail else {
            return Ok([Some(rate), self.take("repair"), Some(interval), Some(first)].into_iter().flatten().collect());
        };
        let rate_in_test = self.take("testlambda").unwrap_or_else(|| rate.clone());
        let mut arguments = vec![rate, rate_in_test, self.need("repair", detail)?, interval, first];
        arguments.extend(TEST_DETAILS.map(|(word, default)| self.or(word, default)));
        Ok(arguments)
    }

    /// Fails if an attribute is left that the law named by `chosen` has no use for.
    fn finish(&self, chosen: &str) -> Result<(), Diagnostic> {
        let Some(Attribute { name, .. }) = self.attributes.first() else { return Ok(()) };
        let hint = match (chosen, name.text.as_str()) {
            ("prob", "lambda" | "repair") => {
                "Tools differ on what the pair means. For a failure at time 0 beside a rate, write `demand=` for `prob=`."
            }
            (_, "beta" | "mgl" | "alpha" | "phi") => {
                "A group has one model, after `ccf`: `Pumps ccf beta=0.1 lambda=1e-3 P1 P2;`."
            }
            _ => "Remove one of them.",
        };
        Err(Diagnostic::error(format!("`{}=` does not go with `{chosen}=`", name.text), hint).at(name.span))
    }
}
