//! Every check of a pointer that comes from C.

use std::borrow::Cow;
use std::ffi::{c_char, c_void};
use std::ops::Range;

use crate::base::{Handle, Result, ensure, prefetch};
use crate::webgpu::{bc_string_view, read_label};

/// The most rows that one call takes, in a batch or a draw list.
pub(super) const MAX_ROWS: usize = 1 << 24;
/// No struct of ours will grow past this, so a larger `size` is one that was never set.
const MAX_STRUCT_SIZE: usize = 4096;

fn check<T>(pointer: *const T, what: &str) -> Result {
    ensure!(!pointer.is_null(), BC_ERROR_INVALID_ARGUMENT, "{what} is NULL");
    ensure!(
        pointer.is_aligned(),
        BC_ERROR_INVALID_ARGUMENT,
        "{what} is misaligned, at {pointer:p}"
    );
    Ok(())
}

fn check_array<T>(first: *const T, count: usize, max: usize, what: &str) -> Result {
    ensure!(count <= max, BC_ERROR_LIMIT, "{what} has {count} items, but the most is {max}");
    check(first, what)
}

pub(super) unsafe fn required<'a, T>(pointer: *const T, what: &str) -> Result<&'a T> {
    check(pointer, what).map(|()| &*pointer)
}

/// Checks a place for a result before the work is done.
pub(super) unsafe fn output<'a, T>(pointer: *mut T, what: &str) -> Result<&'a mut T> {
    check(pointer, what).map(|()| &mut *pointer)
}

/// [`output`] where null means that the result is not wanted.
pub(super) unsafe fn optional_output<'a, T>(
    pointer: *mut T,
    what: &str,
) -> Result<Option<&'a mut T>> {
    (!pointer.is_null()).then(|| output(pointer, what)).transpose()
}

/// An array of at most `max` items. It may be null if it is empty.
pub(super) unsafe fn array<'a, T>(
    first: *const T,
    count: usize,
    max: usize,
    what: &str,
) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(first, count, max, what).map(|()| std::slice::from_raw_parts(first, count))
}

pub(super) unsafe fn output_array<'a, T>(
    first: *mut T,
    count: usize,
    max: usize,
    what: &str,
) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check_array(first, count, max, what).map(|()| std::slice::from_raw_parts_mut(first, count))
}

pub(super) unsafe fn handles<'a>(
    first: *const u64,
    count: usize,
    max: usize,
    what: &str,
) -> Result<&'a [Handle]> {
    array(first, count, max, what).map(Handle::slice)
}

/// The data of a write.
pub(super) unsafe fn bytes<'a>(data: *const c_void, size: usize) -> Result<&'a [u8]> {
    array(data.cast(), size, isize::MAX as usize, "the data")
}

/// The memory for a read-back.
pub(super) unsafe fn output_bytes<'a>(out: *mut c_void, size: usize) -> Result<&'a mut [u8]> {
    output_array(out.cast(), size, isize::MAX as usize, "the place for the data")
}

/// [`handles`] for the hit path, which makes no errors.
#[inline(always)]
pub(super) unsafe fn handles_if_valid<'a>(
    first: *const u64,
    count: usize,
    max: usize,
) -> Option<&'a [Handle]> {
    if first.is_null() || !first.is_aligned() {
        std::hint::cold_path();
        return (count == 0).then_some(&[]);
    }
    (count <= max).then(|| Handle::slice(std::slice::from_raw_parts(first, count)))
}

/// The bytes of a NUL-terminated string of at most `max` bytes.
pub(super) unsafe fn string<'a>(first: *const c_char, max: usize, what: &str) -> Result<&'a [u8]> {
    check(first, what)?;
    let len = libc::strnlen(first, max + 1);
    ensure!(len <= max, BC_ERROR_LIMIT, "{what} is longer than {max} bytes");
    Ok(std::slice::from_raw_parts(first.cast(), len))
}

/// A label, which may be null, read as those in descriptors are.
pub(super) unsafe fn label<'a>(first: *const c_char) -> Result<Cow<'a, str>> {
    read_label(bc_string_view { data: first, length: usize::MAX })
}

/// One of our structs that begins with `size` and grows at its end.
///
/// # Safety
/// It is `repr(C)`, begins with a `u32`, and any bytes that C may have put in it are a valid value.
pub(super) unsafe trait Growing: Copy + Default {
    const NAME: &str;
    /// Where its first 8-byte field is. A size past that is rounded down so as to cut none in two.
    const FIRST_WIDE_FIELD: usize;
    /// Where the field after `size` is. What lies between them is padding, which holds anything.
    const SECOND_FIELD: usize;
}

/// The caller's `size`, and how many of those bytes both sides know.
unsafe fn sizes<T: Growing>(pointer: *const T) -> Result<(usize, usize)> {
    let size = *required(pointer.cast::<u32>(), T::NAME)? as usize;
    ensure!(
        (size_of::<u32>()..=MAX_STRUCT_SIZE).contains(&size) && size.is_multiple_of(4),
        BC_ERROR_INVALID_ARGUMENT,
        "{0}.size is {size}; set it to sizeof({0})",
        T::NAME
    );
    let whole_fields =
        if size > T::FIRST_WIDE_FIELD { size - size % align_of::<T>() } else { size };
    Ok((size, whole_fields.min(size_of::<T>())))
}

/// Reads a struct of any version. What an older program lacks is zero.
pub(super) unsafe fn read_growing<T: Growing>(pointer: *const T) -> Result<T> {
    read_sized(pointer, sizes(pointer)?)
}

/// An array of such structs, all of the size that the first one states. It is used only during the
/// call that was given the array.
pub(super) struct GrowingRows<T> {
    first: *const T,
    count: usize,
    sizes: (usize, usize),
}

impl<T: Growing> GrowingRows<T> {
    pub unsafe fn new(first: *const T, count: usize, max: usize) -> Result<Self> {
        ensure!(count <= max, BC_ERROR_LIMIT, "expected at most {max} of {}, got {count}", T::NAME);
        Ok(Self { first, count, sizes: if count == 0 { (0, 0) } else { sizes(first)? } })
    }

    /// A row as the caller wrote it. Only a struct without padding may be asked.
    #[inline(always)]
    pub fn bytes(&self, row: usize) -> &[u8] {
        // SAFETY: the caller of `new` vouches for each row.
        unsafe { std::slice::from_raw_parts(self.place(row).cast(), self.sizes.0) }
    }

    /// How many rows after the first of these are copies of it. It may overlook the last few.
    #[inline]
    pub fn copies(&self, rows: Range<usize>) -> usize {
        /// The processor's own reading ahead stops at the end of each page.
        const READ_AHEAD: usize = 4096;
        let stride = self.sizes.0;
        assert!(rows.start < rows.end && rows.end <= self.count);
        // SAFETY: as above.
        let all: &[u8] = unsafe {
            std::slice::from_raw_parts(self.place(rows.start).cast(), rows.len() * stride)
        };
        let pairs = all.as_chunks::<64>().0.iter().zip(all[stride..].as_chunks::<64>().0);
        let is_copy = |(earlier, later): &(&[u8; 64], &[u8; 64])| {
            prefetch(later.as_ptr().wrapping_add(READ_AHEAD));
            // With `==`, each of these would be a call.
            earlier.iter().zip(*later).fold(0, |differences, (a, b)| differences | (a ^ b)) == 0
        };
        64 * pairs.take_while(is_copy).count() / stride
    }

    #[inline]
    pub fn get(&self, row: usize) -> Result<T> {
        // SAFETY: as above.
        unsafe { read_sized(self.place(row), self.sizes) }
    }

    pub fn iter(&self) -> impl Iterator<Item = Result<T>> {
        (0..self.count).map(|row| self.get(row))
    }

    #[inline(always)]
    fn place(&self, row: usize) -> *const T {
        assert!(row < self.count);
        self.first.wrapping_byte_add(row * self.sizes.0)
    }
}

#[inline]
unsafe fn read_sized<T: Growing>(pointer: *const T, (size, known): (usize, usize)) -> Result<T> {
    let newer = size.saturating_sub(size_of::<T>());
    let newer = std::slice::from_raw_parts(pointer.cast::<u8>().add(size - newer), newer);
    ensure!(
        newer.iter().all(|&byte| byte == 0),
        BC_ERROR_UNSUPPORTED,
        "{} sets a field that this version of bindcache does not have; update the library",
        T::NAME
    );
    let mut value = T::default();
    std::ptr::copy_nonoverlapping(pointer.cast::<u8>(), (&raw mut value).cast(), known);
    Ok(value)
}

/// [`read_growing`] where null means all defaults.
pub(super) unsafe fn read_growing_or_default<T: Growing>(pointer: *const T) -> Result<T> {
    if pointer.is_null() { Ok(T::default()) } else { read_growing(pointer) }
}

/// Fills a struct of any version, leaving its `size`. What only a newer program knows is zero.
pub(super) unsafe fn write_growing<T: Growing>(pointer: *mut T, value: T) -> Result {
    let (size, known) = sizes(pointer)?;
    let (from, to, skip) =
        ((&raw const value).cast::<u8>(), pointer.cast::<u8>(), T::SECOND_FIELD.min(known));
    to.add(size_of::<u32>()).write_bytes(0, skip - size_of::<u32>());
    std::ptr::copy_nonoverlapping(from.add(skip), to.add(skip), known - skip);
    to.add(known).write_bytes(0, size - known);
    Ok(())
}

/// Implements [`Growing`]: `growing!(bc_config, max_staging_bytes)` names the first 8-byte field.
/// Add `padded` if that follows `size` at once.
macro_rules! growing {
    ($name:ident $(, $wide:ident)?) => {
        growing!(@ $name, [$(std::mem::offset_of!($name, $wide),)? usize::MAX][0], size_of::<u32>());
    };
    ($name:ident, $wide:ident, padded) => {
        growing!(@ $name, std::mem::offset_of!($name, $wide), Self::FIRST_WIDE_FIELD);
    };
    (@ $name:ident, $first_wide_field:expr, $second_field:expr) => {
        // SAFETY: these structs hold integers, floats, raw pointers and optional function pointers.
        unsafe impl $crate::ffi::pointers::Growing for $name {
            const NAME: &str = stringify!($name);
            const FIRST_WIDE_FIELD: usize = $first_wide_field;
            const SECOND_FIELD: usize = $second_field;
        }
    };
}

pub(super) use growing;
