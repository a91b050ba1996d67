//! The source of the lock-free index, run by loom through the orders and stale reads of its threads.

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

use index::{Class, EntryId, Index, Key, Writer};

const A: Key = Key { class: Class::Group, layout: 7, words: &[1, 2] };
const B: Key = Key { class: Class::Group, layout: 7, words: &[1, 3] };
const LONG: Key = Key { class: Class::Group, layout: 7, words: &[1, 2, 3, 4, 5] };

/// Checks `test` on an empty index in which every key has the same hash.
fn check(test: impl Fn(Writer, Arc<Index>) + Send + Sync + 'static) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = model.preemption_bound.or(Some(3));
    model.max_branches = 100_000;
    model.check(move || {
        let (writer, index) = Writer::new(Index::new(9, true).unwrap());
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

fn insert_others(writer: &mut Writer, layouts: std::ops::Range<u64>) -> Vec<EntryId> {
    layouts.map(|layout| writer.insert(Key { layout, ..A }, layout)).collect()
}

#[test]
fn a_reader_sees_a_whole_entry_or_none() {
    for key in [A, LONG] {
        check(move |mut writer, index| {
            let found = reader(2, &index, move |index| index.find(key));
            writer.insert(key, 10);
            assert!(matches!(found.join().unwrap(), None | Some(10)));
        });
    }
}

#[test]
fn an_entry_that_takes_a_retired_one_s_place_in_a_bucket_is_not_taken_for_it() {
    check(|mut writer, index| {
        let id = writer.insert(A, 10);
        let found = reader(2, &index, |index| index.find(A));
        writer.retire(id);
        writer.insert(B, 20);
        assert!(matches!(found.join().unwrap(), None | Some(10)));
        assert_eq!((index.find(A), index.find(B)), (None, Some(20)));
    });
}

#[test]
fn an_entry_is_found_while_the_table_grows() {
    check(|mut writer, index| {
        writer.insert(A, 10);
        insert_others(&mut writer, 100..102);
        let before = writer.memory();
        let found = reader(2, &index, |index| index.find(A));
        writer.insert(B, 20);
        assert_eq!(found.join().unwrap(), Some(10));
        assert!(writer.memory() > before + 64, "the table has not grown");
    });
}

#[test]
fn an_entry_that_overflowed_is_found_while_its_neighbours_go() {
    check(|mut writer, index| {
        let neighbours = insert_others(&mut writer, 100..106);
        writer.insert(A, 10);
        let found = reader(2, &index, |index| index.find(A));
        writer.retire(neighbours[0]);
        assert_eq!(found.join().unwrap(), Some(10));
    });
}

#[test]
fn a_slot_is_reused_in_mid_frame_only_if_no_reader_can_be_in_it() {
    check(|mut writer, index| {
        let id = writer.insert(A, 10);
        let found = reader(2, &index, |index| index.find(A));
        writer.retire(id);
        let is_reused = index.is_only_reader();
        if is_reused {
            // SAFETY: this is the claim under test.
            unsafe { writer.free(id) };
            assert_eq!(writer.insert(B, 20), id);
        }
        let found = found.join().unwrap();
        assert!(found.is_none() || (found == Some(10) && !is_reused));
    });
}

#[test]
fn a_shortcut_answers_only_for_its_own_handle() {
    check(|mut writer, index| {
        let read = |index: &Index| [4, 6].map(|handle| index.find_shortcut(index.lane(), handle));
        let found = reader(2, &index, read);
        writer.set_shortcut(0, 4, 10);
        writer.clear_shortcut(0);
        writer.set_shortcut(0, 4, 20);
        assert!(matches!(found.join().unwrap(), [None | Some(10 | 20), None]));
    });
}

#[test]
fn two_threads_that_want_one_lane_count_every_lookup() {
    check(|mut writer, index| {
        writer.insert(A, 10);
        let other = reader(3, &index, |index| index.find(A));
        assert_eq!((index.find(A), other.join().unwrap()), (Some(10), Some(10)));
        // SAFETY: the reader has finished.
        assert_eq!(unsafe { writer.end_frame() }.by_key, 2);
        assert_eq!(reader(3, &index, |index| index.find(A)).join().unwrap(), Some(10));
        assert_eq!(writer.last_used(1), 2, "a lane's own stamp counts");
    });
}
