//! A random system, written as a fault tree, a net and an AltaRica model.

use treefall::{Measure, Method};

use super::{Dice, about, example, figure};
use crate::support::{assert_close, outcome};

/// Components with a failure rate and perhaps a repair rate, under voting gates whose last is the top.
struct System {
    components: Vec<(f64, Option<f64>)>,
    /// A threshold, and inputs that count the components first and then the earlier gates.
    gates: Vec<(usize, Vec<usize>)>,
}

impl System {
    fn random(dice: &mut Dice) -> Self {
        let repaired = dice.below(3);
        let component = |_| (dice.rate() / 4.0, (dice.below(2) < repaired).then(|| dice.rate()));
        let components: Vec<_> = (0..5).map(component).collect();
        let gate = |index: usize| {
            let known = components.len() + index;
            let mut inputs: Vec<usize> = (0..3).map(|_| dice.below(known)).chain([known - 1]).collect();
            inputs.sort_unstable();
            inputs.dedup();
            (1 + dice.below(inputs.len()), inputs)
        };
        Self { gates: (0..3).map(gate).collect(), components }
    }

    fn top(&self) -> usize {
        self.components.len() + self.gates.len() - 1
    }

    /// Each gate's number, threshold and inputs, the last as `name` spells them with `between` between.
    fn gates(&self, name: impl Fn(usize) -> String, between: &str) -> Vec<(usize, usize, String)> {
        let inputs = |inputs: &[usize]| inputs.iter().map(|&input| name(input)).collect::<Vec<_>>().join(between);
        self.gates
            .iter()
            .zip(self.components.len()..)
            .map(|((needed, each), number)| (number, *needed, inputs(each)))
            .collect()
    }

    fn tree(&self) -> String {
        let mut text = format!("toplevel n{};\n", self.top());
        for (number, needed, inputs) in self.gates(|input| format!("n{input}"), " ") {
            text += &format!("n{number} {needed}of{} {inputs};\n", inputs.split(' ').count());
        }
        for (index, (rate, repair)) in self.components.iter().enumerate() {
            text += &format!(
                "n{index} lambda={rate}{};\n",
                repair.map_or(String::new(), |repair| format!(" repair={repair}"))
            );
        }
        text
    }

    fn net(&self) -> String {
        let mut text = String::new();
        for (index, (rate, repair)) in self.components.iter().enumerate() {
            text += &format!("place Up{index} = 1, Down{index};\nmeasure n{index} = #Down{index} > 0;\n");
            text += &format!("timed fail{index}: Up{index} -> Down{index} rate {rate};\n");
            text.extend(repair.map(|repair| format!("timed mend{index}: Down{index} -> Up{index} rate {repair};\n")));
        }
        for (number, needed, inputs) in self.gates(|input| format!("n{input}"), " + ") {
            text += &format!("measure n{number} = 0 + {inputs} >= {needed};\n");
        }
        text + &format!("failure n{};", self.top())
    }

    fn altarica(&self) -> String {
        let mut text = "class Part Boolean down (init = false); parameter Real lambda = 0; parameter Real mu = 0;
            event fail (delay = exponential(lambda)); event mend (delay = exponential(mu));
            transition fail: not down -> down := true; mend: down -> down := false; end
            block System\n"
            .to_owned();
        for (index, (rate, repair)) in self.components.iter().enumerate() {
            text += &format!("Part n{index} (lambda = {rate}, mu = {});\n", repair.unwrap_or(0.0));
        }
        let name = |input| format!("n{input}{}", if input < self.components.len() { ".down" } else { "" });
        for (number, needed, inputs) in self.gates(name, ", ").into_iter().rev() {
            text += &format!("Boolean n{number} (reset = false); assertion n{number} := #({inputs}) >= {needed};\n");
        }
        text + &format!("observer Boolean failed = n{}; end", self.top())
    }
}

#[test]
fn a_tree_a_net_and_an_altarica_model_give_one_answer() {
    use Measure::*;
    let questions = [
        (Unreliability, Some(1.5)),
        (Unavailability, Some(1.5)),
        (Unavailability, None),
        (Mttf, None),
        (Frequency, Some(0.7)),
    ];
    for seed in 0..40 {
        let system = System::random(&mut Dice::new(seed));
        for (measure, time) in questions {
            let want = figure(&system.tree(), "", measure, time);
            assert_close(figure(&system.net(), "", measure, time), want, 3e-6);
            assert_close(figure(&system.altarica(), "", measure, time), want, 3e-6);
        }
    }
}

#[test]
fn bounds_and_simulation_agree_with_the_chain_in_both_languages() {
    for (file, of) in [("workshop.net", "running"), ("cooling.alt", "inRepair")] {
        let (text, mut request) = (example(file), about(of, Measure::Mean, Some(50.0)));
        let want = outcome(&text, &request).value.unwrap();
        (request.method, request.max_transitions) = (Method::Partial, Some(3));
        let bounds = outcome(&text, &request);
        assert!(
            bounds.lower.unwrap() < want && want < bounds.upper.unwrap() && bounds.upper.unwrap() <= 3.0,
            "{bounds:?}"
        );
        (request.method, request.max_transitions, request.samples) = (Method::Simulation, None, Some(20_000));
        let simulated = outcome(&text, &request);
        assert!(
            (simulated.value.unwrap() - want).abs() < simulated.upper.unwrap() - simulated.lower.unwrap(),
            "{simulated:?}"
        );
    }
}
