using System;

namespace BindCache
{
    public sealed unsafe partial class Cache
    {
        /// <summary>Makes a pipeline of each program's only entry point, with one colour target and every default.</summary>
        public Pipeline CreateSplitRenderPipeline(ShaderProgram vertexProgram, ShaderProgram fragmentProgram, TextureFormat format)
        {
            var target = new ColorTargetState { Format = format, WriteMask = ColorWriteMask.All };
            var fragment = new FragmentState { TargetCount = (UIntPtr)1, Targets = &target };
            return CreateSplitRenderPipeline(vertexProgram, fragmentProgram, new RenderPipelineDescriptor { Fragment = &fragment });
        }
    }
}
