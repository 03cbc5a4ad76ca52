//! Lists, maps and strings against plain models. Many old versions are kept alive and changed again,
//! since sharing is where the representations get interesting.

use std::rc::Rc;

use fastrand::Rng;

use super::{Kind, List, Map, Value, cycles};

/// Changes a version at random, many times. Mostly it goes on with the same one, in place; at times it
/// keeps a copy, or goes back to one. `check` sees every version that is kept.
fn evolve<V: Clone>(
    seed: u64,
    first: V,
    change: impl Fn(&mut Rng, &mut V, &V),
    check: impl Fn(&V),
) {
    let mut rng = Rng::with_seed(seed);
    let sharing = [2, 10, 300][seed as usize % 3];
    let (mut current, mut kept) = (first.clone(), vec![first]);
    for round in 0..1500 {
        let other = rng.usize(..kept.len());
        if rng.usize(..sharing) == 0 {
            kept.push(current.clone());
        }
        if rng.usize(..sharing * 20) == 0 {
            current = kept[other].clone();
        }
        change(&mut rng, &mut current, &kept[other]);
        if kept.len() > 6 {
            check(&kept.swap_remove(other));
        }
        if round % 50 == 0 {
            check(&current);
        }
    }
    kept.iter().chain([&current]).for_each(check);
}

/// Plain, counted and compound values, which lists and maps treat differently.
fn item(number: i64) -> Value {
    match number % 4 {
        0 => format!("a string that is long enough, {number}").into(),
        1 => [number.into(), Value::NIL].into_iter().collect(),
        _ => number.into(),
    }
}

#[test]
fn lists_behave_like_vectors() {
    let change = |rng: &mut Rng, (list, model): &mut (List, Vec<i64>), other: &(List, Vec<i64>)| {
        let (number, length) = (rng.i64(0..1000), model.len());
        match rng.u8(0..100) {
            0..35 => {
                list.push(item(number));
                model.push(number);
            }
            35..60 => {
                list.push_front(item(number));
                model.insert(0, number);
            }
            60..85 if length > 0 => {
                let index = rng.usize(..length);
                list.set(index, item(number));
                model[index] = number;
            }
            85..87 if length + other.1.len() < 600 => {
                list.append(other.0.clone());
                model.extend(&other.1);
            }
            _ => {
                let most = if rng.u8(..30) == 0 { length } else { length.min(2) };
                let (from, to) = (rng.usize(..=most), length - rng.usize(..=most));
                list.keep(from..to);
                *model = model.get(from..to).unwrap_or_default().to_vec();
            }
        }
    };
    for seed in 0..24 {
        evolve(seed, Default::default(), change, |(list, model)| {
            let (list, model) =
                (Value::from(list.clone()), model.iter().copied().map(item).collect::<Value>());
            assert_eq!(list, model, "seed {seed}");
            assert_eq!(list.hash_code(), model.hash_code());
        });
    }
}

#[test]
fn maps_behave_like_ordered_lists_of_pairs() {
    for seed in 0..18 {
        let keys = [8, 20, 150][seed as usize / 6];
        let change = |rng: &mut Rng, (map, model): &mut (Map, Vec<(i64, i64)>), _: &_| {
            let (key, value) = (rng.i64(0..keys), rng.i64(0..1000));
            if rng.u8(..3) == 0 {
                map.remove(&item(key));
                return model.retain(|&(other, _)| other != key);
            }
            map.insert(item(key), item(value));
            match model.iter_mut().find(|(other, _)| *other == key) {
                Some(entry) => entry.1 = value,
                None => model.push((key, value)),
            }
        };
        evolve(seed, Default::default(), change, |(map, model)| {
            let expected: Vec<_> =
                model.iter().map(|&(key, value)| (item(key), item(value))).collect();
            assert!(map.iter().eq(expected.iter().map(|(key, value)| (key, value))), "seed {seed}");
            assert_eq!(map.len(), model.len());
            for key in 0..keys {
                let value =
                    model.iter().find(|&&(other, _)| other == key).map(|&(_, value)| item(value));
                assert_eq!(map.get(&item(key)), value.as_ref(), "seed {seed}");
            }
            let (map, reversed) =
                (Value::from(map.clone()), expected.into_iter().rev().collect::<Value>());
            assert_eq!(map, reversed);
            assert_eq!(map.hash_code(), reversed.hash_code());
        });
    }
}

#[test]
fn strings_behave_like_vectors_of_characters() {
    for seed in 0..24 {
        let alphabet: &[char] =
            if seed < 6 { &['a', 'b', '\0'] } else { &['a', 'z', 'é', '語', '🐌'] };
        let change =
            |rng: &mut Rng, (text, model): &mut (Value, Vec<char>), other: &(Value, Vec<char>)| {
                let (length, index) = (model.len(), rng.usize(..=model.len()));
                assert_eq!(
                    text.character(index),
                    model.get(index).map(|character| character.to_string().into())
                );
                assert_eq!(text.compare(&other.0), Some((*model).cmp(&other.1)));
                if rng.bool() {
                    let piece: String =
                        (0..rng.u8(..9)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
                    text.push_str(&piece);
                    return model.extend(piece.chars());
                }
                let most = if rng.u8(..40) == 0 { length / 2 } else { length.min(4) / 2 };
                let (from, to) = (rng.usize(..=most), length - rng.usize(..=most));
                *text = text
                    .substring(text.offset_of_character(from)..text.offset_of_character(to))
                    .unwrap();
                *model = model[from..to].to_vec();
            };
        evolve(seed, ("".into(), Vec::new()), change, |(text, model)| {
            let expected = String::from_iter(model);
            assert_eq!(text.as_str(), Some(&*expected), "seed {seed}");
            assert_eq!(text.character_count(), model.len());
            assert_eq!(text.hash_code(), Value::from(expected).hash_code());
        });
    }
}

#[test]
fn deep_values_need_no_stack() {
    let nest = |inner: Value, depth: i32| match depth % 2 {
        0 => Value::from_iter([inner]),
        _ => Value::from_iter([(Value::NIL, inner)]),
    };
    let deep = |leaf: i32| (0..100_000).fold(leaf.into(), nest);
    let (one, same, other) = (deep(1), deep(1), deep(2));
    assert!(one == same && one != other);
    assert!(one.hash_code() == same.hash_code() && one.hash_code() != other.hash_code());
    assert_eq!(one.to_string().len(), 50_000 * "[]{nil: }".len() + 1);
}

/// A value, and a way to tell whether it has been freed.
fn witness() -> (Value, std::rc::Weak<()>) {
    let strong = Rc::new(());
    let weak = Rc::downgrade(&strong);
    (Value::new_object(Kind::Opaque, strong), weak)
}

#[test]
fn a_cycle_through_a_box_is_freed_only_when_nothing_holds_it() {
    let (content, alive) = witness();
    let home = Value::new_box(Value::UNSET);
    let list: Value = [home.clone(), content].into_iter().collect();
    home.set_content(list.clone());
    drop(home);
    cycles::collect();
    assert_eq!(list.as_list().unwrap().get(0).unwrap().slot_of(Kind::Box, 0), Some(&list));
    drop(list);
    assert_eq!(alive.strong_count(), 1);
    cycles::collect();
    assert_eq!(alive.strong_count(), 0);
}

#[test]
fn a_list_that_is_added_to_itself_is_freed() {
    let (content, alive) = witness();
    let mut list = List::new();
    list.push(content);
    (0..40).for_each(|number| list.push(number.into()));
    list.push(list.clone().into());
    drop(list);
    cycles::collect();
    assert_eq!(alive.strong_count(), 0);
}

#[test]
fn a_shared_queue_lets_go_of_what_has_left_it() {
    let (content, alive) = witness();
    let mut queue: List = [content].into_iter().chain((0..99).map(Value::from)).collect();
    for number in 0..1000 {
        let before = queue.clone();
        queue.keep(1..usize::MAX);
        queue.set(0, before.get(50).unwrap().clone());
        queue.push(number.into());
    }
    assert_eq!((queue.len(), alive.strong_count()), (100, 0));
}
