//! What the dump, the holders and the log say of pools and tables.

use crate::abi::c::*;
use serde_json::{Value, json};

use crate::abi::support::*;

fn rig_with_tables() -> Rig {
    let device = StandIn::with(|device| device.binding_array_elements = Some(1000));
    Rig::on_stand_in(device, bc_config::default())
}

#[test]
fn the_dump_maps_each_pool_and_table() {
    let rig = rig_with_tables();
    let (pool, table) = (rig.pool(BC_BUFFER_USAGE_VERTEX, 4, 4096), rig.table(4));
    rig.label(pool, "meshes");
    rig.label(table, "albedo");
    let [_, freed, _] = [12, 8, 12].map(|size| ok(rig.try_reserve(pool, size)));
    rig.release(freed);
    (0..3).for_each(|_| _ = rig.add_slot(table, 0));
    ok(unsafe { bc_texture_table_remove(rig.cache, table, 1) });
    ok(rig.try_table_group(table));
    rig.end_frame();

    let dump: Value = serde_json::from_str(&text(unsafe { bc_dump_json(rig.cache) })).unwrap();
    let map = [&[1.0, 0.5, 0.5, 1.0][..], &[0.0; 508]].concat();
    let expected = json!([
        {"kind": "buffer", "id": format!("{pool:#x}"), "label": "meshes", "capacity": 4096,
         "used": 24, "largest_free": 4064, "growths": 0, "allocations": 2, "map": map},
        {"kind": "texture_table", "id": format!("{table:#x}"), "label": "albedo", "capacity": 4,
         "used": 2, "rebuilds": 1, "map": [1.0, 0.0, 1.0, 0.0]},
    ]);
    assert_eq!(dump["pools"], expected);
}

#[test]
fn a_table_is_named_as_a_holder_of_its_views() {
    let rig = rig_with_tables();
    let (table, view) = (rig.table(0), rig.engine_texture_view());
    rig.label(table, "albedo");
    [0, view].into_iter().for_each(|view| _ = rig.add_slot(table, view));
    let slot = "slot 1 of texture table \"albedo\"\n";
    assert_eq!(text(unsafe { bc_get_holders(rig.cache, view) }), slot);
    assert!(text(unsafe { bc_get_object_holders(rig.cache, rig.object(view)) }).ends_with(slot));
}

#[test]
fn unreleased_pools_and_tables_are_logged_without_their_own_records() {
    let mut rig = rig_with_tables();
    let (pool, table) = (rig.pool(BC_BUFFER_USAGE_VERTEX, 4, 4), rig.table(0));
    rig.label(pool, "meshes");
    rig.label(table, "albedo");
    rig.allocate(pool, &[1; 8]);
    ok(rig.try_table_group(table));
    rig.destroy();
    let message = "never released: texture table \"albedo\", buffer pool \"meshes\"";
    assert_eq!(rig.take_log(), [(BC_LOG_LEVEL_INFO, message.into())]);
}

#[test]
fn released_pools_and_tables_make_room_for_new_ones() {
    let device = StandIn::with(|it| it.binding_array_elements = Some(8));
    let rig = Rig::on_stand_in(device, bc_config::default());
    for _ in 0..1100 {
        rig.release(rig.pool(BC_BUFFER_USAGE_VERTEX, 4, 64));
        rig.release(rig.table(2));
        rig.end_frame();
    }
    assert_eq!(rig.as_stand_in().live(Kind::Buffer), 0);
}
