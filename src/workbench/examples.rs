//! The gallery. The models themselves are in www/examples.

/// A model with a question and a lesson.
pub struct Example {
    /// As in `#example=NAME`.
    pub name: &'static str,
    pub title: &'static str,
    /// What to look at, and what to try.
    pub notice: &'static str,
    /// The heading that it stands under.
    pub topic: &'static str,
    pub text: &'static str,
    /// Its request and unit of time, as in a typed link.
    pub options: &'static str,
}

const BASICS: &str = "First fault trees";
const SAFETY: &str = "Safety studies";
const DYNAMIC: &str = "When order matters";
const NETS: &str = "Petri nets";
const ALTARICA: &str = "AltaRica";
const LARGE: &str = "Too large for a whole chain";

/// The first is what a first visit shows.
pub const EXAMPLES: &[Example] = &[
    Example {
        name: "aircraft",
        title: "Two-engine aircraft",
        notice: "Two engines look safe, but they share their fuel. On a short flight that one event outweighs \
                 both engines together: shorten the mission and watch the cut sets change places.",
        topic: BASICS,
        text: include_str!("../../www/examples/aircraft.dft"),
        options: "time=1000&unit=h",
    },
    Example {
        name: "tank",
        title: "Overflowing tank",
        notice: "The trip and the alarm share a sensor and their power. Choose a cut set to light its path, and \
                 colour the tree by importance to see where money is best spent.",
        topic: BASICS,
        text: include_str!("../../www/examples/tank.dft"),
        options: "measure=unavailability&measure=cut-sets&measure=importance",
    },
    Example {
        name: "pumps",
        title: "Repairable pumping station",
        notice: "With repair, unavailability levels off while unreliability keeps climbing. Five events make a \
                 Markov chain that is small enough to look at.",
        topic: BASICS,
        text: include_str!("../../www/examples/pumps.dft"),
        options: "time=300&unit=h&measure=unavailability&measure=unreliability&measure=mttf&measure=frequency",
    },
    Example {
        name: "wear",
        title: "Gearbox that wears out",
        notice: "Weibull lifetimes give the bathtub: the failure frequency falls, rests, and rises as the bearings \
                 age. Set ageing to 1 and the rise is gone.",
        topic: BASICS,
        text: include_str!("../../www/examples/wear.dft"),
        options: "time=30000&unit=h&measure=unreliability&measure=frequency&measure=mttf",
    },
    Example {
        name: "common-cause",
        title: "Generators with a common cause",
        notice: "Three independent generators would fail once in a million starts. A common share of 5% makes \
                 that 500 times likelier. Sweep the share to see how little it takes.",
        topic: SAFETY,
        text: include_str!("../../www/examples/common-cause.dft"),
        options: "measure=unavailability&measure=cut-sets&measure=importance",
    },
    Example {
        name: "safety-function",
        title: "Proof-tested safety function",
        notice: "Each yearly test resets the saw-tooth, whose mean sets the SIL band. Shorten the interval until \
                 the function reaches SIL 3.",
        topic: SAFETY,
        text: include_str!("../../www/examples/safety-function.dft"),
        options: "time=35000&unit=h&curve=240&measure=pfd-avg&measure=unavailability&measure=importance",
    },
    Example {
        name: "uncertain",
        title: "Uncertain failure rates",
        notice: "Both pumps share one uncertain rate, so the mean over the samples lies well above the figure \
                 at the mean rates. The histogram shows how far the truth may be from either.",
        topic: SAFETY,
        text: include_str!("../../www/examples/uncertain.dft"),
        options: "time=720&unit=h&measure=unavailability&measure=uncertainty",
    },
    Example {
        name: "spares",
        title: "Chillers with shared spares",
        notice: "Press Play and fail a chiller: it claims the warm spare, which the other side can then no \
                 longer have.",
        topic: DYNAMIC,
        text: include_str!("../../www/examples/spares.dft"),
        options: "time=8760&unit=h&measure=unreliability&measure=mttf",
    },
    Example {
        name: "switch",
        title: "Standby with a fallible switch",
        notice: "A priority AND fails only from left to right. In Play, fail the switch and then the mains; \
                 then try the other order.",
        topic: DYNAMIC,
        text: include_str!("../../www/examples/switch.dft"),
        options: "time=5000&unit=h&measure=unreliability&measure=mttf",
    },
    Example {
        name: "surge",
        title: "A surge with no set order",
        notice: "One trigger fails two events, and their order decides the outcome. The honest answer is a band \
                 from the best order to the worst.",
        topic: DYNAMIC,
        text: include_str!("../../www/examples/surge.dft"),
        options: "time=20000&unit=h&measure=unreliability",
    },
    Example {
        name: "workshop",
        title: "Workshop with one mechanic",
        notice: "Tokens are machines and a mechanic. An immediate transition starts a repair once both are there. \
                 Press Play and break two machines: the second has to wait.",
        topic: NETS,
        text: include_str!("../../www/examples/workshop.net"),
        options: "time=1000&unit=h",
    },
    Example {
        name: "queue",
        title: "Call centre",
        notice: "One place with a capacity is a whole queue, and its chain is a single line. Sweep the operators to \
                 see how many calls are lost.",
        topic: NETS,
        text: include_str!("../../www/examples/queue.net"),
        options: "time=2&unit=h",
    },
    Example {
        name: "philosophers",
        title: "Dining philosophers",
        notice: "The failure is a deadlock. Play your way into it: let each philosopher take the left fork.",
        topic: NETS,
        text: include_str!("../../www/examples/philosophers.net"),
        options: "time=500&unit=min",
    },
    Example {
        name: "kanban",
        title: "Kanban line",
        notice: "Each extra card multiplies the states. With many cards the automatic choice moves from the chain \
                 to tensor trains.",
        topic: NETS,
        text: include_str!("../../www/examples/kanban.net"),
        options: "unit=h",
    },
    Example {
        name: "cooling",
        title: "Cooling with a standby pump",
        notice: "One class serves both pumps. The standby may fail on demand, and a synchronised event stops both \
                 at once.",
        topic: ALTARICA,
        text: include_str!("../../www/examples/cooling.alt"),
        options: "time=8760&unit=h",
    },
    Example {
        name: "tolerant-database",
        title: "Fault-tolerant database",
        notice: "Repairs have priorities, and nothing fails while the system is down. A fault tree can say neither.",
        topic: ALTARICA,
        text: include_str!("../../www/examples/tolerant-database.alt"),
        options: "time=100&unit=h",
    },
    Example {
        name: "computing-modules",
        title: "Computing modules",
        notice: "Warm spares and a shared memory, written as components. The figure is the one that a dynamic fault \
                 tree gives.",
        topic: ALTARICA,
        text: include_str!("../../www/examples/computing-modules.alt"),
        options: "time=5000&unit=h",
    },
    Example {
        name: "oil-production",
        title: "Oil production",
        notice: "An observer need not be a failure. This one is the output in barrels, which flows through degraded \
                 and spare units.",
        topic: ALTARICA,
        text: include_str!("../../www/examples/oil-production.alt"),
        options: "unit=h",
    },
    Example {
        name: "transmitter",
        title: "Signal transmitter, 43 events",
        notice: "Its Markov chain would have nearly nine trillion states. Under What if, compare the methods, \
                 and then the tensor solvers, on its mean time to failure.",
        topic: LARGE,
        text: include_str!("../../www/examples/transmitter.dft"),
        options: "time=0.05&unit=years&measure=mttf&measure=unreliability",
    },
    Example {
        name: "transmitter-203",
        title: "Repairable transmitter, 203 events",
        notice: "Repair rules out the shortcut through a decision diagram, and no two modules are alike. A tensor \
                 train holds a vector of 10⁶¹ entries; compare its size with the full one.",
        topic: LARGE,
        text: include_str!("../../www/examples/transmitter-203.dft"),
        options: "unit=h&measure=mttf&method=tensor",
    },
    Example {
        name: "transmitter-1003",
        title: "Repairable transmitter, 1,003 events",
        notice: "Five times the modules, and 10³⁰² states. The rank along the train stays small, which is why \
                 this can be solved at all.",
        topic: LARGE,
        text: include_str!("../../www/examples/transmitter-1003.dft"),
        options: "unit=h&measure=mttf&method=tensor",
    },
    Example {
        name: "automata",
        title: "Line of 24 automata",
        notice: "No chain can list its states, but each unit touches only its neighbours, which suits a tensor \
                 train.",
        topic: LARGE,
        text: include_str!("../../www/examples/automata.alt"),
        options: "measure=mttf&measure=states",
    },
    Example {
        name: "emergency-power",
        title: "Emergency power",
        notice: "A small part of the chain already bounds a rare blackout. Raise the most transitions, under \
                 Advanced, to narrow the bounds.",
        topic: LARGE,
        text: include_str!("../../www/examples/emergency-power.alt"),
        options: "measure=unavailability&time=10000&unit=h&method=partial&max-transitions=200000&curve=0",
    },
    Example {
        name: "distributed-database",
        title: "Distributed database",
        notice: "With 36 units and one repairer, only the likeliest states can be explored. Watch the band tighten, \
                 and stop when it is narrow enough.",
        topic: LARGE,
        text: include_str!("../../www/examples/distributed-database.alt"),
        options: "measure=unavailability&time=100&unit=h&method=partial&curve=10",
    },
];

#[cfg(test)]
mod tests {
    use super::EXAMPLES;
    use crate::workbench::{inspect, link};

    #[test]
    fn every_example_reads_without_a_warning() {
        for example in EXAMPLES {
            let opened = link::decode(&format!("example={}&{}", example.name, example.options)).unwrap().unwrap();
            assert_eq!(inspect(example.text, &opened.request).diagnostics, [], "{}", example.name);
            assert_eq!(EXAMPLES.iter().filter(|other| other.name == example.name).count(), 1);
        }
    }
}
