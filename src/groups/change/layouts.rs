//! Giving handles to layouts.

use std::sync::Arc;

use crate::base::{Handle, Kind, Result, ensure, fail};
use crate::device::Object;
use crate::groups::inventory::Inventory;
use crate::groups::parts::records::{Content, Layout, MAX_BINDINGS, Owner};
use crate::webgpu::LayoutEntry;

fn check_binding_count(count: usize) -> Result {
    ensure!(
        count <= MAX_BINDINGS,
        BC_ERROR_LIMIT,
        "a layout can have {MAX_BINDINGS} bindings, not {count}"
    );
    Ok(())
}

impl Inventory {
    /// Gives a layout that the engine made a new handle.
    pub fn import_layout(&mut self, object: Object, bindings: &[u32]) -> Result<Handle> {
        check_binding_count(bindings.len())?;
        let mut bindings: Box<[u32]> = bindings.into();
        bindings.sort_unstable();
        if let Some(pair) = bindings.windows(2).find(|pair| pair[0] == pair[1]) {
            fail!(BC_ERROR_INVALID_ARGUMENT, "binding {} is listed twice", pair[0]);
        }
        let mut layout = Layout { object, bindings, entries: None, owners: [0; 2] };
        *layout.count_of(Owner::Engine) = 1;
        self.add_record(Kind::Layout, Content::Layout(Box::new(layout)))
    }

    /// The one handle for these entries, which are sorted by binding and describe `object`.
    /// Each call needs its own release.
    pub fn share_layout(
        &mut self,
        object: Object,
        entries: &[LayoutEntry],
        owner: Owner,
        label: &str,
    ) -> Result<Handle> {
        check_binding_count(entries.len())?;
        if let Some(&handle) = self.shared_layouts.get(entries) {
            if let Content::Layout(layout) = &mut self.records[handle.index()].content {
                *layout.count_of(owner) += 1;
            }
            return Ok(handle);
        }
        let entries: Arc<[LayoutEntry]> = entries.into();
        let bindings = entries.iter().map(|entry| entry.binding).collect();
        let mut layout =
            Layout { object, bindings, entries: Some(entries.clone()), owners: [0; 2] };
        *layout.count_of(owner) = 1;
        let handle = self.add_record(Kind::Layout, Content::Layout(Box::new(layout)))?;
        self.records.set_label(handle, label);
        self.shared_layouts.insert(entries, handle);
        Ok(handle)
    }
}
