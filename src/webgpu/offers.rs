//! What a device's library takes, so that a reader can refuse the rest before the library sees it.

use std::ops::RangeInclusive;

use super::enums::*;
use crate::base::{Error, Result, ensure, error};

/// A generation of `webgpu.h`. Each lays out some structs and numbers some enums in its own way.
pub type bc_generation = u32;
/// wgpu-native 0.19 and 22, and Dawn from before the stable header. Only handles work.
pub const BC_GENERATION_2024: bc_generation = 1;
/// wgpu-native 24, 25 and 27.
pub const BC_GENERATION_2025: bc_generation = 2;
/// wgpu-native 29 and later, a current Dawn, and the built-in device.
pub const BC_GENERATION_STABLE: bc_generation = 3;

/// Flags for what a cache can do on its device. Registering, lookups, retained bindings and wrapped
/// passes work on every device, and have no flag.
pub type bc_capability = u32;
/// Making objects and writing to them: descriptors, programs, pools, bundles and passes of its own.
pub const BC_CAPABILITY_CREATION: bc_capability = 0x1;
/// `bc_read_buffer` and `bc_read_texture`.
pub const BC_CAPABILITY_READ_BACK: bc_capability = 0x2;
/// `bc_create_texture_table`.
pub const BC_CAPABILITY_TEXTURE_TABLES: bc_capability = 0x4;
/// The border colour of a `bc_sampler_descriptor_extras`.
pub const BC_CAPABILITY_BORDER_COLORS: bc_capability = 0x8;
/// `BC_POLYGON_MODE_LINE`.
pub const BC_CAPABILITY_POLYGON_LINES: bc_capability = 0x10;
/// `BC_POLYGON_MODE_POINT`.
pub const BC_CAPABILITY_POLYGON_POINTS: bc_capability = 0x20;
/// `conservative` in a `bc_primitive_state_extras`.
pub const BC_CAPABILITY_CONSERVATIVE_RASTER: bc_capability = 0x40;
/// `bc_shader_source_glsl`.
pub const BC_CAPABILITY_GLSL: bc_capability = 0x80;
/// `bc_external_texture_binding_layout`.
pub const BC_CAPABILITY_EXTERNAL_TEXTURES: bc_capability = 0x100;
/// `bc_texture_component_swizzle_descriptor`.
pub const BC_CAPABILITY_SWIZZLES: bc_capability = 0x200;
/// Enum values and flags that bindcache does not know go to the device, which judges them.
pub const BC_CAPABILITY_NEWER_VALUES: bc_capability = 0x400;

/// How a release of wgpu-native numbers the chains of its `wgpu.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbering {
    /// Up to 29.0.0.0.
    Early,
    /// From 29.0.1.1 on, and in `bindcache.h`.
    Current,
}

impl Numbering {
    /// The tag of the struct that `bindcache.h` tags `stype`.
    #[inline]
    pub fn tag(self, stype: bc_stype) -> bc_stype {
        match (self, stype) {
            (Self::Early, BC_STYPE_SHADER_SOURCE_GLSL) => 0x30004,
            (Self::Early, BC_STYPE_BIND_GROUP_ENTRY_EXTRAS) => 0x30007,
            (Self::Early, BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS) => 0x30008,
            (Self::Early, BC_STYPE_PRIMITIVE_STATE_EXTRAS) => 0x3000c,
            _ => stype,
        }
    }
}

pub(crate) const A_TEXTURE_FORMAT: &str = "a texture format";
pub(crate) const AN_ADDRESS_MODE: &str = "an address mode";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Offers {
    pub generation: bc_generation,
    pub capabilities: bc_capability,
    /// `None` unless the library is wgpu-native.
    pub numbering: Option<Numbering>,
    /// The values outside our ranges that wgpu-native takes, each with what it is a value of.
    pub native_values: [Option<(&'static str, u32)>; 3],
}

impl Offers {
    pub fn has(&self, capability: bc_capability) -> bool {
        self.capabilities & capability != 0
    }

    /// Fails with `lack` unless the device has the capability.
    pub fn require(&self, capability: bc_capability, lack: &str) -> Result {
        ensure!(self.has(capability), BC_ERROR_UNSUPPORTED, "{lack}");
        Ok(())
    }

    /// Fails on a library with which only handles work.
    #[inline]
    pub fn check_creation(&self) -> Result {
        if self.has(BC_CAPABILITY_CREATION) { Ok(()) } else { Err(needs_newer_library()) }
    }

    /// Fails unless descriptors of the `header` generation are those of the library.
    pub fn check_header(&self, header: bc_generation) -> Result {
        let name = |generation| match generation {
            BC_GENERATION_2024 => "that of 2024 (wgpu-native 0.19 and 22, older Dawn)",
            BC_GENERATION_2025 => "that of 2025 (wgpu-native 24 to 27)",
            _ => "the stable one (wgpu-native 29, current Dawn, the built-in device)",
        };
        read_enum(header, BC_GENERATION_2024..=BC_GENERATION_STABLE, "a bc_generation")?;
        ensure!(
            header == self.generation,
            BC_ERROR_INCOMPATIBLE,
            "the header and the library are of different generations: the program's webgpu.h is \
             {}, but the device implements {}; build with the webgpu.h that came with the library",
            name(header),
            name(self.generation)
        );
        Ok(())
    }

    /// An enum value among `known`, or a later one that cannot abort the library.
    #[inline]
    pub fn read_enum(&self, value: u32, known: RangeInclusive<u32>, what: &str) -> Result<u32> {
        if value > *known.end() && self.takes(value, what) {
            return Ok(value);
        }
        read_enum(value, known, what)
    }

    /// The same for an enum up to `last`, where 0 is undefined and means `default`.
    #[inline]
    pub fn read_enum_or(&self, value: u32, default: u32, last: u32, what: &str) -> Result<u32> {
        if value == 0 { Ok(default) } else { self.read_enum(value, 1..=last, what) }
    }

    #[inline]
    pub fn read_flags(&self, value: u64, all: u64, what: &str) -> Result<u64> {
        if self.has(BC_CAPABILITY_NEWER_VALUES) { Ok(value) } else { read_flags(value, all, what) }
    }

    #[cold]
    fn takes(&self, value: u32, what: &str) -> bool {
        self.has(BC_CAPABILITY_NEWER_VALUES) || self.native_values.contains(&Some((what, value)))
    }
}

#[cold]
pub(crate) fn needs_newer_library() -> Error {
    error!(
        BC_ERROR_INCOMPATIBLE,
        "this call needs a newer library: wgpu-native 24 or later, or a current Dawn. With this \
         one's older webgpu.h, make each object yourself, and register or import it"
    )
}

/// An enum value that must be one of `known`.
#[inline]
pub(crate) fn read_enum(value: u32, known: RangeInclusive<u32>, what: &str) -> Result<u32> {
    if known.contains(&value) { Ok(value) } else { Err(unknown_enum(value, known, what)) }
}

#[cold]
fn unknown_enum(value: u32, known: RangeInclusive<u32>, what: &str) -> Error {
    let (first, last) = known.into_inner();
    error!(BC_ERROR_INVALID_ARGUMENT, "expected {what} from {first} to {last}, got {value}")
}

/// Flags with no bit outside `all`.
#[inline]
pub(crate) fn read_flags(value: u64, all: u64, what: &str) -> Result<u64> {
    ensure!(
        value & !all == 0,
        BC_ERROR_INVALID_ARGUMENT,
        "expected {what} flags within {all:#x}, got {value:#x}"
    );
    Ok(value)
}
