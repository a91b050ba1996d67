//! A cache's configuration, with every default filled in.

use super::error::{Result, ensure};

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub frames_in_flight: u32,
    pub max_bind_groups: u32,
    pub max_idle_frames: u32,
    /// Whether a group that was asked for by descriptor must earn its `max_idle_frames` by being in
    /// use. It must unless the engine has set that number.
    pub has_short_grace: bool,
    pub bind_group_limit: u32,
    pub max_pipelines: u32,
    pub max_shader_modules: u32,
    pub max_layouts: u32,
    pub max_samplers: u32,
    pub max_staging_bytes: u64,
    /// The number stamped on this cache's handles.
    pub cache_id: u16,
    /// The generation of a slot's first handle. Tests start near the last one.
    pub first_generation: u32,
    /// Whether every key hashes alike. Tests use it to prove that keys are compared in full.
    pub constant_hash: bool,
}

/// Mesa's software Vulkan driver crashes a little above 65,000 live groups, so by default a
/// runaway is stopped before that.
const LEAST_DEFAULT_LIMIT: u32 = 60_000;
const MAX_BIND_GROUP_LIMIT: u32 = 1 << 22;
const MAX_FRAMES_IN_FLIGHT: u32 = 8;

impl Settings {
    /// Puts the default in the place of each zero.
    pub fn with_defaults(self) -> Result<Self> {
        fn or<T: Default + PartialEq>(value: T, default: T) -> T {
            if value == T::default() { default } else { value }
        }
        let max_bind_groups = or(self.max_bind_groups, 32_768);
        let frames_in_flight = or(self.frames_in_flight, 1);
        ensure!(
            frames_in_flight <= MAX_FRAMES_IN_FLIGHT,
            BC_ERROR_INVALID_ARGUMENT,
            "expected a bc_config.frames_in_flight of at most {MAX_FRAMES_IN_FLIGHT}, got {frames_in_flight}"
        );
        // With frames in flight, a scene is still alive while the next one is made.
        let twentieths = if frames_in_flight == 1 { 35 } else { 39 };
        let default_limit =
            (max_bind_groups.saturating_mul(twentieths) / 20).max(LEAST_DEFAULT_LIMIT);
        Ok(Self {
            frames_in_flight,
            has_short_grace: self.max_idle_frames == 0,
            max_bind_groups,
            max_idle_frames: or(self.max_idle_frames, 120),
            bind_group_limit: or(self.bind_group_limit, default_limit).min(MAX_BIND_GROUP_LIMIT),
            max_pipelines: or(self.max_pipelines, 4096),
            max_shader_modules: or(self.max_shader_modules, 4096),
            max_layouts: or(self.max_layouts, 4096),
            max_samplers: or(self.max_samplers, 1024),
            max_staging_bytes: or(self.max_staging_bytes, 256 << 20),
            ..self
        })
    }
}
