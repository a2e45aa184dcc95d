//! Placing the objects of a file in which objects are made of other objects.

use std::array::from_fn;

use scadkit_plugin_api::{FormatError, Host, Limit, Mesh, Part, Scene, Shape};

use crate::{Result, check_finite, quoted};

/// An object of more bodies than this is a pattern rather than an assembly, and becomes one part.
const MOST_PARTS: u64 = 1000;

/// An affine map: the images of the X, Y and Z directions, then that of the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement(pub [[f64; 3]; 4]);

impl Placement {
    /// Moves nothing.
    pub const IDENTITY: Self = Self::scaling([1.0; 3]);

    /// Scales each axis.
    pub const fn scaling([x, y, z]: [f64; 3]) -> Self {
        Self([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z], [0.0; 3]])
    }

    /// This map, and after it `outer`.
    pub fn then(self, outer: Self) -> Self {
        let [x, y, z, origin] = self.0;
        Self([outer.direction(x), outer.direction(y), outer.direction(z), outer.point(origin)])
    }

    fn direction(&self, [a, b, c]: [f64; 3]) -> [f64; 3] {
        let [x, y, z, _] = &self.0;
        from_fn(|axis| a * x[axis] + b * y[axis] + c * z[axis])
    }

    fn point(&self, point: [f64; 3]) -> [f64; 3] {
        let turned = self.direction(point);
        from_fn(|axis| turned[axis] + self.0[3][axis])
    }

    fn mirrors(&self) -> bool {
        let [x, y, z, _] = self.0;
        let term = |at: usize| {
            let (next, last) = ((at + 1) % 3, (at + 2) % 3);
            x[at] * (y[next] * z[last] - y[last] * z[next])
        };
        term(0) + term(1) + term(2) < 0.0
    }

    /// Moves the meshes of a scene. They still face outward if they are mirrored.
    pub fn apply_to_all(&self, scene: &mut Scene) {
        for part in &mut scene.parts {
            if let Shape::Mesh(mesh) = &mut part.shape {
                self.apply(mesh);
            }
        }
    }

    fn apply(&self, mesh: &mut Mesh) {
        if *self != Self::IDENTITY {
            mesh.vertices.iter_mut().for_each(|point| *point = self.point(*point));
        }
        if self.mirrors() {
            mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
    }
}

/// One use of a prototype.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    /// The prototype's index.
    pub prototype: usize,
    /// Where it goes.
    pub placement: Placement,
}

/// An object as a file defines it.
#[derive(Debug, Default)]
pub struct Prototype {
    /// Its name; may be empty.
    pub name: String,
    /// Its own meshes, each with a name that may be empty.
    pub bodies: Vec<(String, Mesh)>,
    /// The other objects that it is made of.
    pub instances: Vec<Instance>,
}

/// The scene that `items` make. The bodies of a lone item become the parts of an assembly;
/// otherwise each item is one part. Cycles and growth past the limits are found before any copying.
///
/// # Panics
///
/// If an instance names a prototype that does not exist.
pub fn assemble(prototypes: &[Prototype], items: &[Instance], host: &dyn Host) -> Result<Scene> {
    let weights = weigh(prototypes, host)?;
    let whole = items.iter().fold(Weight::default(), |sum, item| sum.and(weights[item.prototype]));
    host.limits().check(Limit::Triangles, whole.size)?;
    host.limits().check(Limit::Nodes, whole.instances)?;
    let is_assembly = items.len() == 1 && (2..=MOST_PARTS).contains(&whole.bodies);
    let (mut parts, mut done) = (Vec::<(&str, Mesh)>::new(), 0);
    for &item in items {
        let first_part = parts.len();
        let mut pending = vec![item];
        while let Some(Instance { prototype, placement }) = pending.pop() {
            done += 1;
            host.checkpoint(done as f64 / whole.instances as f64)?;
            let Prototype { name: own_name, bodies, instances } = &prototypes[prototype];
            for (body_name, mesh) in bodies.iter().filter(|body| !body.1.triangles.is_empty()) {
                let mut mesh = mesh.clone();
                placement.apply(&mut mesh);
                let item_name = if is_assembly { "" } else { &prototypes[item.prototype].name };
                let name = [item_name, body_name, own_name].into_iter().find(|it| !it.is_empty());
                match parts.get_mut(first_part).filter(|_| !is_assembly) {
                    Some((_, whole)) => whole.append(&mesh),
                    None => parts.push((name.unwrap_or_default(), mesh)),
                }
            }
            let placed = |inner: &Instance| Instance {
                placement: inner.placement.then(placement),
                ..*inner
            };
            pending.extend(instances.iter().rev().map(placed));
        }
    }
    // One long name, used by many items, must not be copied without bound.
    host.limits().check(Limit::List, parts.iter().map(|part| part.0.len() as u64).sum())?;
    let mut scene = Scene::new(parts.into_iter().map(|(name, mesh)| Part::new(name, mesh)));
    scene.metadata.assembly = is_assembly;
    check_finite(&scene)?;
    Ok(scene)
}

/// How much a prototype comes to with all that is in it.
#[derive(Clone, Copy, Default)]
struct Weight {
    /// Triangles, or vertices where those are more.
    size: u64,
    bodies: u64,
    instances: u64,
    depth: u64,
}

impl Weight {
    fn and(self, other: Self) -> Self {
        Self {
            size: self.size.saturating_add(other.size),
            bodies: self.bodies.saturating_add(other.bodies),
            instances: self.instances.saturating_add(other.instances),
            depth: self.depth.max(other.depth),
        }
    }
}

/// Weighs each prototype once all that it uses are weighed. Those in a cycle never get their turn.
fn weigh(prototypes: &[Prototype], host: &dyn Host) -> Result<Vec<Weight>> {
    let mut users = vec![Vec::new(); prototypes.len()];
    for (user, prototype) in prototypes.iter().enumerate() {
        prototype.instances.iter().for_each(|instance| users[instance.prototype].push(user));
    }
    let mut waiting: Vec<usize> = prototypes.iter().map(|it| it.instances.len()).collect();
    let mut ready: Vec<usize> = (0..prototypes.len()).filter(|&it| waiting[it] == 0).collect();
    let mut weights = vec![Weight::default(); prototypes.len()];
    while let Some(index) = ready.pop() {
        let meshes = prototypes[index].bodies.iter().map(|(_, mesh)| mesh);
        let weight = weights[index].and(Weight {
            size: meshes.clone().map(|it| it.triangles.len().max(it.vertices.len()) as u64).sum(),
            bodies: meshes.len() as u64,
            instances: 1 + meshes.len() as u64,
            depth: weights[index].depth + 1,
        });
        host.limits().check(Limit::Nesting, weight.depth)?;
        weights[index] = weight;
        for &user in &users[index] {
            weights[user] = weights[user].and(weight);
            waiting[user] -= 1;
            if waiting[user] == 0 {
                ready.push(user);
            }
        }
    }
    let Some(stuck) = waiting.iter().position(|&count| count > 0) else { return Ok(weights) };
    let error = FormatError::new("objects contain each other in a cycle");
    Err(match prototypes[stuck].name.as_str() {
        "" => error,
        name => error.at(format_args!("object {}", quoted(name))),
    })
}
