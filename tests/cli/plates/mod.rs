//! Parts, plates and arranging.

mod arrange;
mod makerworld;
mod parts;

use scadkit::Toolkit;
use scadkit::scene::{Bounds, Object};

use crate::harness::Project;

/// One copy of an object in a file.
#[derive(Debug)]
struct Placed {
    name: String,
    plate: Option<u32>,
    bounds: Bounds,
}

impl Project {
    fn objects(&self, file: &str) -> Vec<Object> {
        Toolkit::new().import(self.path(file)).unwrap().objects().to_vec()
    }

    /// The name of each object, and how many copies it has.
    fn counts(&self, file: &str) -> Vec<String> {
        let count = |object: Object| format!("{} x{}", object.name, object.placements.len());
        self.objects(file).into_iter().map(count).collect()
    }

    fn placed(&self, file: &str) -> Vec<Placed> {
        let mut all = Vec::new();
        for mut object in self.objects(file) {
            for placement in object.placements.clone() {
                object.placements = vec![placement];
                let (name, bounds) = (object.name.clone(), object.bounds().unwrap());
                all.push(Placed { name, plate: placement.plate, bounds });
            }
        }
        all
    }

    fn volume(&self, file: &str) -> f64 {
        self.inspect(file)["volume"].as_f64().unwrap()
    }
}

fn rounded(point: [f64; 3]) -> [f64; 3] {
    point.map(|value| (value * 1000.0).round() / 1000.0)
}
