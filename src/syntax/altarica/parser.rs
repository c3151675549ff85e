//! The grammar of declarations. After an error it goes on with the next statement.

use super::behaviour;
use super::declarations::{Attribute, Block, Declarations, Domain, Item, Link, Operator};
use crate::diagnostic::{Diagnostic, near_miss};
use crate::syntax::outline::{Token, TokenClass};
use crate::syntax::term::{Dialect, Log, Name, Reader};

pub(super) type Read<T> = Result<T, Diagnostic>;

const TOP_WORDS: [&str; 4] = ["domain", "class", "block", "operator"];
const ITEM_WORDS: [&str; 11] = [
    "block",
    "event",
    "parameter",
    "observer",
    "extends",
    "clones",
    "embeds",
    "transition",
    "assertion",
    "hide",
    "end",
];

pub(super) fn parse(text: &str, log: &mut Log) -> (Declarations, Vec<Token>) {
    let mut parser = Parser { reader: Reader::new(text, Dialect::AltaRica), log };
    let mut declarations = Declarations::default();
    while !parser.reader.at_end() {
        let start = parser.reader.scanner.offset();
        if let Err(fault) = parser.declaration(&mut declarations) {
            parser.log.report(fault);
            while !parser.reader.at_end() && (parser.reader.scanner.offset() == start || !parser.at_any(&TOP_WORDS)) {
                parser.reader.skip_token();
            }
        }
    }
    let Parser { reader, log } = parser;
    reader.scanner.faults.into_iter().for_each(|fault| log.report(fault));
    (declarations, reader.scanner.tokens)
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Declarations,
    Transitions,
    Assertions,
}

struct Parser<'a> {
    reader: Reader<'a>,
    log: &'a mut Log,
}

impl Parser<'_> {
    fn at_any(&mut self, words: &[&str]) -> bool {
        words.contains(&self.reader.peek_word())
    }

    fn definition(&mut self, what: &str) -> Read<Name> {
        self.reader.name(what, TokenClass::Definition)
    }

    fn declaration(&mut self, declarations: &mut Declarations) -> Read<()> {
        if self.reader.eat_word("domain") {
            let name = self.definition("the domain's name")?;
            self.reader.expect("{")?;
            let symbols = self.reader.list(|reader| reader.name("a symbol", TokenClass::Definition))?;
            declarations.domains.push(Domain { name, symbols });
            self.reader.expect("}")?;
        } else if self.reader.eat_word("class") {
            declarations.classes.push(self.block()?);
        } else if self.reader.eat_word("block") {
            declarations.blocks.push(self.block()?);
        } else if self.reader.eat_word("operator") {
            declarations.operators.push(self.operator()?);
        } else if !self.stray_semicolon() {
            return Err(self.no_declaration());
        }
        Ok(())
    }

    fn stray_semicolon(&mut self) -> bool {
        let span = self.reader.scanner.next_span();
        let found = self.reader.eat(";");
        if found {
            self.log.report(Diagnostic::warning("this `;` ends nothing", "Remove it.").at(span).with_fix(""));
        }
        found
    }

    fn no_declaration(&mut self) -> Diagnostic {
        let (word, fault) = (self.reader.peek_word(), self.reader.expected("`domain`, `class`, `block` or `operator`"));
        let (message, hint) = match word {
            "node" => (
                "`node … edon` is an older AltaRica".to_owned(),
                "Rewrite it in AltaRica 3.0, with classes and blocks.",
            ),
            "include" => ("a model cannot `include` files".to_owned(), "Paste that file's text here."),
            "record" | "function" | "package" => (format!("`{word}` is not supported"), "Use classes and operators."),
            _ => match near_miss(word, TOP_WORDS) {
                Some(near) => return Diagnostic { hint: format!("Did you mean `{near}`?"), ..fault }.with_fix(near),
                None => (fault.message.clone(), "Look for an `end` too many. A title needs `//` before it."),
            },
        };
        Diagnostic { message, hint: hint.to_owned(), ..fault }
    }

    fn operator(&mut self) -> Read<Operator> {
        let (result, name) = (kind(&mut self.reader)?, self.definition("the operator's name")?);
        self.reader.expect("(")?;
        let argument =
            |reader: &mut Reader| Ok((kind(reader)?, reader.name("the argument's name", TokenClass::Definition)?));
        let arguments = if self.reader.at(")") { Vec::new() } else { self.reader.list(argument)? };
        self.reader.expect(")")?;
        Ok(Operator { result, name, arguments, body: self.reader.term_before("end")? })
    }

    fn block(&mut self) -> Read<Block> {
        let mut block = Block { name: self.definition("a name")?, items: Vec::new() };
        self.reader.enter()?;
        let mut section = Section::Declarations;
        while !self.reader.eat_word("end") {
            if self.reader.at_end() || self.at_any(&["class", "domain", "operator"]) {
                self.log.error::<()>(
                    block.name.span,
                    format!("`{}` has no `end`", block.name.text),
                    "Close it with `end`.",
                );
                break;
            }
            let start = self.reader.scanner.offset();
            if self.reader.eat_word("transition") {
                section = Section::Transitions;
            } else if self.reader.eat_word("assertion") {
                section = Section::Assertions;
            } else if !self.stray_semicolon() {
                match self.item(section) {
                    Ok(item) => block.items.push(item),
                    Err(fault) => self.recover(fault, start),
                }
            }
        }
        self.reader.leave();
        Ok(block)
    }

    /// Skips to the end of a broken statement, with any braces that it opened.
    fn recover(&mut self, fault: Diagnostic, start: usize) {
        self.log.report(fault);
        let read = self.reader.scanner.tokens.iter().rev().take_while(|token| token.span.start >= start);
        let depth = |text| i64::from(text == "{") - i64::from(text == "}");
        let mut open: i64 = read.map(|token| depth(self.reader.scanner.slice(token.span))).sum();
        while !self.reader.at_end() {
            let has_moved = self.reader.scanner.offset() > start;
            if has_moved && (self.at_any(&ITEM_WORDS) || self.at_any(&TOP_WORDS)) {
                return;
            }
            let next = self.reader.scanner.peek();
            open += i64::from(next == Some('{')) - i64::from(next == Some('}'));
            self.reader.skip_token();
            if open <= 0 && matches!(next, Some(';' | '}')) && !self.reader.at_word("else") {
                return;
            }
        }
    }

    fn item(&mut self, section: Section) -> Read<Item> {
        if !self.at_any(&ITEM_WORDS) {
            return self.unmarked_item(section);
        }
        let item = match self.reader.take_word(TokenClass::Keyword).text.as_str() {
            "block" => return self.block().map(Item::Block),
            "event" => Item::Events { names: self.names()?, attributes: self.attributes()? },
            "extends" => {
                Item::Extends { class: self.reader.name("a class", TokenClass::Name)?, attributes: self.attributes()? }
            }
            "hide" => Item::Hide(self.reader.list(|reader| reader.path("an event"))?),
            word @ ("parameter" | "observer") => {
                let (kind, name) = (kind(&mut self.reader)?, self.definition("a name after the type")?);
                self.reader.expect("=")?;
                Item::Definition { is_observer: word == "observer", kind, name, value: self.reader.term()? }
            }
            word => {
                let (copies, original) = (word == "clones", self.reader.path("a block")?);
                self.reader.expect("as")?;
                let name = self.definition("the new name")?;
                Item::Link(Link {
                    copies,
                    original,
                    name,
                    attributes: if copies { self.attributes()? } else { Vec::new() },
                })
            }
        };
        self.reader.end_statement().map(|()| item)
    }

    /// A transition, an instruction or a declaration that starts with its type, told by what follows the first path.
    fn unmarked_item(&mut self, section: Section) -> Read<Item> {
        let (mark, first, word) =
            (self.reader.scanner.mark(), self.reader.scanner.next_span(), self.reader.peek_word());
        let is_compound = self.at_any(&["if", "switch", "skip"]) || self.reader.at("{");
        if !is_compound {
            self.reader.path("a declaration")?;
        }
        let (is_instruction, is_transition) = (is_compound || self.reader.at(":="), self.reader.at(":"));
        let is_declaration = self.reader.at_name();
        self.reader.scanner.rewind(mark);
        let misplaced = |message: &str, hint: &str| Err(Diagnostic::error(message, hint).at(first));
        match section {
            Section::Transitions if is_instruction => misplaced(
                "this instruction belongs to no transition",
                "Put the parts of one action in braces, or write `assertion` first.",
            ),
            Section::Declarations if is_instruction => {
                misplaced("this instruction is in no section", "Write `assertion` before it.")
            }
            Section::Assertions if is_instruction || !(is_transition || is_declaration) => {
                behaviour::instruction(&mut self.reader).map(Item::Assertion)
            }
            Section::Transitions if !is_declaration => behaviour::transition(&mut self.reader).map(Item::Transition),
            _ if is_transition => misplaced("this transition is in no section", "Write `transition` before it."),
            _ => self.typed().map_err(|fault| match near_miss(word, ITEM_WORDS) {
                Some(near) => {
                    Diagnostic::error(format!("`{word}` is no word of AltaRica"), format!("Did you mean `{near}`?"))
                        .at(first.start..first.start + word.len())
                        .with_fix(near)
                }
                None => fault,
            }),
        }
    }

    fn typed(&mut self) -> Read<Item> {
        let item = Item::Typed { kind: kind(&mut self.reader)?, names: self.names()?, attributes: self.attributes()? };
        self.reader.end_statement().map(|()| item)
    }

    fn names(&mut self) -> Read<Vec<Name>> {
        self.reader.list(|reader| reader.name("a name", TokenClass::Definition))
    }

    fn attributes(&mut self) -> Read<Vec<Attribute>> {
        if !self.reader.eat("(") {
            return Ok(Vec::new());
        }
        let attributes = self.reader.list(|reader| {
            let path = reader.path("an attribute")?;
            reader.recolour_name(TokenClass::Attribute);
            reader.expect("=")?;
            Ok(Attribute { path, value: reader.term()? })
        })?;
        self.reader.expect(")").map(|()| attributes)
    }
}

fn kind(reader: &mut Reader) -> Read<Name> {
    let is_built_in = matches!(reader.peek_word(), "Boolean" | "Integer" | "Real" | "Symbol");
    reader.name("a type", if is_built_in { TokenClass::Keyword } else { TokenClass::Name })
}
