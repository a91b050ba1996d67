//! Sorting short lists.

/// A stable insertion sort, for lists that are short and mostly in order, such as a descriptor's.
/// It never allocates, and the standard sorts would add about 5 KB of code for each type.
pub(crate) fn sort_short<T>(items: &mut [T], is_before: impl Fn(&T, &T) -> bool) {
    for end in 1..items.len() {
        for at in (1..=end).rev() {
            if !is_before(&items[at], &items[at - 1]) {
                break;
            }
            items.swap(at, at - 1);
        }
    }
}
