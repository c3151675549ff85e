//! The text language for nets.
//!
//! ```text
//! param lambda = 1e-3;
//! place Up = 2, Down, Crew = 1, Shop;
//! timed fail: Up -> Down rate lambda servers infinite;
//! immediate start: Down + Crew -> Shop;
//! timed mend: Shop -> Up + Crew rate 0.1;
//! failure #Up == 0;
//! ```

use rustc_hash::FxHashMap;

use super::draft::{Arc, Draft, FAILURE, Firing, Measure, Parameter, Place, Transition};
use crate::diagnostic::{Diagnostic, near_miss};
use crate::model::net::{ArcKind, Point};
use crate::syntax::outline::TokenClass;
use crate::syntax::term::{Dialect, Name, Reader, Term};

type Read<T = ()> = Result<T, Diagnostic>;

const STATEMENTS: [&str; 6] = ["param", "place", "timed", "immediate", "measure", FAILURE];
const CLAUSES: [&str; 7] = ["rate", "servers", "weight", "priority", "unless", "when", "at"];

pub(super) fn read(text: &str) -> Draft {
    let mut parser = Parser { reader: Reader::new(text, Dialect::Net), draft: Draft::default() };
    while !parser.reader.at_end() {
        let start = parser.reader.scanner.offset();
        if let Err(fault) = parser.statement() {
            parser.draft.log.report(fault);
            parser.recover(start);
        }
    }
    let Parser { reader, mut draft } = parser;
    reader.scanner.faults.into_iter().for_each(|fault| draft.log.report(fault));
    draft.tokens = reader.scanner.tokens;
    check_names(&mut draft);
    draft
}

/// A place may be written without `#`, so it cannot share its name with a parameter.
fn check_names(draft: &mut Draft) {
    let mut seen: FxHashMap<String, &str> = FxHashMap::default();
    for name in draft.places.iter().map(|place| &place.name) {
        if let Some(other) = seen.insert(name.text.to_lowercase(), &name.text).filter(|other| *other != name.text) {
            let message = format!("`{}` and `{other}` differ only in case, and are two places", name.text);
            draft.log.warn(name.span, message, "If they are one, keep one spelling.");
        }
    }
    for name in draft.parameters.iter().map(|parameter| &parameter.name) {
        if seen.get(&name.text.to_lowercase()) == Some(&name.text.as_str()) {
            draft.log.duplicate(name, "A place has this name: rename one of them.");
        }
    }
}

struct Parser<'a> {
    reader: Reader<'a>,
    draft: Draft,
}

impl Parser<'_> {
    fn statement(&mut self) -> Read {
        let start = self.reader.scanner.next_span();
        if self.reader.eat(";") {
            self.draft.log.report(Diagnostic::warning("this `;` ends nothing", "Remove it.").at(start).with_fix(""));
            return Ok(());
        }
        let Some(keyword) = STATEMENTS.into_iter().find(|keyword| self.reader.at_word(keyword)) else {
            return Err(self.no_statement());
        };
        let word = self.reader.take_word(TokenClass::Keyword);
        match keyword {
            "param" => self.each(Self::parameter)?,
            "place" => self.each(Self::place)?,
            "timed" | "immediate" => self.transition(keyword == "timed")?,
            "measure" => {
                let name = self.reader.name("the measure's name", TokenClass::Definition)?;
                self.reader.expect("=")?;
                self.measure(name)?;
            }
            _ => self.value_sign().measure(Name::new(FAILURE, word.span))?,
        }
        self.reader.end_statement()
    }

    fn no_statement(&mut self) -> Diagnostic {
        let (word, fault) = (self.reader.peek_word(), self.reader.expected("a statement"));
        match near_miss(word, STATEMENTS).or(word.eq_ignore_ascii_case("parameter").then_some("param")) {
            Some(near) => Diagnostic { hint: format!("Did you mean `{near}`?"), ..fault }.with_fix(near),
            None => {
                let hint =
                    "Start it with param, place, timed, immediate, failure or measure. A title needs `//` before it.";
                Diagnostic { hint: hint.to_owned(), ..fault }
            }
        }
    }

    /// Skips to the end of a broken statement, or to a line that starts another.
    fn recover(&mut self, start: usize) {
        while !self.reader.at_end() && !self.reader.eat(";") {
            let offset = self.reader.scanner.offset();
            let is_statement = STATEMENTS.iter().any(|keyword| self.reader.at_word(keyword));
            if offset > start && is_statement && self.reader.scanner.starts_line(offset) {
                return;
            }
            self.reader.skip_token();
        }
    }

    fn each(&mut self, one: fn(&mut Self) -> Read) -> Read {
        one(self)?;
        while self.reader.eat(",") {
            one(self)?;
        }
        Ok(())
    }

    /// `rate 2` and `rate = 2` are the same.
    fn value_sign(&mut self) -> &mut Self {
        let _ = self.reader.eat("=") || self.reader.eat(":");
        self
    }

    fn value(&mut self) -> Read<Term> {
        self.value_sign().reader.term()
    }

    fn parameter(&mut self) -> Read {
        let name = self.reader.name("the parameter's name", TokenClass::Definition)?;
        let read = if self.reader.eat("=") { self.reader.term().map(Some) } else { Ok(None) };
        let value = read.clone().unwrap_or(Some(Term::number(1.0, name.span)));
        self.draft.parameters.push(Parameter { name, value, whole: false });
        read.map(drop)
    }

    fn place(&mut self) -> Read {
        let mut place = Place::new(self.reader.name("the place's name", TokenClass::Definition)?);
        let read = self.place_clauses(&mut place);
        self.draft.places.push(place);
        read
    }

    fn place_clauses(&mut self, place: &mut Place) -> Read {
        if self.reader.eat("=") {
            place.tokens = self.reader.term()?;
        }
        if self.reader.eat_word("capacity") {
            place.capacity = Some(self.value()?);
        }
        if self.reader.eat_word("at") {
            place.position = Some(self.position()?);
        }
        Ok(())
    }

    fn position(&mut self) -> Read<Point> {
        let mut coordinate = |before| {
            self.reader.expect(before)?;
            let sign = if self.reader.eat("-") { -1.0 } else { 1.0 };
            let number = self.reader.scanner.number().filter(|(value, _)| value.is_finite());
            number.map(|(value, _)| sign * value).ok_or_else(|| self.reader.expected("a coordinate"))
        };
        let point = (coordinate("(")?, coordinate(",")?);
        self.reader.expect(")").map(|()| point)
    }

    fn measure(&mut self, name: Name) -> Read {
        let term = self.reader.term()?;
        self.draft.measures.push(Measure { name, term, optional: false });
        Ok(())
    }

    fn transition(&mut self, timed: bool) -> Read {
        let name = self.reader.name("the transition's name", TokenClass::Definition)?;
        let one = Term::number(1.0, name.span);
        let firing = match timed {
            true => Firing::Timed { rate: one.clone(), servers: Some(one) },
            false => Firing::Immediate { weight: Some(one.clone()), priority: one },
        };
        let mut transition = Transition::new(name, firing);
        let read = self.transition_body(&mut transition);
        self.draft.transitions.push(transition);
        read
    }

    fn transition_body(&mut self, transition: &mut Transition) -> Read {
        self.reader.expect(":")?;
        self.arcs(ArcKind::Input, transition)?;
        if !self.reader.eat_arrow() {
            return Err(self.reader.expected("`+` and another place, or `->`"));
        }
        self.arcs(ArcKind::Output, transition)?;
        let mut given = Vec::new();
        while let Some(clause) = CLAUSES.into_iter().find(|clause| self.reader.at_word(clause)) {
            let word = self.reader.take_word(TokenClass::Attribute);
            if given.contains(&clause) {
                return Err(Diagnostic::error(format!("`{clause}` is given twice"), "Keep one.").at(word.span));
            }
            given.push(clause);
            self.clause(clause, &word, transition)?;
        }
        if let Some(near) = near_miss(self.reader.peek_word(), CLAUSES) {
            let fault = self.reader.expected("`;`");
            return Err(Diagnostic { hint: format!("Did you mean `{near}`?"), ..fault }.with_fix(near));
        }
        if matches!(transition.firing, Firing::Timed { .. }) && !given.contains(&"rate") {
            let message = format!("`{}` has no rate", transition.name.text);
            let hint = "Add one after its places, as in `A + B -> C rate 0.5;`.";
            return Err(Diagnostic::error(message, hint).at(transition.name.span));
        }
        Ok(())
    }

    fn clause(&mut self, clause: &str, word: &Name, transition: &mut Transition) -> Read {
        match (clause, &mut transition.firing) {
            ("unless", _) if self.at_arc() => self.arcs(ArcKind::Inhibitor, transition)?,
            ("unless", _) => return Err(self.reader.expected("a place (a condition goes after `when`)")),
            ("when", _) => transition.guard = Some(self.reader.term()?),
            ("at", _) => transition.position = Some(self.position()?),
            ("rate", Firing::Timed { rate, .. }) => *rate = self.value()?,
            ("servers", Firing::Timed { servers, .. }) => *servers = self.value_unless("infinite")?,
            ("weight", Firing::Immediate { weight, .. }) => *weight = self.value_unless("free")?,
            ("priority", Firing::Immediate { priority, .. }) => *priority = self.value()?,
            (_, firing) => {
                let kind = if matches!(firing, Firing::Timed { .. }) { "a timed" } else { "an immediate" };
                let hint = "Timed transitions take `rate` and `servers`; immediate ones, `weight` and `priority`.";
                return Err(Diagnostic::error(format!("{kind} transition has no `{clause}`"), hint).at(word.span));
            }
        }
        Ok(())
    }

    fn value_unless(&mut self, word: &str) -> Read<Option<Term>> {
        if self.value_sign().reader.eat_word(word) { Ok(None) } else { self.reader.term().map(Some) }
    }

    fn at_arc(&mut self) -> bool {
        self.reader.at_name() || self.reader.scanner.peek().is_some_and(|next| next.is_ascii_digit() || next == '(')
    }

    /// Places joined by `+`, each perhaps with a factor; or nothing.
    fn arcs(&mut self, kind: ArcKind, transition: &mut Transition) -> Read {
        let mut more = self.at_arc() || (self.reader.at("#") && kind != ArcKind::Inhibitor);
        while more {
            let first = self.reader.atom()?;
            let has_factor = self.reader.eat("*") || first.lone_name().is_none();
            let (place, multiplicity) = match first.lone_name().filter(|_| !has_factor) {
                Some(place) => (place.clone(), Term::number(1.0, place.span)),
                None => (self.reader.name("a place", TokenClass::Name)?, first),
            };
            transition.arcs.push(Arc { kind, place, multiplicity });
            more = self.reader.eat("+");
        }
        Ok(())
    }
}
