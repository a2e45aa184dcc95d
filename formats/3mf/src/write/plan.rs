//! Deciding which 3MF objects a scene becomes, with their ids, names and filaments.

use std::collections::HashMap;
use std::ptr;

use scadkit_format_support::{ObjectView, objects_of, truncated_name, uniform_color};
use scadkit_plugin_api::{Mesh, Placement, Scene};

/// How the bodies of one object are stored.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Each is a component, as the specification has it.
    Components,
    /// Each is a range of the triangles of one mesh, which is PrusaSlicer's only kind of part.
    /// Bambu Studio and Orca read it too, if the file's application mentions PrusaSlicer.
    Ranges,
}

#[derive(Clone)]
pub struct Body<'a> {
    pub name: String,
    pub mesh: &'a Mesh,
    pub filament: Option<u32>,
}

/// An object with a mesh, which is made of the triangles of `bodies`.
pub struct MeshObject<'a> {
    pub id: usize,
    pub name: String,
    pub bodies: Vec<Body<'a>>,
}

/// An object that the build places.
pub struct Root {
    pub id: usize,
    pub name: String,
    /// Indices into `Plan::meshes`. If there is one and it has the same id, it is this object.
    pub meshes: Vec<usize>,
    pub placements: Vec<Placement>,
}

pub struct Plan<'a> {
    pub scene: &'a Scene,
    pub layout: Layout,
    pub meshes: Vec<MeshObject<'a>>,
    pub roots: Vec<Root>,
    /// An id that no object has, nor any after it.
    pub free_id: usize,
}

impl<'a> Plan<'a> {
    pub fn new(scene: &'a Scene, layout: Layout) -> Self {
        let mut objects = objects_of(scene);
        assign_filaments(&mut objects, scene);
        let mut uses = HashMap::<_, usize>::new();
        for body in objects.iter().flat_map(|object| &object.bodies) {
            *uses.entry(ptr::from_ref(body.mesh)).or_default() += 1;
        }
        let body_count: usize = uses.values().sum();
        let title = Some(&*scene.metadata.title).filter(|it| !it.is_empty()).unwrap_or("model");
        let name = |own: &str, number: usize, count: usize| match own {
            "" if count == 1 => title.to_owned(),
            "" => format!("{} {number}", truncated_name(title)),
            own => own.to_owned(),
        };

        // The meshes of single bodies take the ids from 1, and objects of several come after them.
        let (mut meshes, mut roots, mut last_id) = (Vec::new(), Vec::new(), body_count);
        let (mut shared, mut body_number) = (HashMap::new(), 0);
        for (number, object) in (1..).zip(&objects) {
            let is_single = object.bodies.len() == 1;
            let own = if is_single && object.name.is_empty() {
                object.bodies[0].name
            } else {
                object.name
            };
            let object_name = name(own, number, objects.len());
            let mut bodies = Vec::new();
            for body in &object.bodies {
                body_number += 1;
                let name = match body.name {
                    "" if is_single => object_name.clone(),
                    own => name(own, body_number, body_count),
                };
                bodies.push(Body { name, mesh: body.mesh, filament: body.filament });
            }
            let is_shared = uses[&ptr::from_ref(bodies[0].mesh)] > 1;
            let has_components = layout == Layout::Components && (!is_single || is_shared);
            let id = if is_single && !has_components {
                meshes.len() + 1
            } else {
                last_id += 1;
                last_id
            };
            let indices = if has_components {
                // PrusaSlicer knows a component's name and filament only by its mesh.
                let index = |body: Body<'a>| {
                    let key = (ptr::from_ref(body.mesh), body.name.clone(), body.filament);
                    *shared.entry(key).or_insert_with(|| {
                        let (id, name) = (meshes.len() + 1, body.name.clone());
                        meshes.push(MeshObject { id, name, bodies: vec![body] });
                        id - 1
                    })
                };
                bodies.into_iter().map(index).collect()
            } else {
                meshes.push(MeshObject { id, name: object_name.clone(), bodies });
                vec![meshes.len() - 1]
            };
            let placements = object.placements.clone();
            roots.push(Root { id, name: object_name, meshes: indices, placements });
        }
        Self { scene, layout, meshes, roots, free_id: last_id.max(body_count + 1) + 1 }
    }

    /// The mesh objects that `root` is made of.
    pub fn meshes_of(&self, root: &Root) -> impl Iterator<Item = &MeshObject<'a>> + Clone {
        root.meshes.iter().map(|&index| &self.meshes[index])
    }

    pub fn has_components(&self, root: &Root) -> bool {
        self.meshes_of(root).any(|mesh| mesh.id != root.id)
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Body<'a>> {
        self.meshes.iter().flat_map(|mesh| &mesh.bodies)
    }

    /// Whether there is anything to tell a slicer beyond the model itself.
    pub fn is_project(&self) -> bool {
        !self.scene.metadata.slicer.is_empty()
            || self.bodies().any(|body| body.filament.is_some())
            || self.roots.iter().any(|root| root.meshes.len() > 1)
            || self.has_ranges()
            || self.has_plates()
    }

    /// Whether a mesh holds several bodies.
    pub fn has_ranges(&self) -> bool {
        self.meshes.iter().any(|mesh| mesh.bodies.len() > 1)
    }

    pub fn has_plates(&self) -> bool {
        self.roots.iter().flat_map(|root| &root.placements).any(|it| it.plate.is_some())
    }
}

/// Numbers the filaments from 1 in the order in which the colours appear, if an object has several
/// bodies and the scene has no numbers of its own. The parts of a colourless assembly get one each.
fn assign_filaments(objects: &mut [ObjectView], scene: &Scene) {
    let bodies = || objects.iter().flat_map(|object| &object.bodies);
    let is_colorless = bodies().all(|body| uniform_color(body.mesh).is_none());
    // A project's bodies without a number use the default filament.
    let is_decided = !scene.objects.is_empty()
        && (is_colorless
            || !scene.metadata.slicer.is_empty()
            || bodies().any(|body| body.filament.is_some()));
    if is_decided || objects.iter().all(|object| object.bodies.len() == 1) {
        return;
    }
    let mut by_color = HashMap::new();
    for (own, body) in (1..).zip(objects.iter_mut().flat_map(|object| &mut object.bodies)) {
        let next = by_color.len() as u32 + 1;
        let shared = *by_color.entry(uniform_color(body.mesh)).or_insert(next);
        body.filament = Some(if is_colorless { own } else { shared });
    }
}
