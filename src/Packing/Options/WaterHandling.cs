namespace SidechainLR.Packing;

/// <summary>What becomes of waters that a new side chain overlaps. Either way a warning counts them.</summary>
public enum WaterHandling
{
    /// <summary>They are written like all other waters.</summary>
    Keep,

    /// <summary>They are left out.</summary>
    DropClashing,
}
