//! What an AMF file defines, and the scene that it makes once its ids are looked up.

use std::collections::HashMap;

use scadkit_format_support::{Instance, Omissions, Placement, Prototype, Result, assemble, quoted};
use scadkit_plugin_api::{Color, FormatError, Host, Mesh, Scene};

#[derive(Default)]
pub struct Document {
    pub title: String,
    /// Millimetres in one unit.
    pub unit: f64,
    pub objects: Vec<Object>,
    pub material_colors: HashMap<String, Color>,
    pub omissions: Omissions,
}

/// An object, which has volumes, or a constellation, which has instances.
#[derive(Default)]
pub struct Object {
    pub id: String,
    pub name: String,
    pub color: Option<Color>,
    pub volumes: Vec<Volume>,
    /// The id of each, and where it goes.
    pub instances: Vec<(String, Placement)>,
}

#[derive(Default)]
pub struct Volume {
    pub name: String,
    pub material: String,
    pub color: Option<Color>,
    pub mesh: Mesh,
}

impl Document {
    /// OpenSCAD takes each object once, as its numbers stand, and only its shape.
    pub fn reduced_to_openscads_reading(mut self) -> Self {
        for object in &mut self.objects {
            object.instances.clear();
            object.color = None;
            for volume in &mut object.volumes {
                volume.color = None;
                volume.mesh.colors.clear();
            }
        }
        Self { unit: 1.0, objects: self.objects, ..Self::default() }
    }

    /// Places all that is not in a constellation.
    pub fn into_scene(self, host: &dyn Host) -> Result<Scene> {
        let indices: HashMap<String, usize> =
            self.objects.iter().map(|object| object.id.clone()).zip(0..).collect();
        let mut is_placed = vec![false; self.objects.len()];
        let mut prototypes = Vec::new();
        for Object { name, color, volumes, instances, .. } in self.objects {
            let instance = |(id, placement): (String, Placement)| {
                let &prototype = indices.get(&id).ok_or_else(|| {
                    FormatError::new(format!("object {} is used, but not defined", quoted(&id)))
                })?;
                is_placed[prototype] = true;
                Ok(Instance { prototype, placement })
            };
            let body = |mut volume: Volume| {
                let of_material = self.material_colors.get(&volume.material).copied();
                if let Some(color) = volume.color.or(color).or(of_material) {
                    volume.mesh.colors.resize(volume.mesh.triangles.len(), None);
                    volume.mesh.colors.iter_mut().for_each(|own| *own = own.or(Some(color)));
                }
                (volume.name, volume.mesh)
            };
            let instances = instances.into_iter().map(instance).collect::<Result<_>>()?;
            prototypes.push(Prototype {
                name,
                bodies: volumes.into_iter().map(body).collect(),
                instances,
            });
        }
        let scale = Placement::scaling([self.unit; 3]);
        // A constellation at the top is a plate of separate objects, not one object.
        let mut items = Vec::new();
        for (index, prototype) in prototypes.iter().enumerate().filter(|it| !is_placed[it.0]) {
            let own = Instance { prototype: index, placement: Placement::IDENTITY };
            let placed = prototype.instances.iter().copied();
            items.extend(placed.chain((!prototype.bodies.is_empty()).then_some(own)));
        }
        items.iter_mut().for_each(|item| item.placement = item.placement.then(scale));
        let mut scene = assemble(&prototypes, &items, host)?;
        scene.metadata.title = self.title;
        self.omissions.report(host);
        Ok(scene)
    }
}
