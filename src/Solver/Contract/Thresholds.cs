namespace SidechainLR.Solver;

/// <summary>The sizes at which the solver changes its ways. Tests shrink them, so that enumerable problems take every path.</summary>
internal sealed record Thresholds
{
    /// <summary>The least work that repays a fork: about ten microseconds.</summary>
    public long ParallelWork { get; init; } = 60_000;

    /// <summary>The least mean work of a position in a pass that repays handing its result to another core.</summary>
    public long ParallelVisit { get; init; } = 12_000;

    /// <summary>The entries from which a problem's large tables are held in single precision.</summary>
    public long FloatProblemEntries { get; init; } = 1 << 20;

    /// <summary>The entries from which a table counts as large.</summary>
    public int FloatTableEntries { get; init; } = 1024;

    /// <summary>The most entries that the copies along a search's path hold, besides its first.</summary>
    public long PathEntries { get; init; } = 1 << 22;

    /// <summary>A dive's work, in passes over its root.</summary>
    public long DivePasses { get; init; } = 200;

    /// <summary>Patch search starts once it is owed this many passes over its problem, which repay its preparation.</summary>
    public long LeastPatchPasses { get; init; } = 4;

    /// <summary>
    /// The fewest positions in a stretch of margins. Within one, an alternative also serves the other positions that it changes.
    /// </summary>
    public int LeastStretch { get; init; } = 16;

    /// <summary>The entries from which a problem gets triangles as soon as pruning slows down. Below, branching is tried first.</summary>
    public long TriangleEntries { get; init; } = 100_000;

    /// <summary>The work, in passes over its root, after which a search that has not ended gives way to triangles.</summary>
    public long PassesBeforeTriangles { get; init; } = 2000;

    /// <summary>Triangles go on while so many rotamers are left beyond one for each position, or as many as there are positions.</summary>
    public int TriangleRivals { get; init; } = 200;

    /// <summary>The most memory for the triangles of one subproblem.</summary>
    public long TriangleBytes { get; init; } = 1L << 30;

    /// <summary>The groups into which the triangles first divide a position's rotamers.</summary>
    public int FirstGroups { get; init; } = 16;

    /// <summary>The groups that a position gains at least in a round that splits any.</summary>
    public int MoreGroups { get; init; } = 4;

    /// <summary>Use triangles after one round of tightening, however well that goes.</summary>
    public bool TrianglesAtOnce { get; init; }

    /// <summary>Branch after one round of tightening, however well that goes.</summary>
    public bool SearchAtOnce { get; init; }
}
