using System;

namespace BindCache
{
    // Safe forms of the most common descriptors that hold pointers.
    public sealed unsafe partial class Cache
    {
        /// <summary>Makes a layout of these entries.</summary>
        public Layout CreateLayout(params BindGroupLayoutEntry[] entries)
        {
            fixed (BindGroupLayoutEntry* array = entries)
                return CreateLayout(new BindGroupLayoutDescriptor { EntryCount = (UIntPtr)entries.Length, Entries = array });
        }

        /// <summary>The pipeline layout of these <c>WGPUBindGroupLayout</c>s.</summary>
        public IntPtr GetPipelineLayout(params IntPtr[] layouts)
        {
            fixed (IntPtr* array = layouts)
                return GetPipelineLayout(new PipelineLayoutDescriptor { BindGroupLayoutCount = (UIntPtr)layouts.Length, BindGroupLayouts = array });
        }

        /// <summary>The shader module of this WGSL.</summary>
        public IntPtr GetShaderModule(string wgsl)
        {
            using (var code = new Utf8(wgsl))
            {
                var source = new ShaderSourceWgsl { Chain = { Stype = SType.ShaderSourceWGSL }, Code = code };
                return GetShaderModule(new ShaderModuleDescriptor { NextInChain = &source.Chain });
            }
        }

        /// <summary>Makes a pipeline of the program's only entry points, with one colour target and every default.</summary>
        public Pipeline CreateProgramRenderPipeline(ShaderProgram program, TextureFormat format)
        {
            var target = new ColorTargetState { Format = format, WriteMask = ColorWriteMask.All };
            var fragment = new FragmentState { TargetCount = (UIntPtr)1, Targets = &target };
            return CreateProgramRenderPipeline(program, new RenderPipelineDescriptor { Fragment = &fragment });
        }
    }
}
