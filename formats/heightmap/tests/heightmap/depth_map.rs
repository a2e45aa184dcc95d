//! Solids as depth maps.

use scadkit_plugin_api::{Mesh, Options, Part, RecordingHost, Scene};

use crate::{assert_near, direct, read};

#[test]
fn a_corner_of_a_box_comes_back_as_its_slope() {
    let corners = vec![[0., 0., 5.], [4., 0., 5.], [0., 2., 5.], [0., 0., 13.]];
    let mesh = Mesh::new(corners, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]);
    let (host, mut bytes) = (RecordingHost::default(), Vec::new());
    let options = Options::default().with("size", [5]);
    let exporter = &scadkit_heightmap::plugin().exporters[0];
    exporter.export(&Scene::new([Part::new("", mesh)]), &options, &mut bytes, &host).unwrap();

    let map = read("png", &direct(&bytes, Options::default().with("height", 8)), &host).unwrap();
    let expected = [[8., 6., 4., 2., 0.], [4., 2., 0., 0., 0.], [0.; 5]];
    assert_near(&map.heights, expected.as_flattened());
}
