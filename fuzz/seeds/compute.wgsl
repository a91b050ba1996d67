struct Tile { side: u32, shape: vec2u }
const TILE = Tile(0x10u >> 1, vec2(3, 4));
const SIDES = array(1, 2, max(3, 4));
const COUNT = u32(ceil(10.0 / 3)) + TILE.shape.y * u32(SIDES[2]) % 5;
@id(7) override width: u32 = TILE.side;
struct Sums { total: atomic<u32>, parts: array<vec3<i32>> }
@group(0) @binding(select(0, 1, COUNT > 99)) var<storage, read_write> sums: Sums;
@group(0) @binding(0) var<storage> weights: array<array<f32, COUNT>, (1 << 2)>;
@group(0) @binding(~-2) var image: texture_storage_2d<rgba8unorm, write>;
var<workgroup> scratch: array<f32, width>;
@compute @workgroup_size(width, 2) fn add(@builtin(global_invocation_id) id: vec3u) {
    loop { let sums = 1; continuing { break if sums > 0; } }
    switch id.x { case COUNT: { atomicAdd(&sums.total, 1u); } default { scratch[0] = 1; } }
}
@compute @workgroup_size(1) fn paint() { textureStore(image, vec2(0), vec4(weights[0][1])); }
