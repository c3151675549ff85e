//! Small seeded models that use every feature which a descriptor must express.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    fn rate(&mut self) -> f64 {
        [0.25, 0.7, 1.0, 1.9, 3.0][self.below(5)]
    }

    /// The text once in `times` throws, and otherwise nothing.
    fn sometimes(&mut self, times: usize, text: String) -> String {
        if self.below(times) == 0 { text } else { String::new() }
    }
}

/// A net with a failure, and a transition `t0`. Its immediate transitions may go round in circles.
pub fn net(seed: u64) -> String {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
    let places = 4 + dice.below(3);
    let mut text = String::new();
    for place in 0..places {
        let capacity = 1 + dice.below(3);
        text += &format!("place P{place} = {} capacity {capacity};\n", dice.below(capacity + 1));
    }
    for number in 0..places + 2 + dice.below(4) {
        let from = number % places;
        let [to, other, third] = [(); 3].map(|()| (from + 1 + dice.below(places - 1)) % places);
        let (rate, priority) = (dice.rate(), 1 + dice.below(2));
        let (kind, timing) = match dice.below(8) {
            0 => ("immediate", format!("weight {rate} priority {priority}")),
            1 => ("immediate", format!("weight {rate} + #P{other}")),
            2 => ("timed", format!("rate {rate} servers infinite")),
            3 => ("timed", format!("rate {rate} / (1 + #P{other} + #P{third})")),
            _ => ("timed", format!("rate {rate}")),
        };
        let (taken, given) = (dice.sometimes(5, format!(" + P{other}")), dice.sometimes(4, format!(" + P{from}")));
        let double = dice.sometimes(6, "2*".to_owned());
        let inhibitor = dice.sometimes(7, format!(" unless P{third}"));
        let guard = dice.sometimes(5, format!(" when #P{other} <= #P{from} || #P{third} == 0"));
        text += &format!("{kind} t{number}: P{from}{taken} -> {double}P{to}{given} {timing}{inhibitor}{guard};\n");
    }
    text + &format!("failure #P0 + #P{} >= 3 || #P1 + #P2 + #P3 == 0;\n", 1 + dice.below(places - 1))
}

/// Units on a ring of pipes with a shared crew, a failure `failed`, and an event `t0`.
pub fn altarica(seed: u64) -> String {
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(seed));
    let units = 3 + dice.below(2);
    let (mut parts, mut transitions, mut assertion) = (String::new(), String::new(), String::new());
    for unit in 0..units {
        let (next, other) = ((unit + 1) % units, (unit + 1 + dice.below(units - 1)) % units);
        let (wear, mend, weight) = (dice.rate(), dice.rate(), dice.rate());
        parts += &format!(
            "Unit u{unit} (wear = {wear});
             event call{unit} (delay = Dirac(0), expectation = {weight});
             event t{unit} (delay = exponential({mend}));\n"
        );
        let needs = dice.sometimes(3, format!(" and (u{other}.wet or u{next}.state != UP)"));
        transitions +=
            &format!("t{unit}: u{unit}.state == SHOP{needs} -> {{ u{unit}.state := UP; busy := busy - 1; }}\n");
        if dice.below(6) > 0 {
            let crews = 1 + dice.below(3);
            transitions += &format!(
                "call{unit}: u{unit}.state == DOWN and busy < {crews} -> {{ u{unit}.state := SHOP; busy := busy + 1; }}\n"
            );
        } else {
            transitions += &format!("call{unit}: false -> skip;\n");
        }
        assertion += &format!("if u{unit}.state == UP then u{unit}.wet :=: u{next}.wet;\n");
    }
    let (shock, far) = (dice.rate(), 2 + dice.below(units - 2));
    format!(
        "domain State {{UP, DOWN, SHOP}}
         class Unit
           State state (init = UP);
           Boolean wet (reset = false);
           parameter Real wear = 1.0;
           event fail (delay = exponential(wear));
           transition fail: state == UP -> state := DOWN;
         end
         block Plant
           Integer busy (init = 0);
           {parts}
           event shock (delay = exponential({shock}));
           transition
             {transitions}
             shock: !u1.fail & ?u0.fail & ?u{far}.fail;
           assertion
             if u0.state != SHOP then u0.wet := true;
             {assertion}
           observer Boolean failed = not u{far}.wet and #(u0.state == UP, u1.state == UP, u2.state == UP) < 2;
         end"
    )
}
