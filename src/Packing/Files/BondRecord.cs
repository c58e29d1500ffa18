using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>An atom as a record names it. The residue's name is empty where the record gives none.</summary>
internal readonly record struct NamedAtom(ResidueId Id, string ResidueName, string Atom)
{
    /// <summary>Ids may repeat, so the name counts too. A record may give CYS for CYX, and only three letters of four.</summary>
    public bool IsIn(Residue residue) => residue.Id == Id
        && (residue.Name.StartsWith(ResidueName, StringComparison.Ordinal)
            || ResidueNames.Standard(residue.Name) == ResidueNames.Standard(ResidueName));

    public override string ToString() => $"{Id}:{ResidueName} {Atom}";
}

/// <summary>A file's claim that two atoms are bonded: LINK, SSBOND, a pair of CONECT, or a row of <c>_struct_conn</c>.</summary>
/// <param name="First">One atom.</param>
/// <param name="Second">The other.</param>
/// <param name="Place">Its 0-based line in a PDB file, or its row in mmCIF.</param>
internal sealed record BondRecord(NamedAtom First, NamedAtom Second, int Place)
{
    /// <summary>One atom is that of a symmetry mate, so the coordinates do not give the bond's length.</summary>
    public bool IsToSymmetryMate { get; init; }

    /// <summary>It is a hydrogen bond, a salt bridge or a base pair.</summary>
    public bool IsContact { get; init; }

    /// <summary>It is a CONECT record. Editing a file often leaves those pointing at the wrong atoms.</summary>
    public bool IsBySerial { get; init; }

    /// <summary>Whether two symmetry operators, such as 1555 or 2_655, differ. A blank one is the identity.</summary>
    public static bool Differ(ReadOnlySpan<char> first, ReadOnlySpan<char> second)
    {
        static string Plain(ReadOnlySpan<char> code) => code.IsWhiteSpace() ? "1555" : code.Trim().ToString().Replace("_", "");

        return Plain(first) != Plain(second);
    }

    public override string ToString() => $"{First} - {Second}";
}
