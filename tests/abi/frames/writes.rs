//! Writes when nothing is submitted, at the cache's end, to released resources and to rectangles.

use crate::abi::allocations::without_memory_above;
use crate::abi::c::*;
use crate::abi::support::*;

const VERTEX: bc_buffer_usage = BC_BUFFER_USAGE_VERTEX;

#[test]
fn bytes_that_the_device_holds_count_against_the_budget() {
    const BUDGET: usize = 1 << 16;
    let writes: [fn(&Rig, bc_resource); 3] = [
        |rig, buffer| _ = (rig.upload(buffer, 0, &[1; 4096]), rig.end_frame()),
        |rig, buffer| _ = (rig.upload(buffer, 0, &[1; 4096]), ok(rig.try_flush())),
        |rig, buffer| rig.write(buffer, 0, &[1; 4096]),
    ];
    for write in writes {
        let rig =
            Rig::stand_in(bc_config { max_staging_bytes: BUDGET as u64, ..Default::default() });
        let buffer = rig.buffer(4096, VERTEX);
        let submissions = (0..200).map(|_| {
            write(&rig, buffer);
            rig.as_stand_in().calls("wgpuQueueSubmit")
        });
        let submissions: Vec<_> = submissions.collect();
        let stretches = submissions.chunk_by(|a, b| a == b).map(|writes| 4096 * writes.len());
        assert!((BUDGET / 4..=BUDGET).contains(&stretches.max().unwrap()));
    }
}

#[test]
fn the_padding_of_a_narrow_rectangles_rows_counts_against_the_budget() {
    const ROWS: usize = 1024;
    // The device pads each row to 256 bytes, so this is the cost of four columns.
    let config = bc_config { max_staging_bytes: 4 * 256 * ROWS as u64, ..Default::default() };
    for send in [bc_upload_texture_region, bc_write_texture_region] {
        let rig = Rig::stand_in(config);
        let descriptor = bc_texture_descriptor {
            usage: BC_TEXTURE_USAGE_COPY_DST,
            size: bc_extent_3d { width: 64, height: ROWS as u32, depth_or_array_layers: 1 },
            format: BC_TEXTURE_FORMAT_R8_UNORM,
            ..Default::default()
        };
        let plot = ok(unsafe { bc_create_texture(rig.cache, &descriptor) });
        let size = size_of::<bc_texture_region>() as u32;
        for x in 0..40 {
            let region = bc_texture_region { size, x, width: 1, ..Default::default() };
            ok(unsafe { send(rig.cache, plot, &region, 0, [1u8; ROWS].as_ptr().cast(), ROWS) });
        }
        assert!((8..=10).contains(&rig.as_stand_in().calls("wgpuQueueSubmit")));
    }
}

#[test]
fn a_cache_delivers_its_queued_uploads_when_it_is_destroyed() {
    let mut rig = Rig::stand_in(bc_config::default());
    let buffer = rig.engine().buffer(4, BC_BUFFER_USAGE_COPY_DST);
    rig.upload(ok(unsafe { bc_register_buffer(rig.cache, buffer) }), 0, &[7; 4]);
    rig.destroy();
    assert_eq!(rig.as_stand_in().bytes(buffer), [7; 4]);
    rig.engine().release(Kind::Buffer, buffer);
}

#[test]
fn an_upload_to_a_released_or_replaced_buffer_fails_no_other_call() {
    let rig = Rig::native(bc_config::default());
    let [released, replaced, lasting] = [(); 3].map(|()| rig.buffer(4, VERTEX));
    let gone = [released, replaced].map(|buffer| rig.object(buffer));
    [released, replaced, lasting].into_iter().for_each(|buffer| rig.upload(buffer, 0, &[1; 4]));
    rig.release(released);
    ok(unsafe { bc_replace_buffer(rig.cache, replaced, rig.object(rig.buffer(4, VERTEX))) });
    gone.into_iter().for_each(|it| unsafe { wgpu!(rig.engine(), wgpuBufferDestroy(it)) });
    assert_eq!(rig.read(lasting, 0, 4), [1; 4]);
    let log = rig.take_log();
    assert!(log.len() == 2 && log[0].1.contains("an upload to a released buffer"), "{log:?}");
}

#[test]
fn no_memory_for_the_copy_of_an_upload_is_an_error() {
    let rig = Rig::stand_in(bc_config::default());
    let (buffer, data) = (rig.buffer(1 << 20, VERTEX), vec![1; 1 << 20]);
    let refused = without_memory_above(1 << 19, || rig.try_upload(buffer, 0, &data));
    assert_refused(refused, BC_ERROR_OUT_OF_MEMORY, "no memory for a copy of 1048576 bytes");
    assert!(text(unsafe { bc_dump_json(rig.cache) }).contains("\"staged_bytes\":0"));
    rig.upload(buffer, 0, &data);
    assert_eq!(rig.read(buffer, 0, 4), [1; 4]);
}

#[test]
fn a_rectangle_is_written_or_uploaded_and_the_rest_stays() {
    on_real_devices(|rig| {
        let descriptor = bc_texture_descriptor {
            usage: BC_TEXTURE_USAGE_COPY_DST | BC_TEXTURE_USAGE_COPY_SRC,
            size: bc_extent_3d { width: 3, height: 2, depth_or_array_layers: 2 },
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            ..Default::default()
        };
        let atlas = ok(unsafe { bc_create_texture(rig.cache, &descriptor) });
        let send = |call: unsafe extern "C" fn(_, _, _, _, _, _) -> _,
                    at: [u32; 5],
                    pitch,
                    texels: &[Rgba]| {
            let ([x, y, layer, width, height], size) = (at, size_of::<bc_texture_region>() as u32);
            let region = bc_texture_region { size, x, y, layer, width, height, layer_count: 0 };
            let (data, size) = (texels.as_ptr().cast(), size_of_val(texels));
            unsafe { call(rig.cache, atlas, &raw const region, pitch, data, size) }
        };
        ok(send(bc_upload_texture_region, [1, 0, 0, 0, 0], 0, &[RED; 4]));
        ok(send(bc_write_texture_region, [2, 0, 0, 1, 2], 8, &[GREEN, WHITE, BLUE]));
        ok(send(bc_upload_texture_region, [0, 1, 1, 1, 1], 0, &[WHITE]));
        for outside in [[3, 0, 0, 0, 0], [2, 0, 0, 2, 1], [0, 0, 2, 1, 1], [0, !0, 0, 1, 2]] {
            let refused = send(bc_upload_texture_region, outside, 0, &[RED; 6]);
            assert_refused(
                refused,
                BC_ERROR_INVALID_ARGUMENT,
                "leaves the view, of size [3, 2, 2]",
            );
        }
        let o = [0; 4];
        assert_eq!(rig.pixels(atlas, 12), [o, RED, GREEN, o, RED, BLUE, o, o, o, WHITE, o, o]);
    });
}
