//! Expands blocks and classes into scopes, each with its own variables, events and parameters.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarations::{Attribute, Block, Instruction, Item, Link, Path, Transition};
use super::library::Library;
use crate::diagnostic::Span;
use crate::limits;
use crate::model::system::Kind;
use crate::syntax::term::{Log, Name, Term, Typed, joined};

pub(super) struct Hierarchy<'a> {
    pub library: &'a Library<'a>,
    pub log: &'a mut Log,
    /// The first is the system.
    pub scopes: Vec<Scope<'a>>,
    pub variables: Vec<Variable<'a>>,
    pub events: Vec<Event<'a>>,
    pub definitions: Vec<Definition<'a>>,
    pub transitions: Vec<Scoped<&'a Transition>>,
    pub assertions: Vec<Scoped<&'a Instruction>>,
    pub hidden: Vec<Scoped<&'a Path>>,
    pub overrides: Vec<Override<'a>>,
    pub aliases: BTreeMap<String, String>,
    /// The names of the classes and blocks that were expanded.
    pub used: FxHashSet<Span>,
    /// `clones` and `embeds` wait for what they name; each with its depth.
    links: Vec<(Scoped<&'a Link>, usize)>,
    /// The bodies that are being expanded, from the outside in.
    open: Vec<Span>,
}

/// Something written in a scope, where its paths start.
pub(super) type Scoped<T> = (usize, T);

pub(super) struct Scope<'a> {
    /// The flat name with a final dot; empty for the system.
    pub prefix: String,
    pub owner: Option<usize>,
    pub members: FxHashMap<&'a str, (Span, Part)>,
    body: &'a Block,
    /// The overrides that it was made with, which its clones get too.
    made_with: Vec<Scoped<&'a [Attribute]>>,
}

/// What a name stands for, by its index in the hierarchy's list of that kind.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Scope(usize),
    Variable(usize),
    Event(usize),
    Definition(usize),
    /// Its declaration has an error.
    Broken,
}

pub(super) struct Variable<'a> {
    /// The flat name, at the declaration.
    pub name: Name,
    pub kind: Kind,
    pub is_flow: bool,
    pub initial: Option<Scoped<&'a Term>>,
    /// Its index in the flat system.
    pub number: usize,
}

pub(super) struct Event<'a> {
    pub name: Name,
    pub delay: Option<Scoped<&'a Term>>,
    pub expectation: Option<Scoped<&'a Term>>,
    pub hidden: Option<Scoped<&'a Term>>,
}

/// A parameter or an observer.
pub(super) struct Definition<'a> {
    pub name: Name,
    pub is_observer: bool,
    pub kind: Kind,
    pub term: Scoped<&'a Term>,
    pub value: Option<Typed>,
}

/// The attributes on an instance, a clone or `extends`.
pub(super) struct Override<'a> {
    pub target: usize,
    pub attributes: Scoped<&'a [Attribute]>,
    /// The least wins.
    pub depth: usize,
}

impl<'a> Hierarchy<'a> {
    pub fn new(library: &'a Library<'a>, top: &'a Block, log: &'a mut Log) -> Self {
        let system = Scope {
            prefix: String::new(),
            owner: None,
            members: FxHashMap::default(),
            body: top,
            made_with: Vec::new(),
        };
        let (variables, events, definitions, transitions, assertions, hidden) = Default::default();
        let (overrides, aliases, used, links, open) = Default::default();
        let scopes = vec![system];
        let mut hierarchy = Self {
            library,
            log,
            scopes,
            variables,
            events,
            definitions,
            transitions,
            assertions,
            hidden,
            overrides,
            aliases,
            used,
            links,
            open,
        };
        hierarchy.expand(0, top, top.name.span, 0);
        hierarchy.follow_links();
        hierarchy
    }

    /// Copies a body into a scope. `mention` is what asks for the copy.
    fn expand(&mut self, scope: usize, body: &'a Block, mention: Span, depth: usize) -> Option<()> {
        if self.open.contains(&body.name.span) {
            let hint = "A class cannot hold or extend itself, even through others.";
            return self.log.error(mention, format!("`{}` contains itself", body.name.text), hint);
        }
        if depth >= limits::NESTING {
            let message = format!("blocks and classes are nested more than {} deep", limits::NESTING);
            return self.log.error(mention, message, "Flatten the model, and look for a block that clones its owner.");
        }
        self.log.spend(1 + body.items.len(), mention)?;
        self.used.insert(body.name.span);
        self.open.push(body.name.span);
        body.items.iter().for_each(|item| self.add(scope, item, depth));
        self.open.pop().map(drop)
    }

    fn add(&mut self, scope: usize, item: &'a Item, depth: usize) {
        match item {
            Item::Block(block) => {
                self.log.define(&block.name, || "block".to_owned());
                self.instantiate(scope, &block.name, block, Vec::new(), depth);
            }
            Item::Typed { kind, names, attributes } => self.add_typed(scope, kind, names, attributes, depth),
            Item::Events { names, attributes } => {
                for name in names {
                    let Some(flat) = self.declare(scope, name, Part::Event(self.events.len())) else { continue };
                    self.log.define(name, || "event".to_owned());
                    self.events.push(Event { name: flat, delay: None, expectation: None, hidden: None });
                    self.set_own(Part::Event(self.events.len() - 1), (scope, attributes));
                }
            }
            Item::Definition { is_observer, kind, name, value } => {
                self.log
                    .define(name, || format!("{}, {}", if *is_observer { "observer" } else { "parameter" }, kind.text));
                let kind = self.library.kind(kind, self.log);
                let part = if kind.is_some() { Part::Definition(self.definitions.len()) } else { Part::Broken };
                if let (Some(name), Some(kind)) = (self.declare(scope, name, part), kind) {
                    self.definitions.push(Definition {
                        name,
                        is_observer: *is_observer,
                        kind,
                        term: (scope, value),
                        value: None,
                    });
                }
            }
            Item::Extends { class, attributes } => {
                if let Some(body) = self.library.class(class, self.log) {
                    self.overrides.push(Override { target: scope, attributes: (scope, attributes), depth });
                    self.expand(scope, body, class.span, depth + 1);
                }
            }
            Item::Link(link) => self.links.push(((scope, link), depth)),
            Item::Transition(transition) => self.transitions.push((scope, transition)),
            Item::Hide(paths) if self.log.spend(paths.len(), paths[0][0].span).is_some() => {
                self.hidden.extend(paths.iter().map(|path| (scope, path)));
            }
            Item::Hide(_) => {}
            Item::Assertion(instruction) => self.assertions.push((scope, instruction)),
        }
    }

    fn add_typed(&mut self, scope: usize, kind: &Name, names: &'a [Name], attributes: &'a [Attribute], depth: usize) {
        let is_class = self.library.classes.contains_key(kind.text.as_str());
        for name in names {
            self.log.define(name, || {
                format!("{} {}", if is_class { "instance of" } else { "variable of type" }, kind.text)
            });
            if is_class && let Some(class) = self.library.class(kind, self.log) {
                self.instantiate(scope, name, class, vec![(scope, attributes)], depth);
                continue;
            }
            let kind = self.library.kind(kind, self.log);
            let part = if kind.is_some() { Part::Variable(self.variables.len()) } else { Part::Broken };
            if let (Some(name), Some(kind)) = (self.declare(scope, name, part), kind) {
                self.variables.push(Variable { name, kind, is_flow: false, initial: None, number: 0 });
                self.set_own(part, (scope, attributes));
            }
        }
    }

    /// Enters a name in a scope, and gives its flat form.
    fn declare(&mut self, scope: usize, name: &'a Name, part: Part) -> Option<Name> {
        /// What one element counts for, beside its name, so that `limits::ELEMENTS` of them reach the limit.
        const TERMS_PER_ELEMENT: usize = limits::SYSTEM_TERMS / limits::ELEMENTS;
        let Scope { prefix, members, .. } = &mut self.scopes[scope];
        self.log.spend(TERMS_PER_ELEMENT + (prefix.len() + name.text.len()) / 32, name.span)?;
        if members.contains_key(name.text.as_str()) {
            self.log
                .duplicate(name, "Rename one. To change what a class brings, write `extends Class (name = value);`.");
            return None;
        }
        members.insert(&name.text, (name.span, part));
        Some(Name::new(format!("{prefix}{}", name.text), name.span))
    }

    fn instantiate(
        &mut self,
        owner: usize,
        name: &'a Name,
        body: &'a Block,
        made_with: Vec<Scoped<&'a [Attribute]>>,
        depth: usize,
    ) -> Option<()> {
        let target = self.scopes.len();
        let prefix = self.declare(owner, name, Part::Scope(target))?.text + ".";
        self.overrides.extend(made_with.iter().map(|&attributes| Override { target, attributes, depth }));
        let count = made_with.len();
        self.scopes.push(Scope { prefix, owner: Some(owner), members: FxHashMap::default(), body, made_with });
        self.log.spend(count, name.span)?;
        self.expand(target, body, name.span, depth + 1)
    }

    /// Names may be used before their declaration, so this goes round until nothing more can be followed.
    fn follow_links(&mut self) {
        let mut has_advanced = true;
        while std::mem::take(&mut has_advanced) {
            for ((scope, link), depth) in std::mem::take(&mut self.links) {
                if self.log.spend(1, link.name.span).is_none() {
                    return;
                }
                match self.search(scope, &link.original) {
                    Ok(original) => {
                        self.follow(scope, link, original, depth);
                        has_advanced = true;
                    }
                    Err(_) => self.links.push(((scope, link), depth)),
                }
            }
        }
        for ((scope, link), _) in std::mem::take(&mut self.links) {
            self.find(scope, &link.original);
            self.declare(scope, &link.name, Part::Broken);
        }
    }

    fn follow(&mut self, scope: usize, link: &'a Link, original: Part, depth: usize) -> Option<()> {
        let written = joined(&link.original);
        self.log.define(&link.name, || {
            format!("{} {}", if link.copies { "clone of" } else { "another name for" }, written.text)
        });
        match original {
            Part::Scope(original) if link.copies => {
                let Scope { body, made_with, .. } = &self.scopes[original];
                let made_with = made_with.iter().copied().chain([(scope, link.attributes.as_slice())]).collect();
                self.instantiate(scope, &link.name, body, made_with, depth)
            }
            _ if link.copies => {
                self.declare(scope, &link.name, Part::Broken);
                self.log.error(
                    written.span,
                    format!("`{}` is no block", written.text),
                    "Only blocks and instances can be cloned.",
                )
            }
            _ => {
                let alias = self.declare(scope, &link.name, original)?.text;
                self.aliases.insert(alias, self.flat_name(original).to_owned()).map(drop)
            }
        }
    }
}
