//! Random nets against a plain enumeration, and through each conversion.

use std::collections::BTreeMap;

use treefall::workbench::{Language, convert};
use treefall::{Measure, Request};

use crate::languages::{Dice, figure, states};
use crate::support::assert_close;

const PLACES: usize = 4;
const TIME: f64 = 0.5;

type Marking = [usize; PLACES];

struct Net {
    initial: Marking,
    capacities: Marking,
    transitions: Vec<Transition>,
}

struct Transition {
    takes: Marking,
    gives: Marking,
    /// A place and its threshold.
    inhibitor: Option<(usize, usize)>,
    /// Two places, of which the first may hold at most one token more.
    guard: Option<(usize, usize)>,
    /// 0 if it is timed.
    priority: usize,
    rate: f64,
    servers: Option<usize>,
}

impl Net {
    fn random(dice: &mut Dice) -> Self {
        let capacities: Marking = std::array::from_fn(|_| 1 + dice.below(5));
        let initial = capacities.map(|capacity| dice.below(capacity + 1));
        Self { initial, capacities, transitions: (0..8).map(|_| Transition::random(dice)).collect() }
    }

    fn text(&self) -> String {
        let place = |at: usize| format!("place \"p {at}\" = {} capacity {};\n", self.initial[at], self.capacities[at]);
        let transitions = self.transitions.iter().enumerate().map(|(index, transition)| transition.text(index));
        let measure = "measure score = (if #\"p 0\" > 1 and not #\"p 1\" == 0 then 2.5 else 1) / 2 + #\"p 2\" - (#\"p 3\" - 9);\n";
        (0..PLACES).map(place).chain(transitions).collect::<String>() + "param one = 1;\n" + measure
    }

    /// The moves of the highest enabled priority, and whether they take no time.
    fn moves(&self, marking: Marking) -> (Vec<(Marking, f64)>, bool) {
        let fired = |each: &Transition| Some((each.priority, each.fire(marking, self.capacities)?));
        let enabled: Vec<_> = self.transitions.iter().filter_map(fired).collect();
        let highest = enabled.iter().map(|(priority, _)| *priority).max().unwrap_or(0);
        (enabled.into_iter().filter(|(priority, _)| *priority == highest).map(|(_, step)| step).collect(), highest > 0)
    }

    fn settle(&self, marking: Marking, mass: f64, into: &mut BTreeMap<Marking, f64>) {
        match self.moves(marking) {
            (moves, true) => {
                let total: f64 = moves.iter().map(|(_, weight)| weight).sum();
                moves.into_iter().for_each(|(next, weight)| self.settle(next, mass * weight / total, into));
            }
            _ => *into.entry(marking).or_default() += mass,
        }
    }

    /// The number of tangible markings, and the mean score by uniformization.
    fn solve(&self) -> (usize, f64) {
        const CLOCK: f64 = 130.0;
        let score = |m: &Marking| if m[0] > 1 && m[1] != 0 { 1.25 } else { 0.5 } + m[2] as f64 - (m[3] as f64 - 9.0);
        let (mut now, mut chance, mut mean) = (BTreeMap::new(), (-CLOCK * TIME).exp(), 0.0);
        self.settle(self.initial, 1.0, &mut now);
        for ticks in 1..140 {
            mean += chance * now.iter().map(|(marking, mass)| mass * score(marking)).sum::<f64>();
            chance *= CLOCK * TIME / f64::from(ticks);
            for (marking, mass) in now.clone() {
                for (next, rate) in self.moves(marking).0 {
                    self.settle(next, mass * rate / CLOCK, &mut now);
                    *now.entry(marking).or_default() -= mass * rate / CLOCK;
                }
            }
        }
        (now.len(), mean)
    }
}

impl Transition {
    /// An immediate one moves tokens only to later places, so that no instant is endless.
    fn random(dice: &mut Dice) -> Self {
        let (priority, first) = (dice.below(9).saturating_sub(6), dice.below(PLACES));
        let mut takes: Marking = std::array::from_fn(|_| usize::from(dice.below(6) == 0));
        takes[first] = 1 + dice.below(3) / 2;
        let gives =
            std::array::from_fn(|at| if priority > 0 && at <= first { 0 } else { dice.below(5).saturating_sub(2) });
        let inhibitor = (dice.below(4) == 0).then(|| (dice.below(PLACES), 1 + dice.below(3)));
        let guard = (dice.below(4) == 0).then(|| (dice.below(PLACES), dice.below(PLACES)));
        Self {
            takes,
            gives,
            inhibitor,
            guard,
            priority,
            rate: dice.rate(),
            servers: [None, Some(1), Some(2)][dice.below(3)],
        }
    }

    fn text(&self, index: usize) -> String {
        let side = |counts: Marking| {
            let arcs = (0..PLACES).filter(|&at| counts[at] > 0).map(|at| format!("{} \"p {at}\"", counts[at]));
            arcs.collect::<Vec<_>>().join(" + ")
        };
        let servers = self.servers.map_or("infinite".to_owned(), |servers| servers.to_string());
        let (keyword, firing) = match self.priority {
            0 => ("timed", format!("rate {}{} servers {servers}", self.rate, [" * one", ""][index % 2])),
            priority => ("immediate", format!("weight {} priority {}", self.rate, priority - 1)),
        };
        let unless = self.inhibitor.map_or(String::new(), |(at, count)| format!("unless {count} * \"p {at}\""));
        let when = self.guard.map_or(String::new(), |(one, other)| format!("when #(p {one}) - 1 <= #(p {other})"));
        format!("{keyword} t{index}: {} -> {} {firing} {unless} {when};\n", side(self.takes), side(self.gives))
    }

    fn fire(&self, marking: Marking, capacities: Marking) -> Option<(Marking, f64)> {
        let degree =
            (0..PLACES).filter_map(|at| marking[at].checked_div(self.takes[at])).min().filter(|&degree| degree > 0)?;
        let next: Marking = std::array::from_fn(|at| marking[at] - self.takes[at] + self.gives[at]);
        let is_enabled = (0..PLACES).all(|at| next[at] <= capacities[at])
            && self.inhibitor.is_none_or(|(at, count)| marking[at] < count)
            && self.guard.is_none_or(|(one, other)| marking[one] <= marking[other] + 1);
        let busy = if self.priority > 0 { 1 } else { degree.min(self.servers.unwrap_or(degree)) };
        is_enabled.then_some((next, self.rate * busy as f64))
    }
}

#[test]
fn a_random_net_matches_a_plain_enumeration() {
    let mut total = 0;
    for seed in 0..150 {
        let net = Net::random(&mut Dice::new(seed));
        let (text, (count, mean)) = (net.text(), net.solve());
        assert_eq!(states(&text), count as f64, "{text}");
        assert_close(figure(&text, "score", Measure::Mean, Some(TIME)), mean, 2e-6);
        total += count;
    }
    assert!(total > 1500, "the nets are too trivial: {total} states in all");
}

#[test]
fn printing_and_reading_again_keeps_a_net() {
    let through_greatspn = |text: &str| {
        let project = convert(text, Language::GreatSpn, &Request::default()).unwrap();
        assert_eq!(project.losses, []);
        let back = convert(&project.text, Language::Net, &Request::default()).unwrap();
        assert_eq!(back.losses, []);
        (project.text, back.text)
    };
    for seed in 0..60 {
        let text = Net::random(&mut Dice::new(seed)).text();
        let (project, back) = through_greatspn(&text);
        for converted in [&project, &back] {
            assert_eq!(states(converted), states(&text), "{converted}");
            let [got, want] = [converted, &text].map(|each| figure(each, "score", Measure::Mean, Some(TIME)));
            assert_close(got, want, 2e-6);
        }
        assert_eq!(through_greatspn(&back).1, back);
    }
}
