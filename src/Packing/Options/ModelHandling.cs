namespace SidechainLR.Packing;

/// <summary>What becomes of a file that has several models.</summary>
public enum ModelHandling
{
    /// <summary>The first is packed, and the others pass through.</summary>
    First,

    /// <summary>Each is packed by itself, as the members of an ensemble or the frames of a trajectory need.</summary>
    Each,

    /// <summary>All are packed together, as the copies in one biological assembly.</summary>
    Assembly,
}
