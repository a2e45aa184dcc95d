//! Tests of the unsafe code in `nan_box` and `list`. They call no foreign code, so that Miri can
//! run them.

use super::{Closure, Kind, List, Object, Range, RoutineId, Text, Value, numbers};
use crate::budget::memory;

/// Runs `test`, and checks that it frees every byte that it counted.
fn without_leaks(test: impl FnOnce()) {
    let before = memory::in_use();
    test();
    super::release_spares();
    assert_eq!(memory::in_use(), before);
}

/// Strings, so that an element which is dropped twice or never shows.
fn strings(range: std::ops::Range<usize>) -> impl ExactSizeIterator<Item = Value> {
    range.map(|number| number.to_string().into())
}

fn contents(list: &Value) -> Vec<usize> {
    list.as_list().unwrap().iter().map(|it| it.as_str().unwrap().parse().unwrap()).collect()
}

fn closure(captured: Value) -> Value {
    Value::share(Closure::new(RoutineId(0), false, 0, Box::new([captured])))
}

#[test]
fn numbers_keep_their_bits() {
    for number in [0.0, -0.0, 1.5, 5e-324, f64::MAX, f64::MIN, f64::INFINITY, f64::NEG_INFINITY] {
        let value = Value::from(number);
        assert_eq!(value.as_number().map(f64::to_bits), Some(number.to_bits()));
        assert!(value.is_non_nan_number() && !value.is_on_heap());
    }
}

#[test]
fn no_nan_passes_for_a_pointer_or_a_constant() {
    let text = Value::from("a");
    let tags = (0x7FF0..=0x7FFF).chain(0xFFF0..=0xFFFF_u64);
    let payloads = [1, 2, 3, text.bits() & 0xFFFF_FFFF_FFFF, 0xFFFF_FFFF_FFFF];
    for bits in tags.flat_map(|tag| payloads.map(|payload| tag << 48 | payload)) {
        let value = Value::from(f64::from_bits(bits));
        assert!(matches!(value.kind(), Kind::Number(number) if number.is_nan()));
        assert!(!value.is_on_heap() && !value.is_non_nan_number() && value.assigned().is_some());
    }
}

#[test]
fn each_value_is_of_exactly_one_type() {
    without_leaks(|| {
        let values = [
            ("undef", Value::UNDEF),
            ("boolean", Value::FALSE),
            ("number", 2.0.into()),
            ("string", "é".into()),
            ("vector", [1.0].into()),
            ("range", Value::share(Range { start: 0.0, step: 1.0, end: 2.0 })),
            ("function", closure("a".into())),
            ("object", Value::share(Object::from_iter([("key", "a".into())]))),
        ];
        for (index, (name, original)) in values.iter().enumerate() {
            let value = original.clone();
            let answers = [
                value.is_undef(),
                value.as_bool().is_some(),
                value.as_number().is_some(),
                value.get::<Text>().is_some(),
                value.as_list().is_some(),
                value.get::<Range>().is_some(),
                value.get::<Closure>().is_some(),
                value.get::<Object>().is_some(),
            ];
            assert_eq!(answers, std::array::from_fn(|at| at == index));
            assert_eq!(value.type_name(), *name);
        }
    });
}

#[test]
fn only_the_last_owner_may_change_a_value() {
    without_leaks(|| {
        let mut text = Value::from("a");
        let other = text.clone();
        assert!(text.get_mut::<Text>().is_none());
        drop(other);
        assert!(text.get_mut::<Object>().is_none());
        text.get_mut::<Text>().unwrap().push_str("b");
        assert_eq!(text.as_str(), Some("ab"));
        assert!(text.into_unique_list().is_err());

        let list = Value::list(strings(0..2));
        let Err(shared) = list.clone().into_unique_list() else { panic!("it has two owners") };
        drop(list);
        let Ok(mut unique) = shared.into_unique_list() else { panic!("it has one owner") };
        unique.push("2".into());
        assert_eq!(contents(&unique.into()), [0, 1, 2]);
    });
}

#[test]
fn a_reference_stays_valid_while_clones_come_and_go() {
    without_leaks(|| {
        let list = Value::list(strings(0..2));
        let first = list.as_list().unwrap()[0].as_str().unwrap();
        let kept = list.as_list().unwrap()[1].clone();
        drop((list.clone(), list.as_list().unwrap()[0].clone()));
        assert_eq!(first, "0");
        drop(list);
        assert_eq!((kept.as_str(), kept.is_unique()), (Some("1"), true));
    });
}

#[test]
fn only_a_list_of_numbers_is_seen_as_floats() {
    assert_eq!(numbers(&[1.0.into(), (-2.5).into()]), Some(&[1.0, -2.5][..]));
    assert_eq!(numbers(&[]), Some(&[][..]));
    for other in [Value::UNDEF, Value::TRUE, "1".into(), [1.0].into()] {
        assert_eq!(numbers(&[1.0.into(), other]), None);
    }
}

#[test]
fn appending_keeps_the_order_whichever_list_moves() {
    for (left, right, spare) in
        [0, 1, 3, 9].into_iter().flat_map(|a| [0, 1, 4, 20].map(|b| (a, b, b % 3)))
    {
        for is_shared in [false, true] {
            without_leaks(|| {
                let mut list = List::with_capacity(left + spare);
                list.extend(strings(0..left));
                let tail = Value::list(strings(left..left + right));
                let kept = is_shared.then(|| tail.clone());
                list.append(tail);
                list.push((left + right).to_string().into());
                assert_eq!(contents(&list.into()), Vec::from_iter(0..=left + right));
                assert!(
                    kept.is_none_or(|kept| contents(&kept) == Vec::from_iter(left..left + right))
                );
            });
        }
    }
}

#[test]
fn a_list_grows_at_both_ends_in_turn() {
    without_leaks(|| {
        let (mut low, mut high) = (200, 203);
        let mut list = Value::list(strings(low..high));
        for round in 0..60 {
            let mut front = List::with_capacity(0);
            front.extend(strings(low - round % 4..low));
            front.append(list);
            front.extend(strings(high..high + round % 3));
            (low, high, list) = (low - round % 4, high + round % 3, front.into());
            assert_eq!(contents(&list), Vec::from_iter(low..high));
        }
    });
}

#[test]
fn an_iterator_that_lies_about_its_length_writes_nothing_out_of_bounds() {
    struct Liar(usize, std::ops::Range<usize>);
    impl Iterator for Liar {
        type Item = Value;
        fn next(&mut self) -> Option<Value> {
            self.1.next().map(|number| number.to_string().into())
        }
    }
    impl ExactSizeIterator for Liar {
        fn len(&self) -> usize {
            self.0
        }
    }
    without_leaks(|| {
        assert_eq!(contents(&Value::list(Liar(2, 0..9))), [0, 1]);
        assert_eq!(contents(&Value::list(Liar(9, 0..2))), [0, 1]);
    });
}

#[test]
fn deeply_nested_values_are_freed_without_recursion() {
    let depth = if cfg!(miri) { 300 } else { 100_000 };
    let wrappers: [fn(Value) -> Value; 3] = [
        |inner| Value::list([inner].into_iter()),
        closure,
        |inner| Value::share(Object::from_iter([("inner", inner)])),
    ];
    for kinds in [&wrappers[..1], &wrappers[1..2], &wrappers[2..], &wrappers] {
        without_leaks(|| {
            let core = Value::from("core");
            drop(kinds.iter().cycle().take(depth).fold(core.clone(), |inner, wrap| wrap(inner)));
            assert!(core.is_unique());
        });
    }
}
