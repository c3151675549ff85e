//! How reading a tree, splitting it into modules and laying it out grow with its size.

use std::hint::black_box;
use std::time::Instant;

use treefall::workbench::{self, diagram};
use treefall::{Measure, Request};

const SIZES: [usize; 2] = [10_000, 100_000];

/// About `nodes` gates and events, where each gate has `fan` inputs and the first `gate_inputs` of them are gates.
fn tree(nodes: usize, fan: usize, gate_inputs: usize) -> String {
    let gates = (nodes / fan).max(1);
    let mut text = String::from("toplevel G0;\n");
    for gate in 0..gates {
        let mut inputs = Vec::new();
        for place in 0..fan {
            let child = gate * gate_inputs + place + 1;
            if place < gate_inputs && child < gates {
                inputs.push(format!("G{child}"));
            } else {
                inputs.push(format!("E{gate}_{place}"));
                text += &format!("E{gate}_{place} prob=0.01;\n");
            }
        }
        text += &format!("G{gate} {} {};\n", ["or", "and"][gate % 2], inputs.join(" "));
    }
    text
}

fn timed<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

fn parsing(text: &str) -> f64 {
    timed(|| assert!(workbench::inspect(text, &Request::default()).valid))
}

fn modules(text: &str) -> f64 {
    let mut request = Request::default();
    request.measures = vec![Measure::Unavailability];
    let outcome = &treefall::analyze(text, &request, &|_| {}).results[0];
    assert!(outcome.value.is_some());
    outcome.seconds
}

fn layout(text: &str) -> f64 {
    timed(|| diagram::whole_layout(text).expect("the tree is valid"))
}

fn main() {
    let shapes = [
        ("balanced", SIZES.map(|nodes| tree(nodes, 4, 4))),
        ("one chain", SIZES.map(|nodes| tree(nodes, 2, 1))),
        ("one gate", SIZES.map(|nodes| tree(nodes, nodes, 0))),
    ];
    let stages =
        [("parsing", parsing as fn(&str) -> f64), ("modules and probability", modules), ("parsing and layout", layout)];
    println!("| tree | stage | {} nodes | {} nodes | ratio |\n|---|---|---|---|---|", SIZES[0], SIZES[1]);
    for (shape, texts) in &shapes {
        for (stage, seconds) in stages {
            let [small, large] =
                texts.each_ref().map(|text| (0..5).map(|_| 1e3 * seconds(text)).fold(f64::INFINITY, f64::min));
            println!("| {shape} | {stage} | {small:.1} ms | {large:.1} ms | {:.1} |", large / small);
        }
    }
}
