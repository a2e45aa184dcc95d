//! Objects as a slicer knows them: made of bodies, and placed any number of times.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::Hash;
use std::iter::repeat_n;
use std::mem::take;
use std::sync::Arc;

use super::{Bounds, Mesh, Part, Scene, ShapeKind, Transform};

/// Bodies that are printed as one piece, and where its copies go.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Object {
    /// Its name; may be empty.
    pub name: String,
    /// What it is made of, in its own coordinates. Bodies may touch and overlap.
    pub bodies: Vec<Body>,
    /// One for each copy.
    pub placements: Vec<Placement>,
}

/// One solid of an [`Object`], which slicers call a part or a volume.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// Its name; may be empty.
    pub name: String,
    /// Its geometry and colours, which other bodies may share.
    pub mesh: Arc<Mesh>,
    /// The filament or extruder that prints it, counted from 1, if its file named one.
    pub filament: Option<u32>,
    /// Whether it is cut out of the object's other bodies. An importer may return such a body;
    /// exporters get the result of the cut.
    pub negative: bool,
}

/// One copy of an [`Object`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// From the object's coordinates to the scene's.
    pub transform: Transform,
    /// The build plate that it is on, counted from 1, if its file has plates.
    pub plate: Option<u32>,
}

impl Object {
    /// An object with one copy, which is where its bodies are.
    pub fn new(name: impl Into<String>, bodies: impl IntoIterator<Item = Body>) -> Self {
        let (name, bodies) = (name.into(), bodies.into_iter().collect());
        Self { name, bodies, placements: vec![Placement::default()] }
    }

    /// The bounding box of all its copies; `None` if there is nothing.
    pub fn bounds(&self) -> Option<Bounds> {
        Bounds::of(self.placements.iter().flat_map(|placement| {
            let points = self.material().flat_map(|mesh| &mesh.vertices);
            points.map(|&point| placement.transform.point(point))
        }))
    }

    /// The triangles of all its copies.
    pub fn triangle_count(&self) -> usize {
        let each: usize = self.material().map(|mesh| mesh.triangles.len()).sum();
        each.saturating_mul(self.placements.len())
    }

    fn material(&self) -> impl Iterator<Item = &Mesh> {
        self.bodies.iter().filter(|body| !body.negative).map(|body| &*body.mesh)
    }
}

impl Body {
    /// A body without a filament number.
    pub fn new(name: impl Into<String>, mesh: impl Into<Arc<Mesh>>) -> Self {
        Self { name: name.into(), mesh: mesh.into(), filament: None, negative: false }
    }
}

impl Placement {
    /// A copy that is on no numbered plate.
    pub fn new(transform: Transform) -> Self {
        Self { transform, plate: None }
    }
}

impl Scene {
    /// Turns its objects into parts, each in its final place. The bodies of a lone object become the
    /// parts of an [assembly](super::Metadata::assembly); otherwise each copy becomes one part, with
    /// the triangles of all its bodies. Nothing is united or cut, and negative bodies are dropped.
    pub fn flatten(&mut self) {
        if self.objects.is_empty() {
            return;
        }
        let is_lone = self.is_one_object();
        for Object { name, mut bodies, placements } in take(&mut self.objects) {
            bodies.retain(|body| !body.negative);
            self.metadata.assembly = is_lone && bodies.len() > 1;
            let mut bodies = bodies.into_iter().map(|it| (it.name, Arc::unwrap_or_clone(it.mesh)));
            let pieces = if self.metadata.assembly {
                bodies.collect()
            } else {
                let Some((first_name, mut whole)) = bodies.next() else { continue };
                bodies.for_each(|(_, mesh)| whole.append(&mesh));
                let title = if is_lone { &*self.metadata.title } else { "" };
                let name = [&*name, &first_name, title].into_iter().find(|name| !name.is_empty());
                vec![(name.unwrap_or_default().to_owned(), whole)]
            };
            for (pieces, placement) in repeat_n(pieces, placements.len()).zip(placements) {
                for (name, mut mesh) in pieces {
                    placement.transform.apply(&mut mesh);
                    self.parts.push(Part { plate: placement.plate, ..Part::new(name, mesh) });
                }
            }
        }
    }

    /// The scene after [`flatten`](Self::flatten); itself if it has no objects.
    pub fn flattened(&self) -> Cow<'_, Scene> {
        let mut scene = Cow::Borrowed(self);
        if !self.objects.is_empty() {
            scene.to_mut().flatten();
        }
        scene
    }

    /// Whether it is one copy of one object, and nothing else.
    #[doc(hidden)]
    pub fn is_one_object(&self) -> bool {
        self.parts.is_empty() && matches!(&self.objects[..], [only] if only.placements.len() == 1)
    }

    /// The bodies of all objects.
    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.objects.iter().flat_map(|object| &object.bodies)
    }

    /// Edits the mesh of each part and body. A mesh that is shared is edited once, and stays shared.
    #[doc(hidden)]
    pub fn edit_meshes(&mut self, mut edit: impl FnMut(&mut Mesh)) {
        for part in &mut self.parts {
            match part.shape.kind_mut() {
                ShapeKind::Mesh(mesh) => edit(mesh),
                ShapeKind::Drawing(_) | ShapeKind::HeightMap(_) => {}
            }
        }
        let mut edits = SharedEdits::default();
        for body in self.objects.iter_mut().flat_map(|object| &mut object.bodies) {
            edits.apply(&mut body.mesh, (), &mut edit);
        }
    }
}

/// Copy-on-write edits that keep meshes shared: the same edit of the same mesh is made only once.
#[doc(hidden)]
#[derive(Default)]
pub struct SharedEdits<K> {
    /// The original and the result. Keeping the original alive keeps its address unique.
    done: HashMap<(*const Mesh, K), [Arc<Mesh>; 2]>,
}

impl<K: Eq + Hash> SharedEdits<K> {
    /// Edits `mesh`. Edits with the same `key` must have the same effect.
    pub fn apply(&mut self, mesh: &mut Arc<Mesh>, key: K, edit: impl FnOnce(&mut Mesh)) {
        if let Some(unshared) = Arc::get_mut(mesh) {
            return edit(unshared);
        }
        let [_, edited] = self.done.entry((Arc::as_ptr(mesh), key)).or_insert_with(|| {
            let mut copy = Mesh::clone(mesh);
            edit(&mut copy);
            [Arc::clone(mesh), Arc::new(copy)]
        });
        *mesh = Arc::clone(edited);
    }
}
