//! A cache's configuration, with every default filled in.

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub max_bind_groups: u32,
    pub max_idle_frames: u32,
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

impl Settings {
    /// Puts the default in the place of each zero.
    pub fn with_defaults(self) -> Self {
        fn or<T: Default + PartialEq>(value: T, default: T) -> T {
            if value == T::default() { default } else { value }
        }
        let max_bind_groups = or(self.max_bind_groups, 32_768);
        let default_limit = (max_bind_groups.saturating_mul(7) / 4).max(LEAST_DEFAULT_LIMIT);
        Self {
            max_bind_groups,
            max_idle_frames: or(self.max_idle_frames, 120),
            bind_group_limit: or(self.bind_group_limit, default_limit).min(MAX_BIND_GROUP_LIMIT),
            max_pipelines: or(self.max_pipelines, 4096),
            max_shader_modules: or(self.max_shader_modules, 4096),
            max_layouts: or(self.max_layouts, 4096),
            max_samplers: or(self.max_samplers, 1024),
            max_staging_bytes: or(self.max_staging_bytes, 256 << 20),
            ..self
        }
    }
}
