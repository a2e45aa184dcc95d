//! Dividing a result into the named parts of a scene.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_model::node::{Node, Op};
use scadkit_model::scene::{Color, Drawing, Part, Role, Scene};
use scadkit_model::{Diagnostic, Job};

use crate::limits::MemoryMeter;
use crate::operations::combine::Combiner;
use crate::planner::{self, Step};
use crate::values::{ColorLayer, Instance, LayerStack, Shape};
use crate::{Settings, Split};

/// The scene, and the source of each of its bodies.
pub(crate) fn scene(
    root: &Node,
    settings: &Settings,
    step: &mut Step,
) -> Result<(Scene, Vec<Node>), Diagnostic> {
    let (mut scene, mut sources, job) = (Scene::default(), Vec::new(), step.combiner.job);
    match settings.split {
        // A finished scene is separated, since it may be read from a file or reshaped first.
        Split::Whole | Split::Separate => {
            scene.parts.extend(part(String::new(), step.shape(root)?, job)?)
        }
        // For modules, the evaluator has made each call a statement of the root.
        Split::ByModule => (scene.parts, sources) = top_level(root, step)?,
        Split::TopLevel => {
            (scene.parts, sources) = top_level(root, step)?;
            number_repeats(scene.parts.iter_mut().map(|part| &mut part.name));
        }
        Split::ByColor => {
            scene.metadata.assembly = true;
            scene.parts = match step.shape(root)? {
                Shape::Nothing => Vec::new(),
                Shape::Flat(stack) => drawings_by_color(&stack, job)?,
                Shape::Solid(_) => bodies_by_color(step.bodies()?, step.combiner)?,
            };
        }
    }
    sources.resize(scene.parts.len(), root.clone());
    if settings.preview {
        for (mark, role) in [(Op::Highlight, Role::Highlight), (Op::Background, Role::Background)] {
            let shapes = step.shapes(&planner::marked(root, &mark, job)?)?;
            check_memory(&shapes, job)?;
            for shape in shapes {
                scene.parts.extend(part(String::new(), shape, job)?.map(|mut part| {
                    part.role = role;
                    part
                }));
            }
        }
    }
    Ok((scene, sources))
}

/// Copies of a solid take no memory until each becomes a part.
fn check_memory(shapes: &[Shape], job: &Job) -> Result<(), Diagnostic> {
    MemoryMeter::default().check(shapes.iter().map(|shape| shape.bytes() as u64).sum(), job)
}

/// `None` if `shape` is empty.
pub(crate) fn part(name: String, shape: Shape, job: &Job) -> Result<Option<Part>, Diagnostic> {
    Ok(match shape {
        Shape::Solid(solid) if solid.has_volume() => {
            Some(Part::new(name, solid.mesh().into_owned()))
        }
        Shape::Flat(stack) => Some(Part::new(
            name,
            Drawing::of_regions(stack.visible(job)?.into_iter().map(Into::into)),
        )),
        _ => None,
    })
}

/// Each part is named after the module that draws it.
fn top_level(root: &Node, step: &mut Step) -> Result<(Vec<Part>, Vec<Node>), Diagnostic> {
    let statements =
        if *root.op() == Op::Group { root.children() } else { std::slice::from_ref(root) };
    let mut shapes = step.shapes(planner::present(statements))?;
    step.leave_out_strays(&mut shapes, None);
    let (mut parts, mut sources, job) = (Vec::new(), Vec::new(), step.combiner.job);
    check_memory(&shapes, job)?;
    for (statement, shape) in planner::present(statements).zip(shapes) {
        let mut node = statement;
        while let (Op::Transform(_) | Op::Color(_) | Op::Highlight, [only]) =
            (node.op(), node.children())
        {
            node = only;
        }
        parts.extend(part(
            node.location().map_or("part", planner::module_name).to_owned(),
            shape,
            job,
        )?);
        sources.resize(parts.len(), statement.clone());
    }
    Ok((parts, sources))
}

/// Adds a number to each name from its second use on.
pub(super) fn number_repeats<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut uses = FxHashMap::<String, usize>::default();
    for name in names {
        let count = uses.entry(name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            *name = format!("{name} {count}");
        }
    }
}

fn color_name(color: Option<Color>) -> String {
    color.map_or_else(|| "uncoloured".to_owned(), |color| color.to_string())
}

pub(crate) fn drawings_by_color(stack: &LayerStack, job: &Job) -> Result<Vec<Part>, Diagnostic> {
    let drawing =
        |layer: ColorLayer| Part::new(color_name(layer.color), Drawing::of_regions([layer.into()]));
    Ok(stack.visible(job)?.into_iter().map(drawing).collect())
}

/// A body for each colour of `bodies`, which have one each. Later bodies cover earlier ones.
pub(crate) fn bodies_by_color(
    bodies: Vec<Instance>,
    combiner: Combiner,
) -> Result<Vec<Part>, Diagnostic> {
    let runs = combiner.unite_runs(bodies)?;
    let mut seen = FxHashSet::default();
    let colors: Vec<_> = runs.iter().map(|run| run.color).filter(|&it| seen.insert(it)).collect();
    let body = |&color: &Option<Color>| {
        combiner.job.cancel.check()?;
        let bare = |run: &Instance| Instance { color: None, ..run.clone() };
        let uncovered = |(at, run): (usize, &Instance)| {
            let covers = runs[at + 1..].iter().filter(|later| later.color != color);
            combiner.subtract(bare(run), covers.map(bare).collect())
        };
        let own = runs.iter().enumerate().filter(|(_, run)| run.color == color);
        let body = combiner.unite(own.map(uncovered).collect::<Result<_, _>>()?)?;
        part(color_name(color), body.painted(color).into(), combiner.job)
    };
    let bodies: Vec<_> = colors.par_iter().map(body).collect();
    bodies.into_iter().filter_map(Result::transpose).collect()
}
