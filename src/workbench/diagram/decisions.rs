//! The binary decision diagram of a small static tree.

use super::layered;
use super::link::{Link, Outline, Tip};
use super::pen::{self, NORMAL, Pen, Style};
use super::spot::Point;
use super::{Action, Area, Drawing, Spot};
use crate::boolean::PlainDiagram;
use crate::budget::{Budget, Refusal};
use crate::markov::fault_tree::Part;
use crate::model::tree::{FaultTree, NodeId};
use crate::workbench::svg;

const MOST_NODES: usize = 160;
/// Building a diagram takes more nodes than it ends with.
const MOST_NODES_BUILT: usize = 100_000;
const REACH: Point = (42.0, 14.0);
const PITCH: Point = (112.0, 58.0);
const MARGIN: Point = (60.0, 26.0);
/// The diagram's two terminals, by their index.
const ENDS: [&str; 2] = ["works", "fails"];

pub fn draw(tree: &FaultTree, top: NodeId, budget: &Budget) -> Result<Drawing, Refusal> {
    if Part::of(tree, &[top], &[])?.is_dynamic() {
        return Err(Refusal::unsupported("a decision diagram cannot express the order of failures", ""));
    }
    let diagram = PlainDiagram::new(tree, top, MOST_NODES_BUILT, budget)?;
    if diagram.nodes.len() > MOST_NODES {
        return Err(Refusal::unsupported(format!("the decision diagram has more than {MOST_NODES} nodes"), ""));
    }
    let edges: Vec<(usize, usize)> = (ENDS.len()..diagram.nodes.len())
        .flat_map(|id| [(id, diagram.nodes[id].low), (id, diagram.nodes[id].high)])
        .collect();
    let layout = layered::arrange(&diagram.nodes.iter().map(|node| node.level).collect::<Vec<_>>(), &edges);
    let place = |(level, across): Point| (MARGIN.0 + PITCH.0 * across, MARGIN.1 + PITCH.1 * level);
    let area = |id: usize| Area { centre: place(layout.nodes[id]), reach: REACH };
    let mut pen = Pen::default();
    for (&(from, to), bends) in edges.iter().zip(&layout.bends) {
        let has_failed = diagram.nodes[from].high == to;
        let style = if has_failed { Style::line(svg::BAD, 1.4) } else { Style::line(svg::MUTED, 1.1).dashed(true) };
        let bends: Vec<Point> = bends.iter().copied().map(place).collect();
        Link::new(Outline::Square(area(from)), &bends, Outline::Square(area(to)), 0.0).draw(&mut pen, style, Tip::None);
    }
    for id in (0..diagram.nodes.len()).rev().filter(|&id| id == diagram.root || diagram.root >= ENDS.len()) {
        let (name, style, radius, action) = match id {
            0 => (ENDS[id], Style::filled(svg::GOOD_SOFT, svg::GOOD), 3.0, Action::None),
            1 => (ENDS[id], Style::filled(svg::BAD_SOFT, svg::BAD), 3.0, Action::None),
            _ => {
                let name = tree.nodes[diagram.events[diagram.nodes[id].level]].name.as_str();
                (name, Style::filled(svg::SURFACE, svg::INK), REACH.1, Action::Select)
            }
        };
        pen.group(name, area(id).centre, false, |pen| {
            pen.path(&pen::rectangle(Area { centre: (0.0, 0.0), reach: REACH }, radius), style);
            pen.lines((0.0, 0.0), &pen::fitted(name, 2.0 * REACH.0 - 6.0), NORMAL - 1.0, svg::INK);
        });
        let about =
            if id < ENDS.len() { format!("{} {name}", tree.nodes[top].name) } else { format!("Has {name} failed?") };
        pen.spots.push(Spot { name: name.to_owned(), about, area: area(id), action });
    }
    let last = place(layout.extent);
    let caption = format!(
        "{} decisions. Follow the solid line if the event has failed, and the dashed one if not.",
        edges.len() / 2
    );
    Ok(pen.finish("Decision diagram", caption, (last.0 + MARGIN.0, last.1 + MARGIN.1)))
}
