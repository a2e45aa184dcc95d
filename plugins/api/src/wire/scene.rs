//! Scenes, parts and metadata on the wire.

use serde::{Deserialize, Serialize};

use super::objects::ObjectsData;
use super::shapes::{DrawingData, HeightMapData, MeshData};
use super::values::{Number, Pairs};
use super::{Array, Arrays, Message, Names, Needs, too_new};
use crate::{FormatError, Metadata, Part, Role, Scene, Shape, ShapeKind};

const ROLES: Names<Role> = Names(&[
    (Role::Body, "body"),
    (Role::Highlight, "highlight"),
    (Role::Background, "background"),
]);

/// A [`Scene`], whose bulk stays in the message's arrays.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SceneData {
    parts: Vec<PartData>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objects: Option<ObjectsData>,
    metadata: MetadataData,
    needs: Needs,
}

impl SceneData {
    /// Encodes `scene`.
    pub fn new<'a>(scene: &'a Scene, arrays: &mut Arrays<'a>) -> Self {
        let has_objects = !scene.objects.is_empty();
        Self {
            parts: scene.parts.iter().map(|part| PartData::new(part, arrays)).collect(),
            objects: has_objects.then(|| ObjectsData::new(&scene.objects, arrays)),
            metadata: MetadataData::new(&scene.metadata, arrays),
            needs: Needs(Vec::from_iter(has_objects.then(|| Needs::OBJECTS.to_owned()))),
        }
    }

    /// Decodes it, without checking its geometry.
    pub fn decode(self, message: &Message) -> Result<Scene, FormatError> {
        self.needs.check()?;
        let mut scene = Scene::default();
        scene.parts =
            self.parts.into_iter().map(|part| part.decode(message)).collect::<Result<_, _>>()?;
        scene.objects = self.objects.unwrap_or_default().decode(message)?;
        scene.metadata = self.metadata.decode(message)?;
        Ok(scene)
    }
}

/// Each kind of shape has a field, so a later kind leaves all of these empty.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct PartData {
    name: String,
    role: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plate: Option<u32>,
    mesh: Option<MeshData>,
    drawing: Option<DrawingData>,
    height_map: Option<HeightMapData>,
}

impl PartData {
    fn new<'a>(part: &'a Part, arrays: &mut Arrays<'a>) -> Self {
        let mut data =
            Self { name: part.name.clone(), role: Some(ROLES.of(part.role)), ..Self::default() };
        data.plate = part.plate;
        match part.shape.kind() {
            ShapeKind::Mesh(mesh) => data.mesh = Some(MeshData::new(mesh, arrays)),
            ShapeKind::Drawing(drawing) => data.drawing = Some(DrawingData::new(drawing, arrays)),
            ShapeKind::HeightMap(map) => data.height_map = Some(HeightMapData::new(map, arrays)),
        }
        data
    }

    fn decode(self, message: &Message) -> Result<Part, FormatError> {
        let shape: Shape = match (self.mesh, self.drawing, self.height_map) {
            (Some(mesh), None, None) => mesh.decode(message)?.into(),
            (None, Some(drawing), None) => drawing.decode(message)?.into(),
            (None, None, Some(map)) => map.decode(message)?.into(),
            _ => return Err(too_new(format_args!("the shape of the part `{}`", self.name))),
        };
        let mut part = Part::new(self.name, shape);
        part.plate = self.plate;
        if let Some(role) = self.role {
            part.role =
                ROLES.parse(&role).ok_or_else(|| too_new(format_args!("the role `{role}`")))?;
        }
        Ok(part)
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct MetadataData {
    title: String,
    source: String,
    parameters: Pairs,
    thumbnail: Option<Array>,
    camera: CameraData,
    assembly: bool,
    #[serde(skip_serializing_if = "String::is_empty")]
    slicer: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    bed: Option<[Number; 2]>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct CameraData {
    rotation: Option<[Number; 3]>,
    target: Option<[Number; 3]>,
    distance: Option<Number>,
    field_of_view: Option<Number>,
}

impl MetadataData {
    fn new<'a>(metadata: &'a Metadata, arrays: &mut Arrays<'a>) -> Self {
        let parameters = metadata.parameters.iter().map(|(name, value)| (name.as_str(), value));
        let camera = metadata.camera;
        Self {
            title: metadata.title.clone(),
            source: metadata.source.clone(),
            parameters: Pairs::new(parameters),
            thumbnail: metadata.thumbnail.as_deref().map(|png| arrays.lend(png)),
            camera: CameraData {
                rotation: camera.rotation.map(|angles| angles.map(Number)),
                target: camera.target.map(|point| point.map(Number)),
                distance: camera.distance.map(Number),
                field_of_view: camera.field_of_view.map(Number),
            },
            assembly: metadata.assembly,
            slicer: metadata.slicer.clone(),
            bed: metadata.bed.map(|size| size.map(Number)),
        }
    }

    fn decode(self, message: &Message) -> Result<Metadata, FormatError> {
        let plain = |Number(number)| number;
        let mut metadata = Metadata::default();
        metadata.title = self.title;
        metadata.source = self.source;
        metadata.parameters = self.parameters.decode().collect();
        metadata.thumbnail = self.thumbnail.map(|png| png.copy(message)).transpose()?;
        metadata.camera.rotation = self.camera.rotation.map(|angles| angles.map(plain));
        metadata.camera.target = self.camera.target.map(|point| point.map(plain));
        metadata.camera.distance = self.camera.distance.map(plain);
        metadata.camera.field_of_view = self.camera.field_of_view.map(plain);
        metadata.assembly = self.assembly;
        metadata.slicer = self.slicer;
        metadata.bed = self.bed.map(|size| size.map(plain));
        Ok(metadata)
    }
}
