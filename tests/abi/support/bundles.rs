//! Bundles in safe and short form.

use crate::abi::c::*;

use super::{Rig, ok};

pub fn empty_row() -> bc_bundle_row {
    bc_bundle_row { size: size_of::<bc_bundle_row>() as u32, ..Default::default() }
}

/// For one RGBA target.
pub fn bundle_config() -> bc_bundle_config {
    let (size, label) = (size_of::<bc_bundle_config>() as u32, c"level".as_ptr());
    let mut config = bc_bundle_config { size, label, ..Default::default() };
    config.color_formats[0] = BC_TEXTURE_FORMAT_RGBA8_UNORM;
    config
}

impl Rig {
    #[track_caller]
    pub fn bundle(&self, rows: &[bc_bundle_row]) -> bc_bundle {
        self.bundle_with(bundle_config(), rows)
    }

    #[track_caller]
    pub fn bundle_with(&self, config: bc_bundle_config, rows: &[bc_bundle_row]) -> bc_bundle {
        let bundle = ok(unsafe { bc_create_bundle(self.cache, &config) });
        ok(self.try_set_rows(bundle, 0, rows));
        bundle
    }

    pub fn try_set_rows(
        &self,
        bundle: bc_bundle,
        first: usize,
        rows: &[bc_bundle_row],
    ) -> bc_status {
        unsafe { bc_bundle_set_rows(self.cache, bundle, first as u32, rows.as_ptr(), rows.len()) }
    }

    pub fn try_show(&self, bundle: bc_bundle, rows: &[u32], is_shown: bool) -> bc_status {
        unsafe { bc_bundle_show(self.cache, bundle, rows.as_ptr(), rows.len(), is_shown.into()) }
    }

    pub fn try_truncate(&self, bundle: bc_bundle, first: usize) -> bc_status {
        unsafe { bc_bundle_truncate(self.cache, bundle, first as u32) }
    }

    pub fn try_execute(&self, pass: bc_pass, bundle: bc_bundle) -> bc_status {
        unsafe { bc_pass_execute_bundle(self.cache, pass, bundle) }
    }
}
