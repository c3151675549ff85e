//! An AltaRica text as it is written.

use crate::syntax::term::{Name, Term};

/// Names joined by dots; never empty.
pub(super) type Path = Vec<Name>;

#[derive(Default)]
pub(super) struct Declarations {
    pub domains: Vec<Domain>,
    pub classes: Vec<Block>,
    pub blocks: Vec<Block>,
    pub operators: Vec<Operator>,
}

pub(super) struct Domain {
    pub name: Name,
    pub symbols: Vec<Name>,
}

pub(super) struct Operator {
    pub result: Name,
    pub name: Name,
    /// Each a type and a name.
    pub arguments: Vec<(Name, Name)>,
    pub body: Term,
}

/// A block, or the body of a class.
pub(super) struct Block {
    pub name: Name,
    pub items: Vec<Item>,
}

pub(super) enum Item {
    Block(Block),
    /// Variables, or instances if the type is a class.
    Typed {
        kind: Name,
        names: Vec<Name>,
        attributes: Vec<Attribute>,
    },
    Events {
        names: Vec<Name>,
        attributes: Vec<Attribute>,
    },
    /// A parameter or an observer.
    Definition {
        is_observer: bool,
        kind: Name,
        name: Name,
        value: Term,
    },
    Extends {
        class: Name,
        attributes: Vec<Attribute>,
    },
    Link(Link),
    Transition(Transition),
    Hide(Vec<Path>),
    Assertion(Instruction),
}

/// `clones` or `embeds`.
pub(super) struct Link {
    pub copies: bool,
    pub original: Path,
    pub name: Name,
    pub attributes: Vec<Attribute>,
}

pub(super) struct Attribute {
    pub path: Path,
    pub value: Term,
}

pub(super) struct Transition {
    pub event: Path,
    pub body: Body,
}

pub(super) enum Body {
    Guarded(Term, Instruction),
    /// Alternatives, each a list of members.
    Synchronised(Vec<Vec<Member>>),
}

pub(super) struct Member {
    /// `!` rather than `?`.
    pub mandatory: bool,
    pub event: Path,
}

pub(super) enum Instruction {
    Assign(Path, Term),
    /// `:=:`
    Connect(Path, Path),
    Several(Vec<Instruction>),
    /// An `if` or a `switch`: the first true case applies, and a default is a case that is always true.
    Cases(Vec<(Term, Instruction)>),
}
