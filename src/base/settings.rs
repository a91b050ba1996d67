//! A cache's configuration, with every default filled in.

#[derive(Clone, Debug)]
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
