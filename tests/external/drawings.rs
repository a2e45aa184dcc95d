//! Our DXF in ezdxf, our SVG in librsvg, and our PDF in Poppler.

use std::f64::consts::PI;
use std::io::Cursor;

use crate::harness::{Project, Run, assert_close, checkout};

/// A plate of 40 × 20 mm with a hole of 10 × 10 and a fold line, in layers.
const PLATE: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm"
  viewBox="0 0 40 20"><title>&lt;plate&gt;</title>
  <g id="Tür"><path fill="#ff8000" d="M0 0H40V20H0Z M5 5V15H15V5Z"/></g>
  <g id="Fold"><path stroke="blue" stroke-width="0.01" d="M30 0V20"/></g></svg>"##;

fn converted(options: &str) -> Project {
    let project = Project::new();
    project.write("plate.svg", PLATE);
    project.run(&format!("convert plate.svg {options}")).succeeds();
    project
}

#[test]
fn ezdxf_finds_nothing_to_repair() {
    for (version, unit, layer) in [("2004", 4, r"'T\xfcr'"), ("r12", 0, "'T_r'")] {
        let project = converted(&format!("-o out.dxf -O version={version}"));
        let script = checkout("tests/external/audit_with_ezdxf.py");
        let audit = Run::of(project.command("python3").arg(script).arg("out.dxf")).succeeds();
        let mut lines: Vec<&str> = audit.stdout.lines().collect();
        lines.sort_unstable();
        let ring = |area| format!("{layer} 30 True {area}");
        assert_eq!(lines, ["'Fold' 5 False 0", &ring(100), &ring(800), &format!("[] {unit}")]);
    }
}

/// The RGBA pixels of `out.svg`, at ten for each millimetre.
fn rendered(project: &Project) -> Vec<[u8; 4]> {
    let arguments = ["--dpi-x=254", "--dpi-y=254", "out.svg"];
    let picture = Run::of(project.command("rsvg-convert").args(arguments)).succeeds().quietly();
    let (size, pixels) = decoded(picture.bytes);
    assert_eq!(size, [400, 200]);
    pixels
}

/// The size and the RGBA pixels of a PNG file.
fn decoded(file: Vec<u8>) -> ([u32; 2], Vec<[u8; 4]>) {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut samples).unwrap();
    assert_eq!(frame.color_type, png::ColorType::Rgba);
    ([frame.width, frame.height], samples.as_chunks().0.to_vec())
}

#[test]
fn librsvg_draws_the_true_size_and_colour() {
    let pixels = rendered(&converted("-o out.svg"));
    let painted = pixels.iter().filter(|pixel| pixel[3] == 255).count();
    assert_close(painted as f64, 700.0 * 100.0);
    assert_eq!((pixels[100 * 400 + 200], pixels[100 * 400 + 100][3]), ([255, 128, 0, 255], 0));
}

#[test]
fn hairlines_fill_nothing() {
    let pixels = rendered(&converted("-o out.svg -O hairline=true"));
    let touched = pixels.iter().filter(|pixel| pixel[3] > 0).count();
    // The 180 mm of line touch one or two pixels along their whole length.
    assert!((1800..=3600).contains(&touched), "{touched}");
}

/// A rounded plate of 40 × 20 mm, with a slot and a hole.
const ROUNDED: &str = "difference() { translate([3, 3]) offset(3) square([34, 14]);
    hull() for (x = [20, 30]) translate([x, 10]) circle(3); translate([8, 10]) circle(4); }";
const ROUNDED_AREA: f64 = 800.0 - 36.0 - 60.0 - 16.0 * PI;

#[test]
fn ezdxf_reads_circles_and_bulges_with_the_holes_first() {
    let project = Project::with_model(ROUNDED);
    let script = checkout("tests/external/curves_with_ezdxf.py");
    for (flags, [hole, slot, plate]) in
        [("", [50, 88, 792]), ("-O version=r12", [50, 88, 792]), ("--kerf 2", [28, 53, 910])]
    {
        project.run(format!("convert part.scad --to dxf --curves {flags}").trim()).succeeds();
        let read = Run::of(project.command("python3").arg(&script).arg("part.dxf")).succeeds();
        assert_eq!(
            read.stdout,
            format!("[]\n1 CIRCLE {hole}\n2 ARC 2 LINE {slot}\n4 ARC 4 LINE {plate}\n")
        );
    }
}

#[test]
fn librsvg_draws_the_arcs() {
    let project = Project::with_model(ROUNDED);
    project.run("convert part.scad -o out.svg --curves -O fill=true").succeeds();
    let painted: f64 = rendered(&project).iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum();
    assert!((painted / 100.0 - ROUNDED_AREA).abs() < 1.0, "{painted}");
}

#[test]
fn poppler_draws_a_pdf_at_true_scale() {
    let project = Project::with_model(ROUNDED);
    project.run("convert part.scad --to pdf --curves -O fill=true -O hairline=true").succeeds();
    let arguments = ["-png", "-transp", "-singlefile", "-r", "254", "part.pdf", "page"];
    Run::of(project.command("pdftocairo").args(arguments)).succeeds().quietly();
    let (_, pixels) = decoded(project.read("page.png"));
    let painted: f64 = pixels.iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum();
    assert!((painted / 100.0 - ROUNDED_AREA).abs() < 1.0, "{painted}");
}
