//! Rods that meet in balls of their own radius, as in a wireframe.
//!
//! Their surfaces only touch, so their facets cross in slivers that stand for no true face. Instead,
//! each is trimmed to the points that are nearest to its own axis or centre. The trimmed shapes
//! share their vertices where they meet, and have the same union.

mod cells;
mod mitre;

use glam::{DAffine3, DVec3};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;
use scadkit_geometry::{Placement, is_union, with_stack};
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::{Surface, Transform};
use scadkit_model::{Cancel, Diagnostic};

use super::operands::operands;
use super::{Builder, Piece};
use mitre::Mitre;

/// Ends and radii that differ by less than this are the same, in millimetres.
const TOLERANCE: f64 = 1e-6;

/// The time for a joint grows with the fourth power of its rods.
const MAX_RODS: usize = 32;

/// The points within `radius` of the line between `ends`, and between them: a rod, or if they are
/// the same a ball.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub ends: [DVec3; 2],
    pub radius: f64,
}

impl Member {
    pub fn ball(center: DVec3, radius: f64) -> Self {
        Self { ends: [center; 2], radius }
    }

    pub fn is_ball(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    fn surface(&self) -> Surface {
        let (origin, radius) = (self.ends[0].into(), self.radius);
        match (self.ends[1] - self.ends[0]).try_normalize() {
            Some(axis) => Surface::Cylinder { origin, axis: axis.into(), radius },
            None => Surface::Sphere { center: origin, radius },
        }
    }

    /// `None` if `place` distorts it.
    fn placed(&self, place: DAffine3) -> Option<Self> {
        let (Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. }) =
            self.surface().transformed(&Transform(place.to_cols_array_2d()))?
        else {
            return None;
        };
        Some(Self { ends: self.ends.map(|end| place.transform_point3(end)), radius })
    }
}

impl Builder<'_> {
    /// A rewritten tree with the rods and balls of each union trimmed to fit each other.
    pub(super) fn mitre_joints(&self, root: &Node) -> Result<Node, Diagnostic> {
        let has = |is_ball| {
            self.known()
                .pieces
                .values()
                .filter_map(|it| it.member)
                .any(|it| it.is_ball() == is_ball)
        };
        if has(true) && has(false) { self.mitred(root) } else { Ok(root.clone()) }
    }

    fn mitred(&self, node: &Node) -> Result<Node, Diagnostic> {
        if let Some(known) = self.known().mitred.get(&node.digest()) {
            return Ok(known.clone());
        }
        let mitred = with_stack(|| match node.op() {
            Op::Difference | Op::Intersection => {
                let children = node.children().iter().map(|child| self.mitred(child));
                Ok(Node::new(node.op().clone(), children.collect::<Result<_, _>>()?, None))
            }
            op if is_union(op) => self.mitred_union(node),
            _ => Ok(node.clone()),
        })?;
        self.known().mitred.insert(node.digest(), mitred.clone());
        Ok(mitred)
    }

    fn mitred_union(&self, union: &Node) -> Result<Node, Diagnostic> {
        let Some(operands) = operands(union, is_union) else { return Ok(union.clone()) };
        let member = |(node, placement): &(Node, Placement)| {
            let piece = self.known().pieces.get(&node.digest())?.clone();
            Some((piece.member?.placed(placement.space)?, piece.segments))
        };
        let members: Vec<_> = operands.iter().map(member).collect();
        let fates = Frame::of(&members).trimmed(self.outliner.job.cancel)?;
        let (mut children, mut has_changed) = (Vec::new(), false);
        for ((node, Placement { space, color, .. }), fate) in operands.into_iter().zip(fates) {
            has_changed |= !matches!(fate, Fate::Whole);
            let shape = match fate {
                Fate::Hidden => continue,
                Fate::Trimmed(piece) => self.register(piece),
                Fate::Whole => {
                    let mitred = self.mitred(&node)?;
                    has_changed |= mitred.digest() != node.digest();
                    let matrix = [0, 1, 2].map(|row| space.to_cols_array_2d().map(|it| it[row]));
                    Node::new(Op::Transform(matrix), vec![mitred], None)
                }
            };
            children.push(Node::new(Op::Color(color), vec![shape], None));
        }
        Ok(if has_changed { Node::new(Op::Group, children, None) } else { union.clone() })
    }
}

/// What becomes of an operand of a union.
enum Fate {
    Whole,
    Hidden,
    Trimmed(Piece),
}

/// The rods that end in balls, among the operands of a union.
struct Frame<'a> {
    /// For each operand that is a rod or a ball, that and its segments.
    members: &'a [Option<(Member, u32)>],
    rods: Vec<Rod>,
    /// The operands that repeat an earlier one.
    repeats: Vec<usize>,
}

struct Rod {
    operand: usize,
    /// Its ends are exactly the centres of its balls.
    member: Member,
    /// The operand that is the ball at each end.
    balls: [Option<usize>; 2],
}

impl<'a> Frame<'a> {
    fn of(members: &'a [Option<(Member, u32)>]) -> Self {
        let all = || members.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?.0)));
        let center =
            |(at, ball): (usize, Member)| GeomWithData::new(ball.ends[0].to_array(), (at, ball));
        let centers = RTree::bulk_load(all().filter(|it| it.1.is_ball()).map(center).collect());
        let ball_at = |point: DVec3, radius: f64| {
            let near = centers.locate_within_distance(point.to_array(), TOLERANCE * TOLERANCE);
            let fitting =
                near.map(|it| it.data).filter(|it| (it.1.radius - radius).abs() <= TOLERANCE);
            fitting.max_by_key(|&(at, _)| at)
        };
        let (mut rods, mut repeats, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        // From the last, whose colour shows.
        for (operand, mut member) in all().rev() {
            let balls = member.ends.map(|end| ball_at(end, member.radius));
            for (end, ball) in
                balls.iter().enumerate().filter_map(|(end, it)| Some((end, it.as_ref()?.1)))
            {
                (member.ends[end], member.radius) = (ball.ends[0], ball.radius);
            }
            match balls.map(|ball| Some(ball?.0)) {
                [None, None] => {}
                [Some(a), Some(b)] if a == b => repeats.extend((a != operand).then_some(operand)),
                [Some(a), Some(b)] if !seen.insert([a.min(b), a.max(b)]) => repeats.push(operand),
                balls => rods.push(Rod { operand, member, balls }),
            }
        }
        Self { members, rods, repeats }
    }

    /// The fate of each operand. A rod that is too short for its mitres stays whole.
    fn trimmed(mut self, cancel: &Cancel) -> Result<Vec<Fate>, Diagnostic> {
        loop {
            let (mitres, ends) = self.mitres(cancel)?;
            let trim = |(rod, ends): (&Rod, &[usize; 2])| {
                let mitre = |end: usize| Some((mitres[rod.balls[end]?].as_ref()?, ends[end]));
                cells::rod(&rod.member, [mitre(0), mitre(1)])
            };
            let pieces: Vec<_> = self.rods.iter().zip(&ends).map(trim).collect();
            if pieces.iter().any(Option::is_none) {
                let mut fits = pieces.iter().map(Option::is_some);
                self.rods.retain(|_| fits.next() == Some(true));
                continue;
            }
            let mut fates: Vec<Fate> = self.members.iter().map(|_| Fate::Whole).collect();
            self.repeats.iter().for_each(|&operand| fates[operand] = Fate::Hidden);
            for (rod, piece) in self.rods.iter().zip(pieces.into_iter().flatten()) {
                fates[rod.operand] = Fate::Trimmed(piece);
            }
            for (fate, mitre) in fates.iter_mut().zip(&mitres) {
                if let Some(mitre) = mitre {
                    *fate = cells::ball(mitre, cancel)?.map_or(Fate::Hidden, Fate::Trimmed);
                }
            }
            return Ok(fates);
        }
    }

    /// The joint of each ball that has one, and for each rod its numbers in the joints at its ends.
    #[expect(clippy::type_complexity)]
    fn mitres(&self, cancel: &Cancel) -> Result<(Vec<Option<Mitre>>, Vec<[usize; 2]>), Diagnostic> {
        let mut axes = vec![Vec::new(); self.members.len()];
        let mut join = |Rod { member: Member { ends, .. }, balls, .. }: &Rod, end: usize| {
            let Some(ball) = balls[end] else { return 0 };
            axes[ball].push((ends[1 - end] - ends[end]).normalize());
            axes[ball].len() - 1
        };
        let numbers = self.rods.iter().map(|rod| [join(rod, 0), join(rod, 1)]).collect();
        let mitre = |(axes, member): (Vec<DVec3>, &Option<(Member, u32)>)| {
            cancel.check()?;
            let ball = member.filter(|_| (1..=MAX_RODS).contains(&axes.len()));
            Ok(ball.and_then(|(ball, segments)| Mitre::new(ball, axes, segments)))
        };
        let mitres = axes.into_iter().zip(self.members).map(mitre);
        Ok((mitres.collect::<Result<_, Diagnostic>>()?, numbers))
    }
}
