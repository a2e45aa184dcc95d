//! Finding the outlines in a graph of lines. Where more than two lines meet, as where a fold line
//! ends on an edge, the outline is the way around the outside.

use std::collections::HashMap;

use crate::Point;
use crate::graph::{Graph, Step};

/// The steps of each outline. Its pieces are no longer `unused` afterwards.
pub fn take_loops(graph: &Graph, unused: &mut [bool]) -> Vec<Vec<Step>> {
    let mut loops = Vec::new();
    for is_inside in [false, true] {
        // A loop that is left inside an outline is a hole if it only touches the rest, and
        // otherwise a cell of a grid.
        let is_junction = |&&step: &&Step| graph.exits[graph.start(step)].len() > 2;
        let counts =
            |cycle: &Vec<Step>| !is_inside || cycle.iter().filter(is_junction).count() <= 1;
        for cycle in outer_cycles(graph, unused).into_iter().filter(counts) {
            cycle.iter().for_each(|step| unused[step / 2] = false);
            loops.push(cycle);
        }
    }
    loops
}

/// The simple cycles around the outside of each connected group of unused pieces.
fn outer_cycles(graph: &Graph, unused: &[bool]) -> Vec<Vec<Step>> {
    let successors = successors(graph, unused);
    let mut walked = vec![false; successors.len()];
    let mut cycles = Vec::new();
    for seed in (0..successors.len()).filter(|step| unused[step / 2]) {
        let mut outer: Option<(f64, Vec<Step>)> = None;
        let mut waiting = vec![seed];
        while let Some(mut step) = waiting.pop() {
            let mut face = Vec::new();
            while !std::mem::replace(&mut walked[step], true) {
                face.push(step);
                waiting.push(step ^ 1);
                step = successors[step];
            }
            // Faces lie to the left of their steps, so only the outer one runs clockwise.
            let area = twice_the_area(graph, &face);
            if !face.is_empty() && outer.as_ref().is_none_or(|(least, _)| area < *least) {
                outer = Some((area, face));
            }
        }
        cycles.extend(outer.into_iter().flat_map(|(_, face)| simple_cycles(graph, &face)));
    }
    cycles
}

/// For each unused step, the one that follows it by the sharpest turn to the left.
fn successors(graph: &Graph, unused: &[bool]) -> Vec<Step> {
    let heading = |step| {
        let ends: Vec<Point> = graph.points(step).take(2).collect();
        (ends[1].y - ends[0].y).atan2(ends[1].x - ends[0].x)
    };
    let mut successors = vec![0; unused.len() * 2];
    for exits in &graph.exits {
        let mut exits: Vec<Step> = exits.iter().copied().filter(|step| unused[step / 2]).collect();
        if exits.len() > 2 {
            exits.sort_by(|&a, &b| heading(a).total_cmp(&heading(b)));
        }
        for (at, exit) in exits.iter().enumerate() {
            successors[exit ^ 1] = exits[(at + exits.len() - 1) % exits.len()];
        }
    }
    successors
}

fn twice_the_area(graph: &Graph, face: &[Step]) -> f64 {
    let mut points = face.iter().flat_map(|&step| graph.points(step));
    let Some(origin) = points.next() else { return 0.0 };
    let add =
        |(sum, last): (f64, Point), next: Point| (sum + (last - origin).cross(next - origin), next);
    points.fold((0.0, origin), add).0
}

/// Cuts a closed walk wherever it returns to a node. Walks there and back are no cycles.
fn simple_cycles(graph: &Graph, walk: &[Step]) -> Vec<Vec<Step>> {
    let (mut open, mut left_at) = (Vec::new(), HashMap::new());
    let mut cycles = Vec::new();
    for &step in walk {
        left_at.insert(graph.start(step), open.len());
        open.push(step);
        if let Some(&start) = left_at.get(&graph.end(step)) {
            let cycle = open.split_off(start);
            for &step in &cycle {
                left_at.remove(&graph.start(step));
            }
            if !matches!(cycle[..], [there, back] if there == back ^ 1) {
                cycles.push(cycle);
            }
        }
    }
    cycles
}
