namespace BindCache
{
    public partial struct BundleRow
    {
        /// <summary>Sets <c>Program</c> to one of a program's pipelines, which follows its reloads.</summary>
        public Pipeline ProgramPipeline
        {
            set => Program = new ShaderProgram(value.Value);
        }
    }

    public sealed unsafe partial class Cache
    {
        static void SetStride(Slice<BundleRow> rows)
        {
            if (rows.Count != 0) rows.Array[rows.Start].Size = (uint)sizeof(BundleRow);
        }
    }
}
