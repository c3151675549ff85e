//! The grammar of transitions and instructions.

use super::declarations::{Body, Instruction, Member, Transition};
use super::parser::Read;
use crate::syntax::term::{Form, Reader, Term};

pub(super) fn transition(reader: &mut Reader) -> Read<Transition> {
    let event = reader.path("an event")?;
    reader.expect(":")?;
    if !reader.at("!") && !reader.at("?") {
        let guard = reader.term()?;
        if !reader.eat_arrow() {
            return Err(reader.expected("`->` and the action"));
        }
        return Ok(Transition { event, body: Body::Guarded(guard, instruction(reader)?) });
    }
    let mut alternatives = vec![members(reader)?];
    while reader.eat("|") {
        alternatives.push(members(reader)?);
    }
    reader.end_statement()?;
    Ok(Transition { event, body: Body::Synchronised(alternatives) })
}

fn members(reader: &mut Reader) -> Read<Vec<Member>> {
    let mut members = Vec::new();
    while members.is_empty() || reader.eat("&") {
        let mandatory = reader.eat("!");
        if !mandatory && !reader.eat("?") {
            return Err(reader.expected("`!` or `?` and an event"));
        }
        members.push(Member { mandatory, event: reader.path("an event")? });
    }
    Ok(members)
}

pub(super) fn instruction(reader: &mut Reader) -> Read<Instruction> {
    reader.enter()?;
    let read = if reader.eat("{") {
        several(reader)
    } else if reader.at_word("if") {
        conditional(reader)
    } else if reader.eat_word("switch") {
        switch(reader)
    } else {
        simple(reader)
    };
    reader.leave();
    read
}

fn simple(reader: &mut Reader) -> Read<Instruction> {
    let instruction = if reader.eat_word("skip") {
        Instruction::Several(Vec::new())
    } else {
        let variable = reader.path("a variable to assign")?;
        if reader.eat(":=:") {
            Instruction::Connect(variable, reader.path("a flow variable")?)
        } else if reader.eat(":=") {
            Instruction::Assign(variable, reader.term()?)
        } else {
            let fault = reader.expected("`:=`");
            return Err(if reader.at("=") && !reader.at("==") { fault.with_fix(":=") } else { fault });
        }
    };
    reader.end_statement().map(|()| instruction)
}

fn several(reader: &mut Reader) -> Read<Instruction> {
    let mut instructions = Vec::new();
    while !reader.eat("}") {
        instructions.push(instruction(reader)?);
    }
    Ok(Instruction::Several(instructions))
}

/// A chain of `else if` is one level of nesting, however long.
fn conditional(reader: &mut Reader) -> Read<Instruction> {
    let mut cases = Vec::new();
    while reader.eat_word("if") {
        cases.push((reader.term_before("then")?, instruction(reader)?));
        if !reader.eat_word("else") {
            return Ok(Instruction::Cases(cases));
        }
    }
    cases.push(otherwise(reader)?);
    Ok(Instruction::Cases(cases))
}

fn switch(reader: &mut Reader) -> Read<Instruction> {
    let mut cases = Vec::new();
    reader.expect("{")?;
    while reader.eat_word("case") {
        cases.push((reader.term_before(":")?, instruction(reader)?));
    }
    if reader.eat_word("default") {
        reader.expect(":")?;
        cases.push(otherwise(reader)?);
    }
    reader.expect("}").map(|()| Instruction::Cases(cases))
}

fn otherwise(reader: &mut Reader) -> Read<(Term, Instruction)> {
    Ok((Term::new(Form::Truth(true), reader.scanner.next_span()), instruction(reader)?))
}
