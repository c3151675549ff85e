//! A guarded system, compiled for one layout and one target.

use std::cmp::Reverse;

use super::action::Action;
use super::layout::Layout;
use super::mirror::{Mirror, Needs};
use super::test::{Bracket, Test};
use super::weight::Weight;
use crate::budget::{Cause, Refusal};
use crate::markov::transition_system::{Moves, Pace, TransitionSystem};
use crate::model::expression::Expression;
use crate::model::system::{Assignment, GuardedSystem, Target, Timing, Transition};
use crate::sorting::SharedSort;

pub(super) struct Compiled<'a> {
    /// The immediate transitions by falling priority.
    immediate: Vec<Level<'a>>,
    timed: Level<'a>,
    target: &'a Target,
    condition: Option<Test<'a>>,
    for_moves: Needs,
    for_pace: Needs,
    for_target: Needs,
    /// With free choices a state has one more word, which is 1 once the choice has gone to the weighted transitions.
    has_choices: bool,
    stepper: Stepper<'a>,
    seen: Vec<u64>,
}

/// The transitions of one priority.
#[derive(Default)]
struct Level<'a> {
    rules: Vec<Rule<'a>>,
    /// A part of each rule's guard, side by side, to rule most of them out without a branch.
    screens: Vec<Bracket>,
}

struct Rule<'a> {
    transition: &'a Transition,
    guard: Test<'a>,
    weight: Weight,
    action: Action<'a>,
    counted: bool,
}

/// What changes while transitions are tried.
struct Stepper<'a> {
    system: &'a GuardedSystem,
    layout: &'a Layout,
    mirror: Mirror<'a>,
    /// The rules of a level that are enabled, with their weights.
    enabled: Vec<(usize, f64)>,
    changes: Vec<(usize, f64)>,
    /// The variable whose field was too narrow.
    outgrown: Option<usize>,
}

impl<'a> Compiled<'a> {
    pub fn new(system: &'a GuardedSystem, target: &'a Target, layout: &'a Layout) -> Self {
        let (mut of_moves, mut of_pace, mut of_target) = (Vec::new(), Vec::new(), Vec::new());
        let mut order: Vec<(usize, &Transition)> = system.transitions.iter().enumerate().collect();
        order.retain(|(_, transition)| transition.guard != Expression::FALSE);
        order.shared_sort_by_key(|(_, transition)| Reverse(transition.timing.level()));
        let (mut immediate, mut timed) = (Vec::new(), Level::default());
        for peers in order.chunk_by(|(_, one), (_, other)| one.timing.level() == other.timing.level()) {
            let (is_timed, mut level) = (peers[0].1.timing == Timing::Timed, Level::default());
            for &(index, transition) in peers {
                let general = if is_timed { &mut of_moves } else { &mut of_pace };
                let (mut guard, weight) =
                    (Test::new(&transition.guard, layout, general), Weight::new(&transition.weight, layout));
                general.extend(matches!(weight, Weight::General).then_some(&transition.weight));
                let action = Action::new(&transition.assignments, system, layout, &mut of_moves);
                let counted = matches!(target, Target::Firings(fired) if fired.binary_search(&index).is_ok());
                level.screens.push(guard.brackets.pop().unwrap_or(Bracket::ALWAYS));
                level.rules.push(Rule { transition, guard, weight, action, counted });
            }
            if is_timed { timed = level } else { immediate.push(level) }
        }
        let condition = if let Target::Condition(condition) = target {
            Some(Test::new(condition, layout, &mut of_target))
        } else {
            None
        };
        if let Target::Number(reward) = target {
            of_target.push(reward);
        }
        of_moves.extend(&of_pace);
        let mirror = Mirror::new(system, layout);
        Self {
            immediate,
            timed,
            target,
            condition,
            for_moves: Needs::of(&of_moves, true, system),
            for_pace: Needs::of(&of_pace, false, system),
            for_target: Needs::of(&of_target, false, system),
            has_choices: order.iter().any(|(_, transition)| matches!(transition.timing, Timing::Free { .. })),
            stepper: Stepper { system, layout, mirror, enabled: Vec::new(), changes: Vec::new(), outgrown: None },
            seen: vec![0; layout.words],
        }
    }

    /// The variable that outgrew its field, and every bit that was set in an explored state.
    pub fn into_traces(self) -> (Option<usize>, Vec<u64>) {
        (self.stepper.outgrown, self.seen)
    }

    fn holds(&mut self, state: &[u64]) -> Result<bool, Refusal> {
        let Some(condition) = &self.condition else { return Ok(false) };
        self.stepper.mirror.reflect(state, &self.for_target)?;
        self.stepper.test(condition, state)
    }

    fn is_instant(&mut self, state: &[u64]) -> Result<bool, Refusal> {
        self.stepper.mirror.reflect(state, &self.for_pace)?;
        for level in &self.immediate {
            if self.stepper.find_enabled(level, state)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl TransitionSystem for Compiled<'_> {
    fn words(&self) -> usize {
        self.stepper.layout.words + usize::from(self.has_choices)
    }

    fn initial(&mut self, moves: &mut Moves) -> Result<(), Refusal> {
        let state = moves.push(&vec![0; self.words()], 1.0, false);
        let Stepper { system, layout, .. } = self.stepper;
        (0..layout.fields.len())
            .try_for_each(|variable| self.stepper.store(variable, system.variables[variable].initial, state))
    }

    /// A net's condition counts in vanishing markings too; AltaRica's observers only where time passes.
    fn is_failed(&mut self, state: &[u64]) -> Result<bool, Refusal> {
        Ok(self.holds(state)? && (self.stepper.system.net.is_some() || !self.is_instant(state)?))
    }

    fn reward(&mut self, state: &[u64]) -> Result<f64, Refusal> {
        let Target::Number(reward) = self.target else { return self.holds(state).map(f64::from) };
        self.stepper.mirror.reflect(state, &self.for_target)?;
        let values = &self.stepper.mirror.values;
        let hint = "Guard it, as in `if b > 0 then a / b else 0`.";
        let fault = || self.stepper.system.fault("the measured expression has no finite value", hint, None, values);
        Some(reward.evaluate(values)).filter(|value| value.is_finite()).ok_or_else(fault)
    }

    fn reward_range(&self) -> (f64, f64) {
        if let Target::Number(reward) = self.target { reward.range(&self.stepper.layout.ranges) } else { (0.0, 1.0) }
    }

    fn successors(&mut self, state: &[u64], moves: &mut Moves) -> Result<Pace, Refusal> {
        self.seen.iter_mut().zip(state).for_each(|(seen, word)| *seen |= word);
        self.stepper.mirror.reflect(state, &self.for_moves)?;
        for level in &self.immediate {
            if self.stepper.find_enabled(level, state)? {
                return match self.has_choices {
                    true => self.stepper.choose(level, state, moves),
                    false => self.stepper.fire_enabled(level, state, moves).map(|()| Pace::Instant),
                };
            }
        }
        self.stepper.find_enabled(&self.timed, state)?;
        self.stepper.fire_enabled(&self.timed, state, moves).map(|()| Pace::Timed)
    }

    fn is_timed(&mut self, state: &[u64], _: &mut Moves) -> Result<bool, Refusal> {
        self.is_instant(state).map(|is_instant| !is_instant)
    }

    fn describe(&mut self, state: &[u64]) -> String {
        self.stepper.system.describe(self.stepper.mirror.unpack(state))
    }
}

impl Stepper<'_> {
    #[inline]
    fn test(&mut self, test: &Test, state: &[u64]) -> Result<bool, Refusal> {
        test.holds(state, &self.mirror.values)
            .map_or_else(|| self.system.truth(f64::NAN, self.mirror.unpack(state)), Ok)
    }

    /// Lists the level's enabled rules, and tells whether there are any.
    #[inline]
    fn find_enabled(&mut self, level: &Level, state: &[u64]) -> Result<bool, Refusal> {
        self.enabled.clear();
        for (chunk, screens) in level.screens.chunks(64).enumerate() {
            let mut passed =
                screens.iter().rev().fold(0, |passed, screen| passed << 1 | u64::from(screen.holds(state)));
            while passed != 0 {
                let index = 64 * chunk + passed.trailing_zeros() as usize;
                passed &= passed - 1;
                let rule = &level.rules[index];
                if self.test(&rule.guard, state)? {
                    let weight = match rule.weight.value(state) {
                        Some(weight) => weight,
                        None => self.system.checked_weight(rule.transition, self.mirror.unpack(state))?,
                    };
                    self.enabled.extend((weight > 0.0).then_some((index, weight)));
                }
            }
        }
        Ok(!self.enabled.is_empty())
    }

    #[inline]
    fn fire_enabled(&mut self, level: &Level, state: &[u64], moves: &mut Moves) -> Result<(), Refusal> {
        for place in 0..self.enabled.len() {
            let (index, weight) = self.enabled[place];
            let Rule { transition, action, counted, .. } = &level.rules[index];
            let next = moves.push(state, weight, *counted);
            if !action.apply(state, &self.mirror.values, next) {
                // The general way finds out what went wrong.
                next.copy_from_slice(state);
                self.assign(transition, &transition.assignments, state, next)?;
            } else if !action.general.is_empty() {
                self.assign(transition, &action.general, state, next)?;
            }
        }
        Ok(())
    }

    /// The free transitions are one option each, and the weighted ones are one option together.
    fn choose(&mut self, level: &Level, state: &[u64], moves: &mut Moves) -> Result<Pace, Refusal> {
        let is_free = |&(index, _): &(usize, f64)| matches!(level.rules[index].transition.timing, Timing::Free { .. });
        let (marker, all) = (self.layout.words, self.enabled.len());
        let is_choice = state[marker] == 0 && self.enabled.iter().any(is_free);
        self.enabled.retain(|rule| is_free(rule) == is_choice);
        self.fire_enabled(level, state, moves)?;
        moves.targets.chunks_mut(state.len()).for_each(|next| next[marker] = 0);
        if is_choice && self.enabled.len() < all {
            moves.push(state, 1.0, false)[marker] = 1;
        }
        Ok(if is_choice { Pace::Choice } else { Pace::Instant })
    }

    fn assign(
        &mut self,
        transition: &Transition,
        assignments: &[Assignment],
        state: &[u64],
        next: &mut [u64],
    ) -> Result<(), Refusal> {
        self.system.changes(transition, assignments, self.mirror.unpack(state), &mut self.changes)?;
        (0..self.changes.len()).try_for_each(|index| self.store(self.changes[index].0, self.changes[index].1, next))
    }

    fn store(&mut self, variable: usize, value: f64, state: &mut [u64]) -> Result<(), Refusal> {
        let field = &self.layout.fields[variable];
        let Some(code) = field.encode(value) else {
            self.outgrown = Some(variable);
            // No engine falls back on this cause, so it reaches the caller, who widens the field.
            return Err(Refusal::new(Cause::Model, "a variable outgrew its bits", "Try again."));
        };
        field.store(code, state);
        Ok(())
    }
}
