"""What `bindcache.install` is worth to programs that do not change, against stock wgpu-py.

The argument picks the package, `wgpu` or `wgpudawn`, and further ones pick sections.
"""

from __future__ import annotations

import contextlib
import functools
import importlib
import itertools
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import bindcache

ROUNDS = 21
COMPUTE = """
override salt = 0u;
@group(0) @binding(0) var<storage, read_write> total: u32;
@group(0) @binding(1) var<uniform> step: vec4u;
@compute @workgroup_size(1) fn main() { total += step.x + salt; }
"""
Step = Callable[[], object]
Way = Callable[[], contextlib.AbstractContextManager[Any]]


def race(ways: dict[str, Way], steps: Callable[[], list[Step]], end: Step) -> dict[str, float]:
    """Median microseconds a step. The ways take turns, and warm up on a fifth of the steps."""
    samples: dict[str, list[float]] = {name: [] for name in ways}
    for _, (name, way) in itertools.product(range(ROUNDS), ways.items()):
        with way():
            ready = steps()
            for part in (ready[: len(ready) // 5], ready[len(ready) // 5 :]):
                start = time.perf_counter()
                for step in part:
                    step()
                end()
                seconds = time.perf_counter() - start
        samples[name].append(seconds * 1e6 / len(part))
    return {name: statistics.median(each) for name, each in samples.items()}


def show(what: str, times: dict[str, float], verdict: str = "") -> None:
    figures = ", ".join(f"{name} {us:,.1f}" for name, us in times.items())
    print(f"  {what:<30}{figures}{verdict}")


def judged(ratio: float, least: float = 0, most: float = float("inf")) -> str:
    target = f"at least {least}" if least else f"at most {most}"
    return f": {ratio:.2f} ({target}): {'met' if least <= ratio <= most else 'MISSED'}"


def layout_entries(size: int = 0) -> list[dict[str, Any]]:
    return [
        {"binding": 0, "visibility": 4, "buffer": {"type": "storage"}},
        {"binding": 1, "visibility": 4, "buffer": {"type": "uniform", "min_binding_size": size}},
    ]


class Bench:
    def __init__(self, device: Any) -> None:
        self.device = device
        self.stock = {"stock": contextlib.nullcontext}
        self.installed = {"install": functools.partial(bindcache.install, device)}
        self.total = device.create_buffer(size=4, usage="STORAGE|COPY_SRC")
        self.step = self.new_step()
        self.dispatches = 0

    def new_step(self) -> Any:
        return self.device.create_buffer_with_data(data=b"\1" + bytes(15), usage="UNIFORM")

    @contextlib.contextmanager
    def plain_dict(self) -> Iterator[None]:
        """What a program could do itself: no bounds, no releases, and the `repr` as the key."""

        def remembering(create: Callable[..., Any]) -> Callable[..., Any]:
            made: dict[str, Any] = {}
            return lambda **fields: (
                made.get(key := repr(fields)) or made.setdefault(key, (create(**fields), fields))
            )[0]

        kinds = ["shader_module", "bind_group_layout", "pipeline_layout", "compute_pipeline"]
        names = [f"create_{kind}" for kind in [*kinds, "bind_group"]]
        for name in names:
            setattr(self.device, name, remembering(getattr(self.device, name)))
        yield
        for name in names:
            delattr(self.device, name)

    def layouts(self) -> tuple[Any, Any]:
        layout = self.device.create_bind_group_layout(entries=layout_entries())
        return layout, self.device.create_pipeline_layout(bind_group_layouts=[layout])

    def group(self, layout: Any, step: Any) -> Any:
        entries = [{"binding": 0, "resource": self.total}, {"binding": 1, "resource": step}]
        return self.device.create_bind_group(layout=layout, entries=entries)

    def dispatch(self, has_new_buffer: bool) -> None:
        device, (layout, pipeline_layout) = self.device, self.layouts()
        stage = {"module": device.create_shader_module(code=COMPUTE), "entry_point": "main"}
        pipeline = device.create_compute_pipeline(layout=pipeline_layout, compute=stage)
        group = self.group(layout, self.new_step() if has_new_buffer else self.step)
        encoder = device.create_command_encoder()
        work = encoder.begin_compute_pass()
        work.set_pipeline(pipeline)
        work.set_bind_group(0, group)
        work.dispatch_workgroups(1)
        work.end()
        device.queue.submit([encoder.finish()])
        self.dispatches += 1

    def check_total(self) -> None:
        if self.device.queue.read_buffer(self.total).cast("I")[0] != self.dispatches:
            raise SystemExit("bench: a contender computed a wrong sum")

    def loops(self, has_targets: bool) -> None:
        print("A dispatch that makes its module, layouts, pipeline and group anew; speed / stock")
        ways = {**self.stock, **self.installed, "dict": self.plain_dict}
        for what, is_new, least in [("the same buffers", False, 4), ("a new uniform", True, 2)]:
            steps = [functools.partial(self.dispatch, is_new)] * 150
            us = race(ways, steps.copy, self.check_total)
            ratio = us["stock"] / us["install"]
            show(what, us, judged(ratio, least) if has_targets else f": {ratio:.2f}")

    def hits(self, _has_targets: bool) -> None:
        print("Hits; time / dict")
        ways = {**self.stock, **self.installed, "dict": self.plain_dict}
        layout, _ = self.layouts()
        for what, step in [
            ("two layouts", self.layouts),
            ("a bind group", lambda: self.group(layout, self.step)),
        ]:
            us = race(ways, ([step] * 500).copy, int)
            show(what, us, judged(us["install"] / us["dict"], most=1.5))
        with bindcache.Cache(self.device) as cache:

            def from_cache() -> None:
                layout = cache.get_bind_group_layout(entries=layout_entries())
                cache.get_pipeline_layout(bind_group_layouts=[layout])

            us = race({"Cache": contextlib.nullcontext}, ([from_cache] * 500).copy, int)
            show("two layouts, by get_*", us)

    def misses(self, _has_targets: bool) -> None:
        print("Misses, with the object's release; time / stock")
        device, (layout, pipeline_layout) = self.device, self.layouts()
        module = device.create_shader_module(code=COMPUTE)

        def pipeline(salt: int) -> Any:
            stage = {"module": module, "entry_point": "main", "constants": {"salt": salt}}
            return device.create_compute_pipeline(layout=pipeline_layout, compute=stage)

        def texture(_: int) -> Any:
            return device.create_texture(size=(4, 4, 1), format="r8unorm", usage="TEXTURE_BINDING")

        def buffer(_: int) -> Any:
            return device.create_buffer(size=16, usage="UNIFORM")

        # For each kind: what is made beforehand and dropped by the step, and the request.
        kinds: dict[str, tuple[Callable[[int], Any], Callable[[Any], object]]] = {
            "a group of a new buffer": (buffer, lambda new: self.group(layout, new)),
            "a view of a new texture": (texture, lambda new: new.create_view()),
            "a new pipeline's layout": (pipeline, lambda new: new.get_bind_group_layout(0)),
            "a sampler": (int, lambda n: device.create_sampler(lod_max_clamp=n + 1)),
            "a layout": (int, lambda n: device.create_bind_group_layout(entries=layout_entries(n))),
            "a module": (int, lambda n: device.create_shader_module(code=f"{COMPUTE}// {n}")),
            "a pipeline": (int, pipeline),
        }
        for what, (prepare, request) in kinds.items():

            def steps(prepare: Any = prepare, request: Any = request) -> list[Step]:
                inputs = [prepare(4 * number) for number in range(200)]
                return [lambda: request(inputs.pop())] * len(inputs)

            us = race({**self.stock, **self.installed}, steps, int)
            show(what, us, judged(us["install"] / us["stock"], most=1.25))

    def pygfx(self, _has_targets: bool) -> None:
        import pygfx as gfx
        from rendercanvas.offscreen import RenderCanvas

        print("A frame of a still pygfx scene; speed / stock")
        canvas = RenderCanvas(size=(32, 32))
        renderer, camera = gfx.WgpuRenderer(canvas), gfx.PerspectiveCamera()
        scene = gfx.Scene().add(gfx.AmbientLight(), gfx.DirectionalLight())
        camera.show_object(scene.add(gfx.Mesh(gfx.box_geometry(), gfx.MeshPhongMaterial())))
        canvas.request_draw(lambda: renderer.render(scene, camera))
        picture = canvas.draw().tobytes()

        def check() -> None:
            if canvas.draw().tobytes() != picture:
                raise SystemExit("bench: a contender drew a wrong picture")

        install = functools.partial(bindcache.install, renderer.device)
        us = race({**self.stock, "install": install}, ([canvas.draw] * 100).copy, check)
        show("a lit cube", us, judged(us["stock"] / us["install"], 1))
        with install() as cache:
            for _ in range(100):
                canvas.draw()
            groups = cache.requests()["bind-group"]
        rate = 100 * groups.hits / (groups.hits + groups.misses)
        print(f"  percent of its groups that hit, in 100 frames{judged(rate, 95)}")


def main(package: str, *sections: str) -> None:
    wgpu = importlib.import_module(package)
    if package == "wgpudawn":
        wgpu.install_as_wgpu()
    bench = Bench(wgpu.gpu.request_adapter_sync().request_device_sync())
    print(f"install, on {package}, in microseconds")
    for section in sections or ("loops", "hits", "misses", "pygfx"):
        getattr(bench, section)(package == "wgpu")


if __name__ == "__main__":
    main(*sys.argv[1:])
