//! How the dump writes objects and handles.

use serde_json::{Map, Value};

use crate::base::Handle;

/// A JSON object. `serde_json::json!` would copy each value, and take several times the code.
macro_rules! object {
    ({$($key:literal: $value:expr),* $(,)?}) => {{
        let mut object = serde_json::Map::new();
        $($crate::inspect::json::insert(&mut object, $key, $value);)*
        Value::Object(object)
    }};
}
pub(super) use object;

#[inline(never)]
pub(super) fn insert(object: &mut Map<String, Value>, key: &str, value: impl Into<Value>) {
    object.insert(key.into(), value.into());
}

/// Handles are text, since a JSON number does not hold 64 bits.
pub(super) fn id(handle: Handle) -> Value {
    format!("{:#x}", handle.0).into()
}
