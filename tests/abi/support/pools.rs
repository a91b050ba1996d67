//! Buffer pools, texture tables and uploads in safe and short form.

use std::ptr;

use crate::abi::c::*;

use super::{Rig, ok};

impl Rig {
    pub fn try_pool(&self, config: bc_pool_config) -> bc_buffer_pool {
        let config = bc_pool_config { size: size_of::<bc_pool_config>() as u32, ..config };
        unsafe { bc_create_buffer_pool(self.cache, &config) }
    }

    #[track_caller]
    pub fn pool(&self, usage: bc_buffer_usage, alignment: u32, capacity: u64) -> bc_buffer_pool {
        ok(self.try_pool(bc_pool_config { usage, alignment, capacity, ..Default::default() }))
    }

    /// Allocates without data.
    pub fn try_reserve(&self, pool: bc_buffer_pool, size: usize) -> bc_resource {
        unsafe { bc_buffer_pool_allocate(self.cache, pool, ptr::null(), size) }
    }

    #[track_caller]
    pub fn allocate(&self, pool: bc_buffer_pool, data: &[u8]) -> bc_resource {
        ok(unsafe { bc_buffer_pool_allocate(self.cache, pool, data.as_ptr().cast(), data.len()) })
    }

    #[track_caller]
    pub fn pool_buffer(&self, pool: bc_buffer_pool) -> bc_resource {
        ok(unsafe { bc_buffer_pool_buffer(self.cache, pool) })
    }

    #[track_caller]
    pub fn pool_stats(&self, pool: bc_buffer_pool) -> bc_pool_stats {
        let size = size_of::<bc_pool_stats>() as u32;
        let mut stats = bc_pool_stats { size, ..Default::default() };
        ok(unsafe { bc_buffer_pool_stats(self.cache, pool, &mut stats) });
        stats
    }

    #[track_caller]
    pub fn offset_of(&self, resource: bc_resource) -> u64 {
        let size = size_of::<bc_buffer_slice>() as u32;
        let mut slice = bc_buffer_slice { size, ..Default::default() };
        ok(unsafe { bc_resource_slice(self.cache, resource, &mut slice) });
        slice.offset
    }

    pub fn try_upload(&self, buffer: bc_resource, offset: u64, data: &[u8]) -> bc_status {
        unsafe { bc_upload_buffer(self.cache, buffer, offset, data.as_ptr().cast(), data.len()) }
    }

    #[track_caller]
    pub fn upload(&self, buffer: bc_resource, offset: u64, data: &[u8]) {
        ok(self.try_upload(buffer, offset, data));
    }

    pub fn try_flush(&self) -> bc_status {
        unsafe { bc_flush(self.cache) }
    }

    pub fn try_table(&self, config: bc_table_config) -> bc_texture_table {
        let config = bc_table_config { size: size_of::<bc_table_config>() as u32, ..config };
        unsafe { bc_create_texture_table(self.cache, &config) }
    }

    /// A 2D table. A capacity of 0 is the default.
    #[track_caller]
    pub fn table(&self, capacity: u32) -> bc_texture_table {
        ok(self.try_table(bc_table_config { capacity, ..Default::default() }))
    }

    #[track_caller]
    pub fn add_slot(&self, table: bc_texture_table, view: bc_resource) -> u32 {
        let mut index = u32::MAX;
        ok(unsafe { bc_texture_table_add(self.cache, table, view, &mut index) });
        index
    }

    pub fn try_table_group(&self, table: bc_texture_table) -> WGPUBindGroup {
        unsafe { bc_texture_table_group(self.cache, table, ptr::null_mut(), ptr::null_mut()) }
    }

    #[track_caller]
    pub fn table_stats(&self, table: bc_texture_table) -> bc_table_stats {
        let size = size_of::<bc_table_stats>() as u32;
        let mut stats = bc_table_stats { size, ..Default::default() };
        ok(unsafe { bc_texture_table_stats(self.cache, table, &mut stats) });
        stats
    }
}
