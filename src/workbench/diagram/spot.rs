//! The parts of a drawing that the pointer and the keyboard can reach.

use serde::{Deserialize, Serialize};

use super::{Drawing, Fold};
use crate::workbench::play::Step;

pub(super) type Point = (f64, f64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spot {
    /// What the text calls it.
    pub name: String,
    /// What it is and how it stands, in words.
    pub about: String,
    pub area: Area,
    pub action: Action,
}

/// What a click does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    /// Shows its definition in the text.
    Select,
    /// Goes to where a shared gate is drawn in full.
    Follow,
    Fold(Fold),
    Play(Step),
    None,
}

/// A rectangle around a centre.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Area {
    pub centre: Point,
    /// Half the width and half the height.
    pub reach: Point,
}

impl Area {
    pub fn holds(&self, (x, y): Point) -> bool {
        (x - self.centre.0).abs() <= self.reach.0 && (y - self.centre.1).abs() <= self.reach.1
    }
}

impl Spot {
    /// Whether it is the small control under a gate, and no node.
    pub fn is_handle(&self) -> bool {
        matches!(self.action, Action::Fold(Fold::Open(_) | Fold::Close(_)))
    }
}

impl Drawing {
    /// The index of the spot under a point.
    pub fn spot_at(&self, point: Point) -> Option<usize> {
        self.spots.iter().rposition(|spot| spot.area.holds(point))
    }

    /// The index of the spot where a name is drawn in full.
    pub fn spot_of(&self, name: &str) -> Option<usize> {
        self.spots.iter().position(|spot| spot.name == name && !matches!(spot.action, Action::Follow | Action::Fold(_)))
    }

    /// The nearest node in a direction, such as (0, 1) for down. Straight ahead counts as nearer than aside.
    pub fn neighbour(&self, from: usize, direction: Point) -> Option<usize> {
        let origin = self.spots.get(from)?.area.centre;
        let cost = |(index, spot): (usize, &Spot)| {
            let (x, y) = (spot.area.centre.0 - origin.0, spot.area.centre.1 - origin.1);
            let (ahead, aside) = (x * direction.0 + y * direction.1, (x * direction.1 + y * direction.0).abs());
            // Levels are rows, so sideways keeps to the row, and downwards may stray.
            let stray = if direction.1 == 0.0 { 8.0 } else { 0.3 };
            (ahead > 1.0 && !spot.is_handle()).then_some((index, ahead + stray * aside))
        };
        let nearest =
            self.spots.iter().enumerate().filter_map(cost).min_by(|first, second| first.1.total_cmp(&second.1));
        nearest.map(|(index, _)| index)
    }
}
