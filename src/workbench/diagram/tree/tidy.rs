//! Places a tree's nodes in columns and levels, after Reingold and Tilford (1981).
//!
//! From the leaves up, subtrees are pushed together until their outlines touch, and a parent is centred over its
//! children. Joining two outlines costs the height of the lower, so the whole is linear. Many children that would
//! make a thin ribbon are stacked in rows on both sides of a stem.

use std::collections::VecDeque;

use super::unfold::Place;

/// Only this many children or more are stacked, and only beyond this many columns.
const FEWEST_STACKED: usize = 5;
const NARROWEST_STACK: f64 = 6.0;
/// Stacking costs the children's heights, so tall ones are never stacked.
const TALLEST_STACKED: usize = 40;
/// Columns to a level in a stack.
const ASPECT: f64 = 1.7;
/// Half the room for the stem, in columns.
const STEM: f64 = 0.1;

/// For each place, the column of its middle and its level. The roots are on level 0, and the left edge is at 0.
pub fn arrange(places: &[Place]) -> Vec<(f64, usize)> {
    let mut outlines: Vec<Outline> = places.iter().map(|_| Outline::default()).collect();
    // At first from the parent, and from the level below it.
    let mut positions = vec![(0.0, 0); places.len()];
    for (index, place) in places.iter().enumerate().rev() {
        let children: Vec<Outline> = outlines[place.children.clone()].iter_mut().map(std::mem::take).collect();
        let offsets = &mut positions[place.children.clone()];
        let mut outline = match stack_width(&children) {
            Some(width) => stack(&children, width, offsets),
            None => row(children, offsets),
        };
        outline.levels.push_front((-0.5 - outline.shift, 0.5 - outline.shift));
        outline.extent = (outline.extent.0.min(-0.5), outline.extent.1.max(0.5));
        outlines[index] = outline;
    }
    positions[0].0 = -outlines[0].extent.0;
    for (index, place) in places.iter().enumerate().skip(1) {
        let (column, level) = positions[place.parent];
        positions[index] = (column + positions[index].0, level + positions[index].1 + usize::from(place.parent > 0));
    }
    positions
}

/// The room that a subtree takes, in columns from its root.
#[derive(Default)]
struct Outline {
    /// The left and the right edge on each level, less `shift`.
    levels: VecDeque<(f64, f64)>,
    shift: f64,
    extent: (f64, f64),
}

impl Outline {
    fn width(&self) -> f64 {
        self.extent.1 - self.extent.0
    }

    fn move_by(&mut self, columns: f64) {
        self.shift += columns;
        self.extent = (self.extent.0 + columns, self.extent.1 + columns);
    }

    /// Sets another as near to its right as it fits, and returns where.
    fn join(&mut self, mut right: Self) -> f64 {
        let overlaps =
            self.levels.iter().zip(&right.levels).map(|(own, other)| own.1 + self.shift - other.0 - right.shift);
        let offset = overlaps.reduce(f64::max).unwrap_or(0.0);
        right.move_by(offset);
        if right.levels.len() > self.levels.len() {
            std::mem::swap(self, &mut right);
        }
        let between = right.shift - self.shift;
        for (own, other) in self.levels.iter_mut().zip(right.levels) {
            *own = (own.0.min(other.0 + between), own.1.max(other.1 + between));
        }
        self.extent = (self.extent.0.min(right.extent.0), self.extent.1.max(right.extent.1));
        offset
    }
}

fn row(children: Vec<Outline>, offsets: &mut [(f64, usize)]) -> Outline {
    let mut outline = Outline::default();
    children.into_iter().zip(offsets.iter_mut()).for_each(|(child, offset)| offset.0 = outline.join(child));
    let middle = offsets.last().map_or(0.0, |last| last.0 / 2.0);
    offsets.iter_mut().for_each(|offset| offset.0 -= middle);
    outline.move_by(-middle);
    outline
}

/// The width of the rows, if these children are to be stacked.
fn stack_width(children: &[Outline]) -> Option<f64> {
    let area: f64 = children.iter().map(|child| child.width() * child.levels.len() as f64).sum();
    let width = (ASPECT * area).sqrt().max(NARROWEST_STACK);
    let is_ribbon = children.iter().map(Outline::width).sum::<f64>() > 1.4 * width;
    let is_low = children.iter().all(|child| child.levels.len() <= TALLEST_STACKED);
    (children.len() >= FEWEST_STACKED && is_ribbon && is_low).then_some(width)
}

fn stack(children: &[Outline], width: f64, offsets: &mut [(f64, usize)]) -> Outline {
    let (mut outline, mut start) = (Outline::default(), 0);
    let half_row = |from: usize| {
        let (mut end, mut used) = (from, 0.0);
        while children.get(end).is_some_and(|next| end == from || used + next.width() / 2.0 <= width / 2.0) {
            (end, used) = (end + 1, used + children[end].width());
        }
        end
    };
    while start < children.len() {
        let (middle, end) = (half_row(start), half_row(half_row(start)));
        let widths = |part: &[Outline]| part.iter().map(Outline::width).sum::<f64>();
        // The stem ends above the last row, which can therefore be centred.
        let is_last = end == children.len();
        let left = if is_last { -widths(&children[start..]) / 2.0 } else { -STEM - widths(&children[start..middle]) };
        let mut edge = left;
        for index in start..end {
            edge += if index == middle && !is_last { 2.0 * STEM } else { 0.0 };
            offsets[index] = (edge - children[index].extent.0, outline.levels.len());
            edge += children[index].width();
        }
        let height = children[start..end].iter().map(|child| child.levels.len()).max().unwrap_or(0);
        outline.levels.extend(std::iter::repeat_n((left, edge), height));
        outline.extent = (outline.extent.0.min(left), outline.extent.1.max(edge));
        start = end;
    }
    outline
}
