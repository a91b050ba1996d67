using System;

namespace BindCache
{
    // The safe forms of the calls whose arrays depend on each other's lengths, and of short lookups.
    public sealed unsafe partial class Cache
    {
        /// <summary>The bind group of a layout and one resource.</summary>
        public IntPtr GetBindGroup(Layout layout, Resource a) => GetBindGroup(layout, &a, 1);

        /// <summary>The bind group of a layout and two resources.</summary>
        public IntPtr GetBindGroup(Layout layout, Resource a, Resource b) => GetBindGroup(layout, a, b, b, b, 2);

        /// <summary>The bind group of a layout and three resources.</summary>
        public IntPtr GetBindGroup(Layout layout, Resource a, Resource b, Resource c) => GetBindGroup(layout, a, b, c, c, 3);

        /// <summary>The bind group of a layout and four resources.</summary>
        public IntPtr GetBindGroup(Layout layout, Resource a, Resource b, Resource c, Resource d) => GetBindGroup(layout, a, b, c, d, 4);

        IntPtr GetBindGroup(Layout layout, Resource a, Resource b, Resource c, Resource d, int count)
        {
            Resource* resources = stackalloc Resource[4];
            resources[0] = a;
            resources[1] = b;
            resources[2] = c;
            resources[3] = d;
            return GetBindGroup(layout, resources, count);
        }

        /// <summary>Fills the output with a group for each row of resources. A bad row gets zero, and then it throws.</summary>
        public void GetBindGroups(Layout layout, Slice<Resource> resources, int perGroup, Slice<IntPtr> output)
        {
            Expect((long)perGroup * output.Count, resources.Count, nameof(resources));
            fixed (Resource* rows = resources.Array)
            fixed (IntPtr* groups = output.Array)
                GetBindGroups(layout, rows + resources.Start, perGroup, output.Count, groups + output.Start);
        }

        /// <summary>Fills the output with each binding's group. A bad one gets zero, and then it throws.</summary>
        public void BindingGroups(Slice<Binding> bindings, Slice<IntPtr> output)
        {
            Expect(bindings.Count, output.Count, nameof(output));
            fixed (Binding* rows = bindings.Array)
            fixed (IntPtr* groups = output.Array)
                BindingGroups(rows + bindings.Start, bindings.Count, groups + output.Start);
        }

        /// <summary>The group of a texture batch, from a texture view and then a sampler for each pair.</summary>
        public IntPtr GetTextureBatch(Layout layout, Slice<Resource> pairs)
        {
            Expect(pairs.Count + pairs.Count % 2, pairs.Count, nameof(pairs));
            fixed (Resource* array = pairs.Array)
                return GetTextureBatch(layout, array + pairs.Start, pairs.Count / 2);
        }

        /// <summary>The resources that were neither made nor used in this many finished frames, or since.</summary>
        public Resource[] ListIdleResources(uint frames)
        {
            var idle = new Resource[0];
            while (true)
            {
                int count;
                fixed (Resource* array = idle)
                    count = ListIdleResources(frames, array, idle.Length);
                bool complete = count <= idle.Length;
                Array.Resize(ref idle, count);
                if (complete) return idle;
            }
        }

        /// <summary>Gives each instance an equal share of the data's elements, in order.</summary>
        public void ProvideBytesList<T>(Name name, Slice<ulong> instances, T[] data) where T : struct
        {
            using (var pinned = PinnedBytes.Of(data))
            fixed (ulong* array = instances.Array)
            {
                int rows = Math.Max(instances.Count, 1);
                Expect((long)(data.Length / rows) * instances.Count, data.Length, nameof(data));
                ProvideBytesList(name, array + instances.Start, instances.Count, pinned.Start, checked((int)((long)pinned.Size / rows)));
            }
        }

        /// <summary>Binds and draws each object. There is one material for each or none, and one draw for each or for all.</summary>
        public void PassDrawObjects(Pass pass, ShaderProgram program, ulong camera, Slice<ulong> materials, Slice<ulong> objects, Slice<Draw> draws)
        {
            if (materials.Count != 0) Expect(objects.Count, materials.Count, nameof(materials));
            SetStride(draws);
            fixed (ulong* materialIds = materials.Array, objectIds = objects.Array)
            fixed (Draw* rows = draws.Array)
                PassDrawObjects(
                    pass, program, camera, materials.Count == 0 ? null : materialIds + materials.Start,
                    objectIds + objects.Start, objects.Count, rows + draws.Start, draws.Count);
        }

        /// <summary>The same, and sets the pipeline first.</summary>
        public void PassDrawObjects(Pass pass, Pipeline pipeline, ulong camera, Slice<ulong> materials, Slice<ulong> objects, Slice<Draw> draws) =>
            PassDrawObjects(pass, new ShaderProgram(pipeline.Value), camera, materials, objects, draws);

        static void SetStride(Slice<Draw> draws)
        {
            if (draws.Count != 0) draws.Array[draws.Start].Size = (uint)sizeof(Draw);
        }

        static void Expect(long expected, int count, string name)
        {
            if (count != expected) throw new ArgumentException($"expected {expected} elements, got {count}", name);
        }
    }
}
