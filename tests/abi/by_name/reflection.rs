//! Reflection: what it finds, the files it reads, and the source it refuses.

use serde_json::json;

use super::*;

fn try_reflect(source: &[u8]) -> *mut c_char {
    unsafe { bc_reflect(source.as_ptr().cast(), source.len(), c"test.wgsl".as_ptr()) }.cast_mut()
}

#[track_caller]
fn reflect(source: impl AsRef<[u8]>) -> Value {
    json(try_reflect(source.as_ref()))
}

fn compute(declarations: &str, body: &str) -> String {
    format!("{declarations}\n@compute @workgroup_size(1) fn main() {{ {body} }}")
}

/// One field of each binding of the first group.
fn column(reflection: &Value, field: &str) -> Value {
    reflection["groups"][0]["bindings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|b| b[field].clone())
        .collect()
}

/// Declares these variables in group 0.
fn group(variables: &[&str]) -> String {
    let declare = |(binding, text)| format!("@group(0) @binding({binding}) {text};\n");
    variables.iter().enumerate().map(declare).collect()
}

#[test]
fn a_uniform_has_its_names_size_and_member_offsets() {
    let declarations = "struct Light { direction: vec3f, power: f32 }
        struct Scene { time: f32, sun: Light, @size(64) lamps: array<Light, 2> }
        @group(1) @binding(3) var<uniform> scene: Scene;";
    let expected = json!([{
        "index": 1, "declared_index": 1, "names": ["scene", "Scene"],
        "bindings": [{
            "binding": 3, "name": "scene", "used": true, "visibility": ["fragment"],
            "kind": "buffer", "type": "uniform", "has_dynamic_offset": true,
            "min_binding_size": 96, "struct": "Scene",
            "members": [
                {"name": "time", "type": "f32", "offset": 0, "size": 4},
                {"name": "sun", "type": "Light", "offset": 16, "size": 16},
                {"name": "sun.direction", "type": "vec3<f32>", "offset": 16, "size": 12},
                {"name": "sun.power", "type": "f32", "offset": 28, "size": 4},
                {"name": "lamps", "type": "array<Light, 2>", "offset": 32, "size": 32, "stride": 16},
                {"name": "lamps[0].direction", "type": "vec3<f32>", "offset": 32, "size": 12},
                {"name": "lamps[0].power", "type": "f32", "offset": 44, "size": 4},
            ],
        }],
    }]);
    assert_eq!(reflect(shader(declarations, "vec4(scene.time)"))["groups"], expected);
}

#[test]
fn filtering_follows_use_even_through_functions() {
    let variables = group(&[
        "var sampled: texture_2d<f32>",
        "var loaded: texture_2d<f32>",
        "var unused: texture_cube<f32>",
        "var depth: texture_depth_2d",
        "var beside_depth: texture_2d<f32>",
        "var linear: sampler",
        "var plain: sampler",
        "var comparing: sampler_comparison",
    ]);
    let helper = "fn tap(t: texture_2d<f32>, s: sampler) {
        _ = textureSampleLevel(t, s, vec2(0.), 0.); }";
    let body =
        "tap(sampled, linear); tap(beside_depth, plain); _ = textureLoad(loaded, vec2(0), 0);
        _ = textureSampleLevel(depth, plain, vec2(0.), 0);
        _ = textureSampleCompareLevel(depth, comparing, vec2(0.), 0.);";
    let found = reflect(compute(&(variables + helper), body));
    let raw = "unfilterable-float";
    assert_eq!(
        column(&found, "sample_type"),
        json!(["float", raw, raw, "depth", raw, null, null, null])
    );
    let samplers =
        json!([null, null, null, null, null, "filtering", "non-filtering", "comparison"]);
    assert_eq!(column(&found, "type"), samplers);
    assert_eq!(column(&found, "visibility")[2], json!([]));
}

#[test]
fn storage_and_arrays_have_their_sizes_and_access() {
    let variables = group(&[
        "var<storage> points: array<vec3f>",
        "var<storage, read_write> tail: Tail",
        "var image: texture_storage_2d_array<rgba16float, write>",
        "var table: binding_array<texture_2d<f32>>",
        "var few: binding_array<texture_2d<f32>, 4>",
    ]) + "struct Tail { head: vec4f, rest: array<f32> }";
    let found = reflect(compute(&variables, ""));
    assert_eq!(column(&found, "min_binding_size"), json!([16, 32, null, null, null]));
    assert_eq!(column(&found, "type"), json!(["read-only-storage", "storage", null, null, null]));
    assert_eq!(column(&found, "binding_array_size"), json!([null, null, null, 0, 4]));
    let image =
        ["access", "format", "view_dimension"].map(|field| column(&found, field)[2].clone());
    assert_eq!(image, ["write-only", "rgba16float", "2d-array"]);
    for enable in ["wgpu_binding_array", "f16, wgpu_binding_array", "wgpu_binding_array, f16"] {
        assert_eq!(reflect(compute(&format!("enable {enable}; {variables}"), "")), found);
    }
}

#[test]
fn only_eight_uniforms_are_dynamic() {
    let variables: Vec<_> = (0..10).map(|i| format!("var<uniform> u{i}: f32")).collect();
    let found = reflect(group(&variables.iter().map(String::as_str).collect::<Vec<_>>()));
    assert_eq!(column(&found, "has_dynamic_offset"), Value::from_iter((0..10).map(|i| i >= 2)));
}

#[test]
fn entry_points_may_declare_one_binding_twice() {
    let twice = |second| {
        let first = "@group(0) @binding(0) var<uniform> a: f32;";
        format!("{first}\n@group(0) @binding(0) {second};")
    };
    let found = reflect(twice("var<uniform> b: vec4f"));
    assert_eq!(found["groups"][0]["names"], json!(["a", "b"]));
    assert_eq!(column(&found, "min_binding_size"), json!([16]));
    assert_eq!(column(&reflect(twice("var b: sampler")), "kind"), json!(["buffer", "sampler"]));
}

/// The text as various editors and tools save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{crlf}");
    let utf_16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let windows_1252 = |character| if character == '…' { 0x85 } else { character as u8 };
    vec![
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r").into(),
        format!("{text}\0").into(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(text, u16::to_le_bytes),
        utf_16(text, u16::to_be_bytes),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        crlf.chars().map(windows_1252).collect(),
    ]
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result_and_the_same_error() {
    // Byte 0x85 would end the comment if it were read as Latin-1.
    let good = "// café… not code\n@group(0) @binding(0) var<uniform> größe: vec4f;\n";
    assert_eq!(column(&reflect(good), "name"), json!(["größe"]));
    for saved in savings(good) {
        assert_eq!(reflect(saved), reflect(good));
    }
    for saved in savings(&format!("{good}/* é */ const x = missing;")) {
        assert_refused(try_reflect(&saved), BC_ERROR_SHADER, "test.wgsl:3:19: ");
    }
}

#[test]
fn an_error_of_validation_has_its_place_too() {
    let source = compute(&group(&["var<storage> b: f32"]), "\n  b = 1.0;");
    assert_refused(try_reflect(source.as_bytes()), BC_ERROR_SHADER, "test.wgsl:4:3: ");
    assert_refused(
        unsafe { bc_reflect(ptr::null(), 5, ptr::null()) }.cast_mut(),
        BC_ERROR_INVALID_ARGUMENT,
        "NULL",
    );
}

/// Shaders that each chain or nest one thing `n` times, with what a refusal calls it.
fn deep_shaders(n: usize) -> [(String, &'static str); 8] {
    let chain = |link: fn(usize) -> String| (0..n).map(link).collect::<String>();
    let body = |body: String| compute("", &format!("var a = 1; {body}"));
    let structs = chain(|i| format!("struct S{} {{ m: S{i} }}", i + 1));
    let calls = chain(|i| format!("fn f{}() {{ f{i}(); }}", i + 1));
    let aliases: String = (0..60 * n).map(|i| format!("alias A{}=A{i};", i + 1)).collect();
    [
        (body(format!("a = {}a{};", "(".repeat(n), ")".repeat(n))), "nested brackets"),
        (body("{".repeat(n) + &"}".repeat(n)), "nested brackets"),
        (body(format!("a = a{};", " + a".repeat(4 * n))), "one chain"),
        (body(format!("a = {}a;", "~".repeat(4 * n))), "one chain"),
        (body(format!("if a == 0 {{}}{}", " else if (a == 1) {}".repeat(n))), "one chain"),
        (compute(&format!("alias S0 = f32; {structs}"), &format!("var s: S{n};")), "nested types"),
        (compute(&format!("fn f0() {{}} {calls}"), &format!("f{n}();")), "nested calls"),
        (compute(&format!("{aliases} alias A0 = f32;"), ""), "declarations"),
    ]
}

fn on_a_small_stack(test: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, test).unwrap();
    });
}

#[test]
fn source_past_a_limit_is_refused_on_a_small_stack() {
    on_a_small_stack(|| {
        for (source, what) in deep_shaders(140).into_iter().chain(deep_shaders(800)) {
            assert_refused(try_reflect(source.as_bytes()), BC_ERROR_LIMIT, what);
            assert_fails(BC_ERROR_LIMIT, "test.wgsl:");
        }
        assert_refused(try_reflect(&[b' '; 1].repeat((1 << 20) + 1)), BC_ERROR_LIMIT, "1048576");
        let doubling: String =
            (0..24).map(|i| format!("struct S{} {{ a: S{i}, b: S{i} }}", i + 1)).collect();
        let source = format!("alias S0 = f32; {doubling} {}", group(&["var<storage> s: S24"]));
        assert_refused(try_reflect(source.as_bytes()), BC_ERROR_LIMIT, "members");
    });
}

#[test]
fn source_within_the_limits_compiles_on_a_small_stack() {
    on_real_stages(|stage| {
        on_a_small_stack(|| {
            for (source, _) in deep_shaders(120) {
                let program = ok(stage.try_program(&source));
                ok(unsafe {
                    bc_create_program_compute_pipeline(stage.cache, program, &Default::default())
                });
            }
        });
    });
}

#[test]
fn length_alone_is_not_depth() {
    let statements = "if a == 0 { a = a + 1; } else { a = 2; }".repeat(2000);
    let table = "-1.5, ".repeat(2000);
    let comments = "/* ((( /* {{{ */ [[[ */ // (((\n".repeat(200);
    let source = compute(
        &format!("{comments} const TABLE = array({table});"),
        &format!("var a = 0; {statements}"),
    );
    assert_eq!(reflect(source)["entry_points"], json!([{"name": "main", "stage": "compute"}]));
}
