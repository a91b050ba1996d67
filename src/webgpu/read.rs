//! Reads the parts that every C descriptor is made of: text, arrays, chains, enums and flags.
//!
//! The `unsafe` functions of this room share one contract: each pointer that is not null points to
//! what `webgpu.h` says it does, and that stays unchanged while the result is in use.

use std::borrow::Cow;
use std::{slice, str};

use super::descriptors::{bc_chained_struct, bc_string_view};
use super::enums::bc_stype;
use super::offers::Numbering;
use crate::base::{Result, ensure, error, fail};

/// Longer labels are cut.
pub(crate) const MAX_LABEL_BYTES: usize = 1024;
/// A longer chain is taken for a cycle.
const MAX_CHAIN_LENGTH: usize = 16;

/// The bytes of a string, or `None` for the null string. It reads no more than `max` of them.
unsafe fn read_bytes<'a>(view: bc_string_view, max: usize, what: &str) -> Result<Option<&'a [u8]>> {
    if view.data.is_null() {
        return match view.length {
            0 | usize::MAX => Ok(None),
            length => fail!(BC_ERROR_INVALID_ARGUMENT, "the {what} is NULL with length {length}"),
        };
    }
    let length = match view.length {
        // SAFETY: this length promises a NUL, and `strnlen` stops there.
        usize::MAX => unsafe { libc::strnlen(view.data, max) },
        length => length.min(max),
    };
    // SAFETY: that is no more than the view's own length.
    Ok(Some(unsafe { slice::from_raw_parts(view.data.cast(), length) }))
}

/// A label: see [`read_lossy`].
pub(crate) unsafe fn read_label<'a>(view: bc_string_view) -> Result<Cow<'a, str>> {
    // SAFETY: the room's contract.
    unsafe { read_lossy(view, MAX_LABEL_BYTES, "label") }
}

/// Text for people, cut to `max` bytes or at a NUL, with invalid UTF-8 replaced.
pub(crate) unsafe fn read_lossy<'a>(
    view: bc_string_view,
    max: usize,
    what: &str,
) -> Result<Cow<'a, str>> {
    // SAFETY: the room's contract.
    let bytes = unsafe { read_bytes(view, max, what) }?.unwrap_or_default();
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let mut text = String::from_utf8_lossy(bytes);
    // A replacement character is longer than the byte that it stands for.
    if let Cow::Owned(text) = &mut text {
        text.truncate(text.floor_char_boundary(max));
    }
    Ok(text)
}

/// Text that must arrive whole: valid UTF-8 of at most `max` bytes. `None` is the null string.
pub(crate) unsafe fn read_text<'a>(
    view: bc_string_view,
    max: usize,
    what: &str,
) -> Result<Option<&'a str>> {
    let too_long = || error!(BC_ERROR_LIMIT, "the {what} is longer than {max} bytes");
    if view.length != usize::MAX && view.length > max {
        return Err(too_long());
    }
    // SAFETY: the room's contract.
    match unsafe { read_bytes(view, max + 1, what) }? {
        Some(bytes) if bytes.len() > max => Err(too_long()),
        bytes => bytes
            .map(str::from_utf8)
            .transpose()
            .map_err(|cause| error!(BC_ERROR_INVALID_ARGUMENT, "the {what} is not UTF-8: {cause}")),
    }
}

/// An array of at most `max` items; `what` names them in the plural.
#[inline]
pub(crate) unsafe fn read_array<'a, T>(
    items: *const T,
    count: usize,
    max: usize,
    what: &str,
) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    ensure!(count <= max, BC_ERROR_LIMIT, "expected at most {max} {what}, got {count}");
    ensure!(!items.is_null(), BC_ERROR_INVALID_ARGUMENT, "expected {count} {what}, got NULL");
    ensure!(
        items.is_aligned(),
        BC_ERROR_INVALID_ARGUMENT,
        "the {what} at {items:p} are misaligned"
    );
    // SAFETY: the room's contract, and the pointer is neither null nor misaligned.
    Ok(unsafe { slice::from_raw_parts(items, count) })
}

/// A struct that may be absent.
pub(crate) unsafe fn read_optional<'a, T>(item: *const T, what: &str) -> Result<Option<&'a T>> {
    // SAFETY: the room's contract.
    Ok(unsafe { read_array(item, usize::from(!item.is_null()), 1, what) }?.first())
}

impl bc_string_view {
    /// The null string, which is not the empty one.
    pub(crate) const NULL: Self = Self { data: std::ptr::null(), length: usize::MAX };

    /// A view that is valid for as long as `text` is.
    pub(crate) fn of(text: &str) -> Self {
        // An empty `str` may dangle, which C does not expect of any pointer.
        let data = if text.is_empty() { c"".as_ptr() } else { text.as_ptr().cast() };
        Self { data, length: text.len() }
    }
}

/// Walks the extension chains of one descriptor, and remembers whether any link was unknown.
#[derive(Default)]
pub(crate) struct Chains {
    pub unknown: Option<bc_stype>,
    /// That of a known link whose tag depends on the release of wgpu-native.
    pub numbering: Option<Numbering>,
}

impl Chains {
    /// Walks a chain in which we know nothing.
    #[inline]
    pub unsafe fn skip(&mut self, first: *const bc_chained_struct) -> Result {
        if first.is_null() {
            return Ok(());
        }
        // SAFETY: the room's contract.
        unsafe { self.walk(first, &[]) }.map(drop)
    }

    /// Walks a chain in which we know one struct: a `T`, tagged `stype`.
    #[inline]
    pub unsafe fn find<'a, T>(
        &mut self,
        first: *const bc_chained_struct,
        stype: bc_stype,
    ) -> Result<Option<&'a T>> {
        if first.is_null() {
            return Ok(None);
        }
        // SAFETY: the room's contract, by which a link with this tag begins a `T`.
        unsafe { Ok(self.walk(first, &[stype])?.cast::<T>().as_ref()) }
    }

    /// The one link whose tag is among `known`, or null. Either numbering of a tag will do, since
    /// neither has another struct of that number for the same place in a descriptor.
    pub unsafe fn walk(
        &mut self,
        first: *const bc_chained_struct,
        known: &[bc_stype],
    ) -> Result<*const bc_chained_struct> {
        let (mut next, mut found) = (first, std::ptr::null::<bc_chained_struct>());
        for _ in 0..=MAX_CHAIN_LENGTH {
            // SAFETY: the room's contract.
            let Some(link) = unsafe { read_optional(next, "chained structs") }? else {
                return Ok(found);
            };
            let early = |stype| Numbering::Early.tag(stype);
            let is_link = |&&stype: &&bc_stype| link.stype == stype || link.stype == early(stype);
            if let Some(&stype) = known.iter().find(is_link) {
                if link.stype != stype {
                    self.numbering = Some(Numbering::Early);
                } else if early(stype) != stype {
                    self.numbering.get_or_insert(Numbering::Current);
                }
                ensure!(
                    found.is_null(),
                    BC_ERROR_INVALID_ARGUMENT,
                    "a chain has a second struct in the place of sType {:#x}",
                    link.stype
                );
                found = next;
            } else {
                self.unknown.get_or_insert(link.stype);
            }
            next = link.next;
        }
        fail!(
            BC_ERROR_INVALID_ARGUMENT,
            "a chain is cyclic, or over {MAX_CHAIN_LENGTH} structs long"
        )
    }

    pub fn finish<T>(self, form: T) -> Result<Read<T>> {
        Ok(Read { form, unknown_chain: self.unknown, numbering: self.numbering })
    }
}

/// A descriptor that passed every check.
pub(crate) struct Read<T> {
    pub form: T,
    /// The tag of a chained struct that we do not know. `form` lacks what that struct says, so it
    /// must be neither a key nor made into an object.
    pub unknown_chain: Option<bc_stype>,
    /// See [`Chains::numbering`].
    pub numbering: Option<Numbering>,
}

impl<T> Read<T> {
    /// The form, for callers that cannot pass the descriptor itself on.
    pub fn known(self) -> Result<T> {
        match self.unknown_chain {
            None => Ok(self.form),
            Some(stype) => {
                fail!(BC_ERROR_UNSUPPORTED, "this call knows no chained struct of sType {stype:#x}")
            }
        }
    }
}

/// A float that is compared and hashed by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Float(u64);

impl Float {
    /// WebGPU takes no infinity and no NaN.
    pub fn read(value: impl Into<f64>, what: &str) -> Result<Self> {
        let value: f64 = value.into();
        ensure!(
            value.is_finite(),
            BC_ERROR_INVALID_ARGUMENT,
            "expected a finite {what}, got {value}"
        );
        Ok(Self(value.to_bits()))
    }

    pub fn f64(self) -> f64 {
        f64::from_bits(self.0)
    }

    pub fn f32(self) -> f32 {
        self.f64() as f32
    }
}
