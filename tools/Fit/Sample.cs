using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>A backbone to pack, and where its true side chains are to be had.</summary>
/// <param name="Path">A PDB or mmCIF file.</param>
/// <param name="Truth">By residue of that file, what it is to become; null if the file's own side chains are the true ones.</param>
/// <param name="IsTemplate">Residues that the truth does not name are dropped, and so are ligands.</param>
internal sealed record Source(string Path, IReadOnlyDictionary<ResidueId, TrueResidue>? Truth = null, bool IsTemplate = false);

/// <summary>An amino acid by its name, with its side chain if that is known.</summary>
internal sealed record TrueResidue(string Name, InputSideChain? SideChain);

/// <summary>What the B-factor column is made to hold.</summary>
internal enum Column
{
    AsItIs,
    Blank,

    /// <summary>A confidence like a predictor's, which falls as the crystal's B-factors rise.</summary>
    Plddt,
}

/// <summary>What the input's side chains are replaced with, so that they deserve less trust.</summary>
internal enum Spoiling
{
    None,

    /// <summary>Another packer's: plausible on this backbone, and with no knowledge beyond it.</summary>
    Repacked,

    /// <summary>Library rotamers that take no notice of their surroundings.</summary>
    Careless,
}

/// <summary>One use of a source. All that is random in it follows from the seed.</summary>
internal sealed record Sample(Source Source, int Seed = 0)
{
    public bool IsDistorted { get; init; }

    public bool UsesInput { get; init; }

    /// <summary>Cysteines are then paired from the backbone, at times wrongly, and not as the input shows them.</summary>
    public bool HidesSulfurs { get; init; }

    public Column Column { get; init; }

    public Spoiling Spoiling { get; init; }

    /// <summary>The share of side chains that spoiling leaves as they are.</summary>
    public float Unspoiled { get; init; }
}
