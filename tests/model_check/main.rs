//! The source of the lock-free index, run by loom through the orders and stale reads of its threads.

mod hash;
#[allow(dead_code, unused_imports, reason = "the checks need only part of the index")]
#[path = "../../src/groups/index/mod.rs"]
mod index;
mod machine;

/// Where the index looks for the machine.
mod groups {
    pub(crate) use super::machine;
}

use std::sync::Arc;

use loom::thread::JoinHandle;

use index::{Class, EntryId, Index, Key, Start, Writer};

const A: Key = Key { class: Class::Group, layout: 7, words: &[1, 2] };
const B: Key = Key { class: Class::Group, layout: 7, words: &[1, 3] };
const LONG: Key = Key { class: Class::Group, layout: 7, words: &[1, 2, 3, 4, 5] };

/// Checks `test` on an empty index in which every key has the same hash.
fn check(test: impl Fn(Writer, Arc<Index>) + Send + Sync + 'static) {
    check_with_capacity(9, test);
}

fn check_with_capacity(entries: usize, test: impl Fn(Writer, Arc<Index>) + Send + Sync + 'static) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = model.preemption_bound.or(Some(3));
    model.max_branches = 100_000;
    model.check(move || {
        let (writer, index) = Writer::new(Index::new(entries, true).unwrap());
        test(writer, index);
    });
}

fn reader<T: 'static>(
    identity: usize,
    index: &Arc<Index>,
    read: impl FnOnce(&Index) -> T + 'static,
) -> JoinHandle<T> {
    let index = index.clone();
    loom::thread::spawn(move || {
        machine::set_thread_identity(identity);
        read(&index)
    })
}

fn insert(writer: &mut Writer, key: Key, value: u64) -> EntryId {
    writer.make_space().unwrap();
    writer.insert(key, value)
}

fn insert_others(writer: &mut Writer, layouts: std::ops::Range<u64>) -> Vec<EntryId> {
    layouts.map(|layout| insert(writer, Key { layout, ..A }, layout)).collect()
}

#[test]
fn a_reader_sees_a_whole_entry_or_none() {
    for key in [A, LONG] {
        check(move |mut writer, index| {
            let found = reader(2, &index, move |index| index.find(key));
            insert(&mut writer, key, 10);
            assert!(matches!(found.join().unwrap(), None | Some(10)));
        });
    }
}

#[test]
fn an_entry_that_takes_a_retired_one_s_place_in_a_bucket_is_not_taken_for_it() {
    check(|mut writer, index| {
        let id = insert(&mut writer, A, 10);
        let found = reader(2, &index, |index| index.find(A));
        writer.retire(id);
        insert(&mut writer, B, 20);
        assert!(matches!(found.join().unwrap(), None | Some(10)));
        assert_eq!((index.find(A), index.find(B)), (None, Some(20)));
    });
}

#[test]
fn an_entry_is_found_while_the_table_grows() {
    check(|mut writer, index| {
        insert(&mut writer, A, 10);
        insert_others(&mut writer, 100..102);
        let before = writer.memory();
        let found = reader(2, &index, |index| index.find(A));
        insert(&mut writer, B, 20);
        assert_eq!(found.join().unwrap(), Some(10));
        assert!(writer.memory() > before + 64, "the table has not grown");
    });
}

#[test]
fn an_entry_that_overflowed_is_found_while_its_neighbours_go() {
    check(|mut writer, index| {
        let neighbours = insert_others(&mut writer, 100..106);
        insert(&mut writer, A, 10);
        let found = reader(2, &index, |index| index.find(A));
        writer.retire(neighbours[0]);
        assert_eq!(found.join().unwrap(), Some(10));
    });
}

#[test]
fn a_value_goes_to_the_reader_or_back_to_the_writer_and_never_to_both() {
    for by_shortcut in [false, true] {
        check(move |mut writer, index| {
            let id = insert(&mut writer, A, 10);
            writer.set_shortcut(0, 4, id).unwrap();
            writer.end_frame();
            let found = reader(2, &index, move |index| match by_shortcut {
                true => index.find_shortcut(index.lane(), 4),
                false => index.find(A),
            });
            writer.clear_shortcut(0);
            writer.retire(id);
            let taken = writer.take_back(&[id], writer.borrowed_since(1));
            match found.join().unwrap() {
                None => assert_eq!(writer.value(id), if taken.is_empty() { 10 } else { 0 }),
                found => assert_eq!((found, &taken[..], writer.value(id)), (Some(10), &[][..], 10)),
            }
        });
    }
}

#[test]
fn a_reader_in_a_block_that_was_left_gets_no_value_that_was_taken_back() {
    check_with_capacity(1, |mut writer, index| {
        let id = insert(&mut writer, A, 10);
        writer.end_frame();
        let found = reader(2, &index, |index| index.find(A));
        insert(&mut writer, B, 20);
        writer.retire(id);
        let taken = writer.take_back(&[id], writer.borrowed_since(1));
        assert!(matches!((found.join().unwrap(), taken.len()), (None, _) | (Some(10), 0)));
        assert_eq!(index.find(B), Some(20));
    });
}

#[test]
fn a_reader_finds_an_entry_that_is_past_the_block_it_began_in() {
    check_with_capacity(1, |mut writer, index| {
        insert(&mut writer, A, 10);
        let found = reader(2, &index, |index| index.find(B));
        let id = insert(&mut writer, B, 20);
        assert!(matches!(found.join().unwrap(), None | Some(20)));
        assert_eq!((writer.last_used(id), index.find(A)), (1, Some(10)));
    });
}

#[test]
fn a_reader_that_sleeps_while_its_slot_is_reused_gets_no_other_key_s_value() {
    for (old, new) in [(A, B), (LONG, B), (A, LONG)] {
        check(move |mut writer, index| {
            let id = insert(&mut writer, old, 10);
            let found = reader(2, &index, move |index| index.find(old));
            writer.retire(id);
            writer.free(id);
            writer.end_frame();
            assert_eq!(insert(&mut writer, new, 20), id);
            assert!(matches!(found.join().unwrap(), None | Some(10)));
        });
    }
}

#[test]
fn lookups_that_overlap_frame_ends_are_each_counted_once() {
    check(|mut writer, index| {
        const PREFIX: Key = Key { class: Class::Prefix, ..A };
        insert(&mut writer, A, 10);
        insert(&mut writer, PREFIX, 20);
        let found = reader(2, &index, |index| [index.find(PREFIX), index.find(A)]);
        let early = writer.end_frame().by_key;
        let [prefix, group] = found.join().unwrap();
        assert!(matches!((prefix, group), (None | Some(20), None | Some(10))));
        assert_eq!(early + writer.end_frame().by_key, u64::from(group.is_some()));
    });
}

#[test]
fn a_late_stamp_does_not_hide_a_use_in_a_frame_in_flight() {
    check(|mut writer, index| {
        let id = insert(&mut writer, A, 10);
        let late = reader(2, &index, |index| index.find(A));
        writer.end_frame();
        assert_eq!(index.find(A), Some(10));
        late.join().unwrap();
        writer.end_frame();
        writer.retire(id);
        assert_eq!(writer.take_back(&[id], writer.borrowed_since(2)), []);
    });
}

#[test]
fn a_shortcut_answers_only_for_its_own_handle() {
    check(|mut writer, index| {
        let read = |index: &Index| [4, 6].map(|handle| index.find_shortcut(index.lane(), handle));
        let ids = [insert(&mut writer, A, 10), insert(&mut writer, B, 20)];
        let found = reader(2, &index, read);
        writer.set_shortcut(0, 4, ids[0]).unwrap();
        writer.clear_shortcut(0);
        writer.set_shortcut(0, 4, ids[1]).unwrap();
        assert!(matches!(found.join().unwrap(), [None | Some(10 | 20), None]));
    });
}

#[test]
fn two_threads_that_want_one_lane_count_every_lookup() {
    check(|mut writer, index| {
        insert(&mut writer, A, 10);
        let other = reader(3, &index, |index| index.find(A));
        assert_eq!((index.find(A), other.join().unwrap()), (Some(10), Some(10)));
        assert_eq!(writer.end_frame().by_key, 2);
        assert_eq!(reader(3, &index, |index| index.find(A)).join().unwrap(), Some(10));
        assert_eq!(writer.last_used(1), 2, "a lane's own stamp counts");
    });
}

#[test]
fn a_solo_reader_s_stamp_counts_after_another_lane_takes_its_part() {
    check(|mut writer, index| {
        insert(&mut writer, A, 10);
        let id = insert(&mut writer, B, 20);
        let warm_up = reader(2, &index, |index| index.find(B));
        assert_eq!(warm_up.join().unwrap(), Some(20));
        writer.end_frame();
        let found = reader(2, &index, |index| {
            let reader = index.reader(index.solo_lane()?).solo_if(true);
            let Start::Follow(guess) = reader.start(B.words.len()) else { return None };
            reader.take_if_right(guess, B).or_else(|| reader.search(B))
        });
        assert_eq!(index.find(A), Some(10));
        writer.end_frame();
        writer.retire(id);
        let taken = writer.take_back(&[id], 2);
        assert!(matches!((found.join().unwrap(), taken.len()), (None, _) | (Some(20), 0)));
    });
}

#[test]
fn the_solo_lane_is_the_one_that_made_nearly_all_lookups() {
    check(|mut writer, index| {
        let id = insert(&mut writer, A, 10);
        writer.set_shortcut(0, 4, id).unwrap();
        // The lookups of this thread and of another, the shortcuts of this one, and the outcome.
        for (own, others, shortcuts, is_solo) in
            [(1, 0, 0, true), (1, 1, 0, false), (7, 1, 0, true), (1, 0, 1, false), (0, 1, 0, false)]
        {
            (0..own).for_each(|_| assert_eq!(index.find(A), Some(10)));
            (0..shortcuts).for_each(|_| assert_eq!(index.find_shortcut(index.lane(), 4), Some(10)));
            machine::set_thread_identity(2);
            (0..others).for_each(|_| assert_eq!(index.find(A), Some(10)));
            machine::set_thread_identity(1);
            assert_eq!(writer.last_used(id), index.frame());
            writer.end_frame();
            assert_eq!(index.solo_lane().is_some(), is_solo, "{own}, {others}, {shortcuts}");
        }
    });
}
