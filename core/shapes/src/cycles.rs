//! Joining loose edges into closed paths.

/// Closed paths, as lists of the edges' starts, that use each of `edges` once. Every key must be
/// left as often as it is entered; a path that meets a dead end stops there.
pub fn cycles<K: Copy + Ord>(mut edges: Vec<[K; 2]>) -> Vec<Vec<K>> {
    edges.sort_unstable();
    // For the first edge from each key: how many of the edges from that key are used.
    let mut used = vec![0; edges.len()];
    let mut leave = |key: K| {
        let first = edges.partition_point(|edge| edge[0] < key);
        let [_, to] = edges.get(first + *used.get(first)?).filter(|edge| edge[0] == key)?;
        used[first] += 1;
        Some(*to)
    };
    let mut cycles = Vec::new();
    for &[start, _] in &edges {
        let (mut cycle, mut key) = (Vec::new(), start);
        while let Some(next) = leave(key) {
            cycle.push(key);
            key = next;
        }
        if !cycle.is_empty() {
            cycles.push(cycle);
        }
    }
    cycles
}
