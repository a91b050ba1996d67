//! Advice is right, or says what it sees.

use serde_json::Value;

use crate::abi::c::*;
use crate::abi::support::*;

/// An engine that asks by descriptor, on a device that gives new objects the addresses of old ones.
struct Asker(Rig);

impl Asker {
    fn new(config: bc_config) -> Self {
        let rig = Rig::stand_in(config);
        rig.as_stand_in().set(|device| device.reuse_addresses = true);
        ok(unsafe { bc_explain_misses(rig.cache, 1) });
        Self(rig)
    }

    fn layout(&self) -> Ptr {
        self.0.engine().layout(&[entry::uniform(0)])
    }

    fn buffer(&self) -> Ptr {
        self.0.engine().buffer(256, BC_BUFFER_USAGE_UNIFORM)
    }

    fn request(&self, layout: Ptr, buffer: Ptr) {
        self.0.described_group(layout, buffer);
    }

    fn end(&self, kind: Kind, object: Ptr, forgets: bool) {
        if forgets {
            ok(unsafe { bc_forget(self.0.cache, object) });
        }
        self.0.engine().release(kind, object);
    }

    /// Asks for one of `count` lasting buffers in each frame, and returns the advice.
    fn go_round(&self, count: usize, frames: usize) -> Vec<(String, String)> {
        let (layout, ring) = (self.layout(), Vec::from_iter((0..count).map(|_| self.buffer())));
        for &buffer in ring.iter().cycle().take(frames) {
            self.request(layout, buffer);
            self.0.end_frame();
        }
        ring.into_iter().for_each(|buffer| self.end(Kind::Buffer, buffer, false));
        self.end(Kind::BindGroupLayout, layout, false);
        advice(&self.0)
    }
}

/// Each code with its text.
fn advice(rig: &Rig) -> Vec<(String, String)> {
    let dump: Value = serde_json::from_str(&text(unsafe { bc_dump_json(rig.cache) })).unwrap();
    let field = |advice: &Value, name: &str| advice[name].as_str().unwrap().to_owned();
    let listed = dump["advice"].as_array().unwrap().iter();
    listed.map(|advice| (field(advice, "code"), field(advice, "text"))).collect()
}

#[track_caller]
fn assert_advice(advice: &[(String, String)], expected: &[(&str, &str)]) {
    let is_there = |(code, words): &(&str, &str)| {
        advice.iter().any(|(found, text)| found == code && text.contains(words))
    };
    assert!(advice.len() == expected.len() && expected.iter().all(is_there), "{advice:#?}");
}

#[test]
fn the_object_that_is_new_is_blamed_and_no_other() {
    for (forgets, new_layout, new_buffer) in
        (2..8).map(|bits| (bits & 1 != 0, bits & 2 != 0, bits & 4 != 0))
    {
        let engine = Asker::new(bc_config::default());
        let lasting = (engine.layout(), engine.buffer());
        for _ in 0..100 {
            let (layout, buffer) =
                (new_layout.then(|| engine.layout()), new_buffer.then(|| engine.buffer()));
            engine.request(layout.unwrap_or(lasting.0), buffer.unwrap_or(lasting.1));
            layout.into_iter().for_each(|new| engine.end(Kind::BindGroupLayout, new, forgets));
            buffer.into_iter().for_each(|new| engine.end(Kind::Buffer, new, forgets));
            engine.0.end_frame();
        }
        let how = if forgets { "is made anew" } else { "is new to the cache" };
        let blamed = [(new_layout, "with a layout"), (new_buffer, "gets a resource")];
        let words = blamed.map(|(is_new, who)| is_new.then(|| format!("{who} that {how}")));
        let expected = Vec::from_iter(words.iter().flatten().map(|words| ("made-anew", &**words)));
        assert_advice(&advice(&engine.0), &expected);
        engine.end(Kind::BindGroupLayout, lasting.0, false);
        engine.end(Kind::Buffer, lasting.1, false);
    }
}

#[test]
fn a_layout_handle_that_is_made_anew_is_blamed() {
    let Asker(rig) = Asker::new(bc_config::default());
    let tint = rig.tints(&[RED]);
    for _ in 0..8 {
        let layout = rig.layout(&[entry::uniform(0)]);
        rig.get(layout, &[tint]);
        rig.release(layout);
        rig.end_frame();
    }
    assert_advice(&advice(&rig), &[("made-anew", "with a layout that is made anew")]);
}

#[test]
fn what_is_made_anew_is_seen_in_one_long_frame() {
    let engine = Asker::new(bc_config::default());
    let layout = engine.layout();
    for _ in 0..20 {
        let buffer = engine.buffer();
        engine.request(layout, buffer);
        engine.end(Kind::Buffer, buffer, true);
    }
    assert_advice(&advice(&engine.0), &[("made-anew", "Binding 0"), ("no-frame-ended", "")]);
    engine.end(Kind::BindGroupLayout, layout, false);
}

#[test]
fn lasting_buffers_that_come_round_are_not_taken_for_new_ones() {
    let advice_after = |count, frames| Asker::new(bc_config::default()).go_round(count, frames);
    assert_advice(&advice_after(12, 24), &[]);
    assert_advice(
        &advice_after(40, 100),
        &[("raise-idle-frames", "Set max_idle_frames, to at least 40:")],
    );
    assert_advice(&advice_after(500, 600), &[("raise-idle-frames", "from 120 to at least 500.")]);
    // In the first round nothing tells them from new ones, and the advice names both causes.
    assert_advice(&advice_after(500, 400), &[("made-anew", "If it lasts")]);
    let follows = Asker::new(bc_config { max_idle_frames: 500, ..Default::default() });
    assert_advice(&follows.go_round(500, 600), &[]);
}

#[test]
fn a_return_after_hundreds_of_frames_draws_advice_only_if_the_hit_rate_is_low() {
    for (steady, expected) in [(0, &[("raise-idle-frames", "at least 400.")][..]), (9, &[])] {
        let Asker(rig) = Asker::new(bc_config::default());
        let material = Material::new(&rig);
        let textures = Vec::from_iter((0..401).map(|_| rig.engine_texture_view()));
        rig.end_frame();
        for &texture in textures[1..].iter().cycle().take(900) {
            material.group(texture);
            (0..steady).for_each(|_| _ = material.group(textures[0]));
            rig.end_frame();
        }
        assert_advice(&advice(&rig), expected);
    }
}

#[test]
fn a_low_hit_rate_of_no_known_pattern_is_described_while_it_lasts() {
    let rig = Rig::stand_in(bc_config::default());
    let (material, texture) = (Material::new(&rig), rig.texture(RED));
    let frames = |count, swaps: bool| {
        for _ in 0..count {
            if swaps {
                rig.swap_view(texture, rig.texture(GREEN));
            }
            material.group(texture);
            rig.end_frame();
        }
        advice(&rig)
    };
    let unexplained = "Only 0 of the last 20 lookups were hits. Call bc_explain_misses";
    assert_advice(&frames(20, true), &[("low-hit-rate", unexplained)]);
    ok(unsafe { bc_explain_misses(rig.cache, 1) });
    assert_advice(&frames(20, true), &[("low-hit-rate", "a resource was replaced")]);
    assert_advice(&frames(20, false), &[]);
}

#[test]
fn a_scene_that_was_just_loaded_draws_no_advice() {
    let Asker(rig) = Asker::new(bc_config::default());
    let crowd = Crowd::new(&rig, 300);
    for count in [100, 200, 300, 300] {
        crowd.frame(0..count);
        assert_advice(&advice(&rig), &[]);
    }
}

#[test]
fn a_real_allocator_s_addresses_never_hide_that_objects_are_new() {
    for (kind, words) in [(Kind::Buffer, "Binding 0"), (Kind::BindGroupLayout, "with a layout")] {
        let engine = Asker(Rig::native(bc_config::default()));
        ok(unsafe { bc_explain_misses(engine.0.cache, 1) });
        let lasting = (engine.layout(), engine.buffer());
        for frame in 0..600 {
            let is_buffer = kind == Kind::Buffer;
            let new = if is_buffer { engine.buffer() } else { engine.layout() };
            let (layout, buffer) = if is_buffer { (lasting.0, new) } else { (new, lasting.1) };
            engine.request(layout, buffer);
            engine.end(kind, new, false);
            engine.0.end_frame();
            if frame % 100 == 99 {
                let advice = advice(&engine.0);
                let is_right = |(code, text): &(String, String)| match &**code {
                    "made-anew" => text.contains(words),
                    _ => text.contains("Or else new objects"),
                };
                assert!(!advice.is_empty() && advice.iter().all(is_right), "{advice:#?}");
            }
        }
        engine.end(Kind::BindGroupLayout, lasting.0, false);
        engine.end(Kind::Buffer, lasting.1, false);
    }
}
