//! Paints a laid-out tree: each node is a name in a box, over its symbol.

use super::figures::{DIGITS, Figures};
use super::symbol::Symbol;
use super::unfold::{Place, Role};
use crate::markov::fault_tree::{Play, Status};
use crate::model::tree::{FaultTree, GateKind, NodeId};
use crate::sorting::SharedSort;
use crate::workbench::diagram::pen::{self, NORMAL, Pen, SMALL, Style};
use crate::workbench::diagram::spot::Point;
use crate::workbench::diagram::{Action, Area, Drawing, Fold, Spot};
use crate::workbench::play::Step;
use crate::workbench::{svg, wording};

/// A column and a level.
const PITCH: Point = (106.0, 98.0);
const MARGIN: f64 = 10.0;
/// All that follows is measured from the middle of a node's symbol.
const NAME_BOX: Area = Area { centre: (0.0, -32.0), reach: (48.0, 14.0) };
const WHOLE_NODE: Area = Area { centre: (0.0, -12.0), reach: (51.0, 37.0) };
const HANDLE_HEIGHT: f64 = 25.0;
/// The line that joins a gate's inputs runs this far above their boxes.
const BUS_HEIGHT: f64 = 12.0;

/// What sets some nodes apart.
pub enum Emphasis {
    None,
    /// The nodes on the path of a cut set.
    Path(Vec<bool>),
    /// The state of play, with the events that the user has failed.
    Play {
        play: Play,
        by_hand: Vec<String>,
    },
}

pub struct Painter<'a> {
    tree: &'a FaultTree,
    places: &'a [Place],
    centres: Vec<Point>,
    uses: &'a [usize],
    figures: &'a Figures,
    /// The largest of them.
    greatest: f64,
    emphasis: &'a Emphasis,
}

impl<'a> Painter<'a> {
    pub fn new(
        tree: &'a FaultTree,
        places: &'a [Place],
        positions: &[(f64, usize)],
        uses: &'a [usize],
        figures: &'a Figures,
        emphasis: &'a Emphasis,
    ) -> Self {
        let centre = |&(column, level): &(f64, usize)| {
            ((MARGIN + PITCH.0 * column).round(), MARGIN + 48.0 + PITCH.1 * level as f64)
        };
        let greatest = figures.values.iter().flatten().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        Self { tree, places, centres: positions.iter().map(centre).collect(), uses, figures, greatest, emphasis }
    }

    pub fn paint(&self) -> Drawing {
        let mut pen = Pen::default();
        // Edges share their first stretch, so the strongest are drawn last.
        let mut edges: Vec<_> = (1..self.places.len()).filter(|&index| self.places[index].parent > 0).collect();
        edges.shared_sort_by_key(|&index| self.edge_style(index).width > 2.0);
        edges.into_iter().for_each(|index| self.edge(&mut pen, index));
        for (place, &centre) in self.places.iter().zip(&self.centres).skip(1) {
            match place.role {
                Role::More(count) => self.more(&mut pen, place, centre, count),
                _ => self.node(&mut pen, place, centre),
            }
        }
        let far = self.centres.iter().fold((0.0, 0.0), |far: Point, centre| (far.0.max(centre.0), far.1.max(centre.1)));
        let has_shared = self.places.iter().any(|place| place.role == Role::Event && self.uses[place.node] > 1);
        let caption =
            format!("{}{}", self.figures.caption, if has_shared { " A double ring marks a shared event." } else { "" });
        pen.finish("Fault tree", caption, (far.0 + PITCH.0 / 2.0 + 2.0 * MARGIN, far.1 + HANDLE_HEIGHT + 1.5 * MARGIN))
    }

    fn status(&self, node: NodeId) -> Status {
        match self.emphasis {
            Emphasis::Path(lit) if lit[node] => Status::Failed,
            Emphasis::Play { play, .. } => play.status(node),
            _ => Status::Working,
        }
    }

    /// The kind of the gate above a place, and whether the place is its first input.
    fn above(&self, index: usize) -> (Option<GateKind>, bool) {
        let parent = &self.places[self.places[index].parent];
        (self.tree.nodes[parent.node].gate().map(|gate| gate.kind), parent.children.start == index)
    }

    fn edge_style(&self, index: usize) -> Style {
        let (node, gate) = (self.places[index].node, self.places[self.places[index].parent].node);
        let is_failed = node != gate && self.status(node) == Status::Failed;
        match self.emphasis {
            Emphasis::Path(lit) if is_failed && lit[gate] => Style::line(svg::BAD, 2.25),
            Emphasis::Path(_) => Style::line(svg::LINE, 1.25),
            Emphasis::Play { .. } if is_failed => Style::line(svg::BAD, 2.25),
            Emphasis::Play { play, .. } if play.in_use(gate) == Some(node) => Style::line(svg::ACCENT, 2.5),
            _ => Style::line(svg::MUTED, 1.1),
        }
    }

    fn edge(&self, pen: &mut Pen, index: usize) {
        let (from, (x, y)) = (self.centres[self.places[index].parent], self.centres[index]);
        let (style, end) = (self.edge_style(index), y + NAME_BOX.centre.1 - NAME_BOX.reach.1);
        pen.path(&format!("M{}V{}H{x}V{end}", pen::pair(from), end - BUS_HEIGHT), style);
        match self.above(index) {
            (Some(GateKind::Dependency { .. }), false) => pen.tint(&format!("M{x} {end}l-4 -7h8z"), style.stroke, 1.0),
            (Some(GateKind::Dependency { .. }), true) => {
                pen.text_from((x + 5.0, end - 6.0), "trigger", 9.0, svg::MUTED)
            }
            (Some(GateKind::Spare), _) if style.stroke == svg::ACCENT => {
                pen.text_from((x + 5.0, end - 6.0), "in use", 9.0, svg::ACCENT)
            }
            (Some(GateKind::Spare), true) => pen.text_from((x + 5.0, end - 6.0), "primary", 9.0, svg::MUTED),
            _ => {}
        }
    }

    fn node(&self, pen: &mut Pen, place: &Place, (x, y): Point) {
        let (node, status) = (&self.tree.nodes[place.node], self.status(place.node));
        let is_faint = matches!(self.emphasis, Emphasis::Path(lit) if !lit[place.node]);
        pen.group(&node.name, (x, y), is_faint, |pen| {
            self.name_box(pen, place, status);
            self.symbol(pen, place, status);
        });
        let area = Area { centre: (x, y + WHOLE_NODE.centre.1), ..WHOLE_NODE };
        pen.spots.push(Spot { name: node.name.clone(), about: self.about(place), area, action: self.action(place) });
        let (fold, verb, sign) = match place.role {
            Role::Open => (Fold::Close(node.name.clone()), "Collapse", "−".to_owned()),
            Role::Folded => (Fold::Open(node.name.clone()), "Expand", format!("+{}", node.inputs().len())),
            _ => return,
        };
        let reach =
            if place.role == Role::Open { (5.0, 5.0) } else { (4.0 + pen::text_width(&sign, SMALL) / 2.0, 7.0) };
        let (centre, is_open) = ((x, y + HANDLE_HEIGHT), place.role == Role::Open);
        let style = if is_open {
            Style::filled(svg::SURFACE, svg::LINE_STRONG)
        } else {
            Style::filled(svg::ACCENT_SOFT, svg::ACCENT)
        };
        pen.path(&pen::rectangle(Area { centre, reach }, reach.1), style);
        pen.text((x, centre.1 - 0.3), &sign, SMALL, if is_open { svg::MUTED } else { svg::ACCENT });
        let (about, area) = (format!("{verb} {}", node.name), Area { centre, reach: (reach.0 + 8.0, 11.0) });
        pen.spots.push(Spot { name: node.name.clone(), about, area, action: Action::Fold(fold) });
    }

    fn name_box(&self, pen: &mut Pen, place: &Place, status: Status) {
        let (style, ink) = match status {
            Status::Failed => (Style::filled(svg::BAD_SOFT, svg::BAD), svg::INK),
            Status::Failsafe => (Style::filled(svg::GOOD_SOFT, svg::GOOD), svg::INK),
            Status::Dormant => (Style::filled(svg::SURFACE, svg::MUTED).dashed(true), svg::MUTED),
            Status::Working if place.role == Role::Event => (Style::filled(svg::SURFACE, svg::LINE_STRONG), svg::INK),
            Status::Working => (Style::filled(svg::SUNKEN, svg::LINE_STRONG), svg::INK),
        };
        let outline = pen::rectangle(NAME_BOX, 4.0);
        pen.path("M0 -18v8", Style::line(if status == Status::Failed { svg::BAD } else { svg::MUTED }, 1.1));
        pen.path(&outline, Style { width: 1.0, ..style });
        if let Some(value) = self.value(place.node).filter(|_| self.figures.importance.is_some()) {
            pen.tint(&outline, svg::SERIES[1], 0.5 * (value.abs() / self.greatest).sqrt());
        }
        let lines = pen::fitted(&self.tree.nodes[place.node].name, 2.0 * NAME_BOX.reach.0 - 6.0);
        pen.lines(NAME_BOX.centre, &lines, if lines.len() > 1 { NORMAL - 1.0 } else { NORMAL }, ink);
    }

    fn symbol(&self, pen: &mut Pen, place: &Place, status: Status) {
        let node = &self.tree.nodes[place.node];
        let symbol = if place.role == Role::Transfer { Symbol::transfer() } else { Symbol::of(node) };
        let is_shared = self.uses[place.node] > 1;
        let (style, ink) = match status {
            Status::Failed => (Style::filled(svg::BAD, svg::BAD), svg::SURFACE),
            Status::Failsafe => (Style::filled(svg::GOOD_SOFT, svg::GOOD), svg::GOOD),
            _ if is_shared => (Style::filled(svg::ACCENT_SOFT, svg::ACCENT), svg::ACCENT),
            _ => (Style::filled(svg::SURFACE, svg::INK), svg::INK),
        };
        pen.path(symbol.outline, style.dashed(status == Status::Dormant));
        let ring = if is_shared && place.role == Role::Event { pen::circle((0.0, -3.0), 7.5) } else { String::new() };
        let cross = if status == Status::Failed && place.role == Role::Event { "M-3.5 -6.5l7 7m0 -7l-7 7" } else { "" };
        if let ornaments @ [_, ..] = [symbol.ornament, &ring, cross].concat().as_bytes() {
            pen.path(&String::from_utf8_lossy(ornaments), Style::line(ink, 1.1));
        }
        symbol.bubble.into_iter().for_each(|bubble| pen.path(bubble, Style { fill: Some(svg::SURFACE), ..style }));
        if !symbol.text.is_empty() {
            pen.text((0.0, symbol.text_height), &symbol.text, 9.0, ink);
        }
        match (self.value(place.node).map(compact), place.role) {
            (Some(figure), Role::Event | Role::Transfer) => pen.text((0.0, 17.0), &figure, SMALL, svg::MUTED),
            (Some(figure), _) => pen.text_from((symbol.reach() + 4.0, 1.0), &figure, SMALL, svg::MUTED),
            (None, _) => {}
        }
    }

    fn more(&self, pen: &mut Pen, place: &Place, (x, y): Point, count: usize) {
        let name = self.tree.nodes.get(place.node).map(|gate| gate.name.clone()).unwrap_or_default();
        let (area, words) = (Area { centre: (x, y + NAME_BOX.centre.1), ..NAME_BOX }, format!("{count} more"));
        pen.path(&pen::rectangle(area, 14.0), Style::filled(svg::ACCENT_SOFT, svg::ACCENT));
        pen.text(area.centre, &words, NORMAL, svg::ACCENT);
        let about = format!("Show some of the {words}");
        pen.spots.push(Spot { name: name.clone(), about, area, action: Action::Fold(Fold::Extend(name)) });
    }

    fn value(&self, node: NodeId) -> Option<f64> {
        self.figures.values.get(node).copied().flatten()
    }

    fn action(&self, place: &Place) -> Action {
        let name = &self.tree.nodes[place.node].name;
        match self.emphasis {
            Emphasis::Play { play, by_hand } if play.can_fail(place.node) || by_hand.contains(name) => {
                Action::Play(Step { name: name.clone(), namesake: 0 })
            }
            _ if place.role == Role::Transfer => Action::Follow,
            _ => Action::Select,
        }
    }

    fn about(&self, place: &Place) -> String {
        let node = &self.tree.nodes[place.node];
        let kind = match node.gate().map(|gate| (gate.kind, gate.inputs.len())) {
            Some((GateKind::AtLeast(needed), count)) => format!("{needed}-of-{count} gate"),
            Some((GateKind::Dependency { probability }, _)) if probability < 1.0 => {
                format!("dependency with probability {probability}")
            }
            Some((kind, _)) => kind.noun().to_owned(),
            None if node.event().is_some_and(|event| event.house) => "house event".to_owned(),
            None => "basic event".to_owned(),
        };
        let status = match (self.emphasis, self.status(place.node)) {
            (Emphasis::Path(_), Status::Failed) => Some("on the cut set's path"),
            (_, Status::Failed) => Some("failed"),
            (_, Status::Dormant) => Some("dormant"),
            (_, Status::Failsafe) => Some("can no longer fail"),
            (_, Status::Working) => None,
        };
        let mut parts = vec![node.name.clone(), kind];
        parts.extend(status.map(str::to_owned));
        parts.extend((self.uses[place.node] > 1).then(|| format!("used {} times", self.uses[place.node])));
        parts.extend((place.role == Role::Transfer).then(|| "drawn in full elsewhere".to_owned()));
        let quantity = self.figures.importance.unwrap_or("probability");
        parts.extend(self.value(place.node).map(|value| format!("{quantity} {}", compact(value))));
        parts.join(" · ")
    }
}

/// Short enough to stand beside a symbol, and never 1 for what is not certain.
fn compact(value: f64) -> String {
    match wording::number(value, DIGITS) {
        one if one == "1" && value < 1.0 - 1e-12 => "≈1".to_owned(),
        shown => shown,
    }
}
