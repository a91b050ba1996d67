//! The rooms that programs are built on.

use std::sync::Arc;

use crate::device::Device;
use crate::groups::Groups;
use crate::objects::Objects;
use crate::pools::{Placeholders, Sheets, TextureTables};

#[derive(Clone, Copy)]
pub(crate) struct Rooms<'a> {
    pub tables: &'a TextureTables,
    pub sheets: &'a Sheets,
    pub placeholders: &'a Placeholders,
    pub objects: &'a Objects,
    pub groups: &'a Groups,
    pub device: &'a Arc<Device>,
}
