enable f16;
diagnostic(off, derivative_uniformity);
const LIGHTS = 2u * (1 + 1);
alias Color = vec4f;
struct Light { direction: vec3f, power: f16, @align(32) @size(64) turn: mat3x3<f32> }
struct Scene { view: mat4x4f, lights: array<Light, LIGHTS>, tint: Color }
struct Corner { @location(0) at: vec3f, @builtin(instance_index) index: u32 }
@group(0) @binding(0) var<uniform> scene: Scene;
@group(5) @binding(0) var albedo: texture_2d<f32>;
@group(5) @binding(1) var linear: sampler;
@group(5) @binding(2) var shadow: texture_depth_2d;
@group(9) @binding(0) var table: binding_array<texture_2d<f32>, 4>;
var<immediate> fade: f32;
fn tap(t: texture_2d<f32>, s: sampler) -> Color { return textureSample(t, s, vec2(.5e0)); }
@vertex fn vs(corner: Corner) -> @builtin(position) vec4f { return scene.view * vec4(corner.at, 1); }
@fragment fn fs() -> @location(0) vec4f {
    let scene = scene.tint; /* nested /* comment */ */
    for (var shadow = 0; shadow < 2; shadow++) { _ = shadow; }
    return scene * tap(albedo, linear) * tap(table[1], linear) * textureGather(shadow, linear, vec2f()) * fade;
}
