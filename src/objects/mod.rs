//! Cached shader modules, layouts, pipelines and samplers, and WGSL reflection.
