//! Flattening a long chain of differences, each the first child of the one around it.
//!
//! A recursive module that cuts one hole at each level would pass over the whole mesh for each.

use scadkit_model::node::Op;

use super::bodies::{Colorful, has_colors};
use super::gather::{Operand, present};

/// A shorter chain is built level by level, so that its inner results can be shared.
const MIN_LEVELS: usize = 16;

/// The base and all cutters of the difference of `children`, inner cutters first.
pub(super) fn flattened<'n>(children: Vec<Operand<'n>>) -> Vec<Operand<'n>> {
    let levels = || std::iter::successors(Some(children.clone()), |outer| inner_level(outer));
    if levels().nth(MIN_LEVELS).is_none() {
        return children;
    }
    // The colour of a cut depends on those that were made before it.
    let mut colorful = Colorful::default();
    let is_plain = |level: &Vec<Operand>| {
        let has_color =
            |it: &Operand| it.placement.color.is_some() || has_colors(it.node, &mut colorful);
        !level[1..].iter().any(has_color)
    };
    let plain: Vec<_> = levels().take_while(is_plain).collect();
    let Some(innermost) = plain.last() else { return children };
    [innermost[0]].iter().chain(plain.iter().rev().flat_map(|level| &level[1..])).copied().collect()
}

/// The children of the first of `operands`, if that is a difference with any, and is only moved.
fn inner_level<'n>(operands: &[Operand<'n>]) -> Option<Vec<Operand<'n>>> {
    let &Operand { node, placement } = operands.first()?;
    let keeps_volume = (placement.space.matrix3.determinant().abs() - 1.0).abs() < 1e-6;
    if *node.op() != Op::Difference || placement.color.is_some() || !keeps_volume {
        return None;
    }
    let inner: Vec<_> = present(node.children()).map(|it| Operand::peel(it, placement)).collect();
    (!inner.is_empty()).then_some(inner)
}
