//! A tree of the points of a function, in which one lies above another if every path to that passes it.
//!
//! Beside its parent each point has a longer link upwards, spaced as in Myers' "An applicative
//! random-access stack", so that no question takes more than logarithmic time.

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Point(usize);

#[derive(Clone, Copy)]
struct Links {
    depth: usize,
    parent: Point,
    far: Point,
}

pub(super) struct Dominators(Vec<Links>);

impl Dominators {
    pub const ROOT: Point = Point(0);

    pub fn new() -> Dominators {
        Dominators(vec![Links { depth: 0, parent: Self::ROOT, far: Self::ROOT }])
    }

    fn links(&self, point: Point) -> Links {
        self.0[point.0]
    }

    pub fn add_below(&mut self, parent: Point) -> Point {
        let near = self.links(parent);
        let middle = self.links(near.far);
        let is_even = near.depth - middle.depth == middle.depth - self.links(middle.far).depth;
        let far = if is_even { middle.far } else { parent };
        self.0.push(Links { depth: near.depth + 1, parent, far });
        Point(self.0.len() - 1)
    }

    /// The point above this one that is as deep as the other, or this one if it is no deeper.
    fn level_with(&self, mut point: Point, other: Point) -> Point {
        let depth = self.links(other).depth;
        while self.links(point).depth > depth {
            let Links { parent, far, .. } = self.links(point);
            point = if self.links(far).depth >= depth { far } else { parent };
        }
        point
    }

    pub fn dominates(&self, upper: Point, lower: Point) -> bool {
        self.level_with(lower, upper) == upper
    }

    /// The lowest point that dominates both.
    pub fn meet(&self, first: Point, second: Point) -> Point {
        let (mut first, mut second) =
            (self.level_with(first, second), self.level_with(second, first));
        while first != second {
            let (left, right) = (self.links(first), self.links(second));
            (first, second) = match left.far == right.far {
                true => (left.parent, right.parent),
                false => (left.far, right.far),
            };
        }
        first
    }
}
