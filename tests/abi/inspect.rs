//! Miss reasons, advice, holders and the dump.

mod advice;

use crate::abi::c::*;
use serde_json::{Value, json};

use crate::abi::support::*;

fn explained(config: bc_config) -> Rig {
    let rig = Rig::stand_in(config);
    ok(unsafe { bc_explain_misses(rig.cache, 1) });
    rig
}

fn dump(rig: &Rig) -> Value {
    serde_json::from_str(&text(unsafe { bc_dump_json(rig.cache) })).expect("the dump is JSON")
}

fn advice_codes(rig: &Rig) -> Vec<Value> {
    dump(rig)["advice"].as_array().unwrap().iter().map(|advice| advice["code"].clone()).collect()
}

fn last_miss(rig: &Rig) -> String {
    text(unsafe { bc_get_misses(rig.cache) }).lines().last().unwrap().into()
}

#[test]
fn each_miss_gets_its_reason() {
    let rig = explained(bc_config { max_bind_groups: 2, max_idle_frames: 3, ..Default::default() });
    let material = Material::new(&rig);
    let [brick, moss, tile] = ["brick", "moss", "tile"].map(|label| {
        let texture = rig.texture(RED);
        rig.label(texture, label);
        texture
    });
    let reason = |texture| {
        material.group(texture);
        rig.end_frame();
        last_miss(&rig)
    };
    assert_eq!(reason(brick), "frame 1, layout \"material\": first use");
    assert!(
        reason(moss)
            .ends_with("only in binding 1: texture view \"moss\", not texture view \"brick\"")
    );
    reason(tile);
    assert!(reason(brick).ends_with("evicted over budget in frame 3"));
    rig.swap_view(brick, rig.texture(GREEN));
    assert!(reason(brick).ends_with("a resource was replaced in frame 5"));
    rig.end_frames(4);
    assert!(reason(brick).ends_with("evicted as idle in frame 8"));
    let reasons = json!({"first_use": 1, "evicted_idle": 1, "evicted_over_budget": 1, "replaced": 1, "differs": 2});
    assert_eq!(
        dump(&rig)["misses"]["by_layout"],
        json!([{"layout": "layout \"material\"", "reasons": reasons}])
    );
}

#[test]
fn the_record_is_off_at_first_and_bounded_when_on() {
    let rig = Rig::stand_in(bc_config::default());
    assert_refused(
        unsafe { bc_get_misses(rig.cache) }.cast_mut(),
        BC_ERROR_INVALID_STATE,
        "bc_explain_misses",
    );
    assert_eq!(dump(&rig)["misses"], Value::Null);
    ok(unsafe { bc_explain_misses(rig.cache, 1) });
    Crowd::new(&rig, 1500).frame(0..1500);
    assert_eq!(text(unsafe { bc_get_misses(rig.cache) }).lines().count(), 1024);
}

#[test]
fn loading_and_streaming_draw_no_advice() {
    let rig = explained(bc_config::default());
    let (material, crowd, mut textures) = (Material::new(&rig), Crowd::new(&rig, 500), Vec::new());
    for _ in 0..30 {
        textures.push(rig.texture(RED));
        textures.iter().for_each(|&texture| _ = material.group(texture));
        crowd.frame(0..500);
    }
    assert_eq!(text(unsafe { bc_get_advice(rig.cache) }), "");
}

#[test]
fn a_moving_offset_is_told_to_be_dynamic_until_it_stops() {
    let rig = explained(bc_config { max_idle_frames: 10, ..Default::default() });
    let crowd = Crowd::new(&rig, 8);
    (0..8).for_each(|frame| _ = crowd.frame([frame]));
    assert_eq!(advice_codes(&rig), ["use-dynamic-offset"]);
    rig.end_frames(61);
    assert_eq!(text(unsafe { bc_get_advice(rig.cache) }), "");
}

#[test]
fn resources_made_anew_are_named_by_binding_whether_or_not_they_are_released() {
    let rig = explained(bc_config::default());
    let material = Material::new(&rig);
    for _ in 0..8 {
        let (view, sampler) = (rig.engine_texture_view(), rig.engine_sampler());
        rig.get(material.layout, &[material.white, view, sampler]);
        rig.release(view);
        rig.end_frame();
    }
    assert_eq!(advice_codes(&rig), ["made-anew"; 2]);
    let advice = text(unsafe { bc_get_advice(rig.cache) });
    assert!(advice.contains("Binding 1 of layout \"material\"") && advice.contains("Binding 2 of"));
}

#[test]
fn a_view_made_anew_for_a_descriptor_is_seen_though_its_address_returns() {
    let rig = explained(bc_config { max_idle_frames: 2, ..Default::default() });
    rig.as_stand_in().set(|device| device.reuse_addresses = true);
    let layout = unsafe { bc_layout_object(rig.cache, rig.layout(&[entry::sampler(3)])) };
    for _ in 0..20 {
        let entry = bc_bind_group_entry {
            binding: 3,
            sampler: rig.engine().sampler(),
            ..Default::default()
        };
        let descriptor = bc_bind_group_descriptor {
            layout,
            entry_count: 1,
            entries: &entry,
            ..Default::default()
        };
        ok(unsafe { bc_request_bind_group(rig.cache, &descriptor) });
        rig.engine().release(Kind::Sampler, entry.sampler);
        rig.end_frame();
    }
    assert_eq!(advice_codes(&rig), ["made-anew"]);
}

#[test]
fn groups_that_come_back_point_to_the_setting_that_evicted_them() {
    let rig = explained(bc_config { max_idle_frames: 5, ..Default::default() });
    let crowd = Crowd::new(&rig, 1);
    (0..22).for_each(|frame| _ = crowd.frame((frame % 7 == 0).then_some(0)));
    assert_eq!(advice_codes(&rig), ["raise-idle-frames"]);
    assert!(text(unsafe { bc_get_advice(rig.cache) }).contains("from 5 to at least 7."));

    let rig = explained(bc_config { max_bind_groups: 10, ..Default::default() });
    let crowd = Crowd::new(&rig, 20);
    (0..8).for_each(|frame| _ = crowd.frame((frame % 2..20).step_by(2)));
    assert_eq!(advice_codes(&rig), ["raise-budget"]);
}

#[test]
fn a_program_that_ends_no_frame_is_told_so() {
    let rig = Rig::stand_in(bc_config::default());
    Crowd::new(&rig, 1).get(0);
    assert_eq!(advice_codes(&rig), ["no-frame-ended"]);
}

#[test]
fn holders_are_listed_by_handle_and_by_object() {
    on_every_device(|rig| {
        let (material, tints) = (Material::new(rig), rig.tints(&[WHITE]));
        let range = rig.range(tints, 0, 16);
        let prefix = rig.prefix(material.layout, &[range]);
        let binding = rig.binding(prefix, &[rig.texture(RED), material.sampler]);
        rig.group_of(binding);
        material.group(rig.texture(GREEN));
        for (handle, label) in
            [(tints, "tints"), (range, "first"), (prefix, "lit"), (binding, "wall")]
        {
            rig.label(handle, label);
        }
        let holders = text(unsafe { bc_get_holders(rig.cache, tints) });
        let lines: Vec<_> = holders.lines().collect();
        assert_eq!(
            lines[..3],
            ["buffer range \"first\"", "prefix \"lit\"", "retained binding \"wall\""]
        );
        assert!(
            lines.len() == 4
                && lines[3].starts_with(
                    "a group of layout \"material\" (binding 0: buffer range \"first\""
                )
        );

        let object = rig.object(tints);
        assert_eq!(
            text(unsafe { bc_get_object_holders(rig.cache, object) }),
            format!("buffer \"tints\"\n{holders}")
        );
        rig.release(tints);
        assert!(text(unsafe { bc_get_object_holders(rig.cache, object) }).contains("this frame"));
        rig.end_frame();
        assert_eq!(text(unsafe { bc_get_object_holders(rig.cache, object) }), "");
    });
}

#[test]
fn a_kept_group_is_named_as_a_holder_of_all_that_is_in_it() {
    on_every_device(|rig| {
        let (material, tints) = (Material::new(rig), rig.tints(&[WHITE]));
        let prefix = rig.prefix(material.layout, &[rig.range(tints, 0, 16)]);
        let texture = rig.texture(RED);
        let group = rig.get(prefix, &[texture, material.sampler]);
        let kept = ok(unsafe { bc_keep(rig.cache, group.cast()) });
        rig.label(kept, "floor");
        let objects = [tints, texture].map(|resource| rig.object(resource));
        let holders = |object| text(unsafe { bc_get_object_holders(rig.cache, object) });

        rig.release(tints);
        rig.release(texture);
        rig.end_frame();
        assert_eq!(objects.map(holders), ["kept object \"floor\"\n"; 2]);
        rig.release(kept);
        rig.end_frame();
        assert_eq!(objects.map(holders), [""; 2]);
    });
}

#[test]
fn destroying_lists_what_was_never_released_and_is_silent_otherwise() {
    let log_after = |release_all: bool| {
        let mut rig = Rig::stand_in(bc_config::default());
        let (layout, texture) =
            (ok(unsafe { bc_create_texture_batch_layout(rig.cache, 2) }), rig.texture(RED));
        ok(unsafe { bc_get_texture_batch(rig.cache, layout, std::ptr::null(), 0) });
        rig.label(texture, "brick");
        rig.release(layout);
        if release_all {
            rig.release(texture);
        }
        rig.destroy();
        rig.take_log()
    };
    assert_eq!(log_after(true), []);
    assert_eq!(
        log_after(false),
        [(BC_LOG_LEVEL_INFO, "never released: texture view \"brick\"".into())]
    );
}

#[test]
fn the_dump_has_the_tree_the_frames_and_labels_as_text() {
    let rig = Rig::stand_in(bc_config { max_idle_frames: 900, ..Default::default() });
    let (material, texture) = (Material::new(&rig), rig.texture(RED));
    ok(unsafe { bc_set_label(rig.cache, texture, c"</script>\"\\\n\x01\xff".as_ptr()) });
    let prefix = rig.prefix(material.layout, &[material.white]);
    rig.end_frames(299);
    rig.get(prefix, &[texture, material.sampler]);
    rig.end_frame();

    let (dump, id) = (dump(&rig), |handle: u64| format!("{handle:#x}"));
    assert_eq!((&dump["format"], &dump["version"]), (&json!("bindcache-dump"), &json!(1)));
    assert_eq!(
        (&dump["config"]["max_idle_frames"], &dump["config"]["max_bind_groups"]),
        (&json!(900), &json!(32768))
    );
    assert_eq!(
        (&dump["frames"][0]["frame"], &dump["frames"][255]["created"]),
        (&json!(45), &json!(1))
    );
    assert_eq!(
        dump["layouts"],
        json!([{"id": id(material.layout), "label": "material", "bindings": [0, 1, 2], "groups": 0}])
    );
    let branch = json!({"id": id(prefix), "label": "", "bindings": [1, 2], "groups": 1, "parent": id(material.layout), "resources": [id(material.white)]});
    assert_eq!(dump["prefixes"], json!([branch]));
    let label = "</script>\"\\\n\x01\u{fffd}";
    let view = json!({"id": id(texture), "kind": "texture view", "label": label, "size": null, "ranges": 0, "groups": 1, "last_used": 300});
    assert_eq!(dump["resources"][2], view);
}
