//! Selecting and sorting without the branches that make the general ways slow.

/// The indices at which `flags` is true.
#[inline]
pub(super) fn indices_where(flags: impl Iterator<Item = bool>) -> Vec<u32> {
    let (mut indices, mut block, mut count) = (Vec::new(), [0; 256], 0);
    for (at, flag) in (0..).zip(flags) {
        block[count % block.len()] = at;
        count += usize::from(flag);
        if count == block.len() {
            indices.extend_from_slice(&block);
            count = 0;
        }
    }
    indices.extend_from_slice(&block[..count]);
    indices
}

/// The positions of the ones in `bits`, from the lowest up.
#[inline(always)]
pub(super) fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// `items` in the order of their `key`, which must be below `keys`. Equal ones keep their order.
#[inline]
pub(super) fn counting_sort<T: Copy>(items: &[T], keys: usize, key: impl Fn(&T) -> u32) -> Vec<T> {
    let mut cursors = vec![0_u32; keys];
    items.iter().for_each(|item| cursors[key(item) as usize] += 1);
    cursors.iter_mut().fold(0, |start, cursor| start + std::mem::replace(cursor, start));
    let mut sorted = items.to_vec();
    for item in items {
        let cursor = &mut cursors[key(item) as usize];
        sorted[*cursor as usize] = *item;
        *cursor += 1;
    }
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_are_found_across_blocks() {
        for (length, step) in [(0, 1), (256, 1), (257, 1), (3000, 3)] {
            let found = indices_where((0..length).map(|at| at % step == 0));
            assert_eq!(found, Vec::from_iter((0..length).step_by(step as usize)));
        }
    }

    #[test]
    fn equal_keys_keep_their_order() {
        assert_eq!(counting_sort(&[31, 12, 30, 5, 11], 4, |it| it / 10), [5, 12, 11, 31, 30]);
    }
}
