//! What an editor needs to know of a text, even a broken one: its tokens, names and parameters.

use serde::{Deserialize, Serialize};

use crate::diagnostic::Span;

/// The languages that Treefall reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Language {
    /// Static and dynamic fault trees as text.
    #[default]
    Galileo,
    /// Fault trees in the Open-PSA model exchange format.
    OpenPsa,
    /// Treefall's text language for Petri nets.
    Net,
    /// A GreatSPN project.
    GreatSpn,
    /// PIPE's and Storm's PNML.
    Pnml,
    /// AltaRica 3.0.
    AltaRica,
}

impl Language {
    /// What people call it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Galileo => "Galileo",
            Self::OpenPsa => "Open-PSA",
            Self::Net => "net text",
            Self::GreatSpn => "GreatSPN",
            Self::Pnml => "PNML",
            Self::AltaRica => "AltaRica",
        }
    }
}

/// The parts of a text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outline {
    /// What the text is written in.
    pub language: Language,
    /// What to colour, in order and without overlap. Empty for the XML languages.
    pub tokens: Vec<Token>,
    /// Everything that the text defines.
    pub symbols: Vec<Symbol>,
    /// The numeric parameters that a request can set.
    pub parameters: Vec<Parameter>,
    /// The names of the nets in a project.
    pub pages: Vec<String>,
}

/// A piece of text with one colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Token {
    /// Where it is.
    pub span: Span,
    /// What it is.
    pub class: TokenClass,
}

/// The colours of the editor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TokenClass {
    /// A word of the language, such as `toplevel` or a gate's kind.
    Keyword,
    /// A name where it is defined.
    Definition,
    /// A name where it is used.
    Name,
    /// An attribute such as `lambda`, or a built-in function.
    Attribute,
    /// A number or another literal.
    Number,
    /// An operator or punctuation.
    Operator,
    /// A comment.
    Comment,
}

/// A name that the text defines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Symbol {
    /// The name, without quotes.
    pub name: String,
    /// A few words for a tooltip, such as "2-of-3 gate" or "place with 2 tokens".
    pub detail: String,
    /// The name in its definition, with its quotes.
    pub definition: Span,
    /// Every other mention, so that replacing them all and the definition renames it.
    pub references: Vec<Span>,
}

/// A number that a request can set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    /// The name that `--set` takes.
    pub name: String,
    /// The value in force; none if it has none yet.
    pub value: Option<f64>,
    /// Whether only whole numbers fit.
    pub integer: bool,
}
