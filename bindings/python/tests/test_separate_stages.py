"""A vertex stage and a fragment stage from separate files."""

import bindcache
import pytest
from by_name import buffer, draw, group, painting, texture
from support import BLUE, GREEN, RED, WHITE, floats


def vertex(declarations, color):
    """Both files have a `Point` and a `main`, so their texts cannot be joined."""
    return f"""{declarations}
    struct Point {{ @builtin(position) clip: vec4f, @location(0) color: vec4f }}
    @vertex fn main(@builtin(vertex_index) corner: u32, @builtin(instance_index) i: u32) -> Point {{
      let x = (f32(i) + f32(corner) / 2) / 2 - 1;
      return Point(vec4f(x, f32(corner % 2) * 2 - 1, 0.5, 1), {color});
    }}"""


def fragment(declarations, color):
    return f"""{declarations}
    struct Point {{ @location(0) color: vec4f }}
    @fragment fn main(point: Point) -> @location(0) vec4f {{ return point.color + {color}; }}"""


def pair(cache, first, second):
    programs = cache.create_program(first, "a.vert"), cache.create_program(second, "b.frag")
    return *programs, painting(programs[0], fragment_program=programs[1])


@pytest.mark.parametrize(
    ("groups", "indices"), [((0, 0), (0, 0)), ((2, 1), (2, 1)), ((9, 5), (1, 0)), ((3, 70), (0, 1))]
)
def test_the_layout_is_the_union_of_the_files(cache, groups, indices):
    image = f"@group({groups[1]}) @binding(1) var image: texture_2d<f32>;"
    first, second, pipeline = pair(
        cache,
        vertex(group(groups[0], "var<uniform> base: vec4f"), "base"),
        fragment(image, "textureLoad(image, vec2(0), 0)"),
    )
    first.name("base", "per-object").provide_list(floats(RED, GREEN), [0, 1])
    second.name("image").provide_resource(texture(cache, bytes(BLUE)))
    assert draw(cache, pipeline, objects=[0, 1]) == [(255, 0, 255, 255), (0, 255, 255, 255)]
    assert (pipeline.group_index("base"), pipeline.group_index("image")) == indices


def test_it_follows_a_reload_of_either_and_ends_with_either(cache):
    tint = group(0, "var<uniform> tint: vec4f")
    first, second, pipeline = pair(cache, vertex(tint, "tint"), fragment("", "0"))
    first.name("tint").provide(floats(RED)[0])
    assert draw(cache, pipeline) == [RED]
    second.reload(fragment(tint, "tint.grba"))
    assert draw(cache, pipeline) == [(255, 255, 0, 255)]
    first.reload(vertex(group(7, "var<uniform> tint: vec4f"), "tint.bgra + tint"))
    assert draw(cache, pipeline) == [WHITE]

    with pytest.raises(bindcache.LayoutMismatchError, match=r"a.vert:1:.*b.frag:1:"):
        second.reload(fragment(group(7, "var<storage> tint: vec4f"), "tint"))
    assert draw(cache, pipeline) == [WHITE]
    second.release()
    with pytest.raises(bindcache.ReleasedError):
        draw(cache, pipeline)
    first.reload(vertex("", "vec4f()"))


def test_bindings_that_disagree_name_both_places(cache):
    first = vertex(group(0, "var<uniform> view: vec4f"), "view")
    second = fragment(
        "\n\n" + group(0, "var image: texture_2d<f32>"), "textureLoad(image, vec2(0), 0)"
    )
    places = r"`view` \(a.vert:1:36\) is a uniform vec4<f32>, but `image` \(b.frag:3:27\) is a texture_2d"
    with pytest.raises(bindcache.LayoutMismatchError, match=places):
        pair(cache, first, second)
    # What a stage does not use cannot disagree.
    program, _, pipeline = pair(cache, first, second.replace("textureLoad(image, vec2(0), 0)", "0"))
    program.name("view").provide(floats(GREEN)[0])
    assert draw(cache, pipeline) == [GREEN]


def test_one_binding_may_have_another_name_and_size_in_each_file(cache):
    first, second, pipeline = pair(
        cache,
        vertex(group(0, "var<uniform> head: vec4f"), "head"),
        fragment(group(0, "var<uniform> whole: array<vec4f, 2>"), "whole[1]"),
    )
    first.name("head").provide_bytes(floats(RED, GREEN))
    assert draw(cache, pipeline) == [(255, 255, 0, 255)]
    first.name("head").provide_bytes(floats(RED))
    second.name("whole").provide(floats(RED, BLUE))
    assert draw(cache, pipeline) == [(255, 0, 255, 255)]
    second.name("whole").provide(floats(GREEN, BLUE))
    with pytest.raises(
        bindcache.LayoutMismatchError, match=r"a.vert:1:.*b.frag:1:.*different values"
    ):
        draw(cache, pipeline)


def test_a_ready_group_is_made_from_the_layout_of_a_file_or_of_the_pipeline(cache):
    shared, own = group(0, "var<uniform> shared_: vec4f"), group(1, "var<uniform> own: vec4f")
    first, second, pipeline = pair(
        cache, vertex(shared, "shared_"), fragment(shared + own, "shared_.grba + own")
    )
    for name, layout, color in [
        (first.name("shared_"), pipeline.group_layout("shared_"), RED),
        (second.name("own"), second.group_layout("own"), BLUE),
    ]:
        name.provide_group(cache.get_bind_group(layout, [buffer(cache, floats(color), "uniform")]))
    assert draw(cache, pipeline) == [WHITE]
