using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Sites;

/// <summary>The side chain that the input has at a site, as evidence. The site may be given another amino acid.</summary>
internal sealed record InputSideChain(AminoAcid Kind, Conformation Shape, float AlphaBFactor, float TipBFactor)
{
    /// <summary>Atoms were never really placed if a bond is off by more than this, in Å, or folds back on the one before.</summary>
    private const float LargestBondError = 0.6f;

    /// <summary>The first round's probability for the rotamers that agree with it.</summary>
    public (float FirstChi, float AllChis) Support { get; init; }

    /// <summary>Null unless the input has a complete and sound side chain with a χ angle.</summary>
    public static InputSideChain? Of(PlannedResidue residue)
    {
        if (residue.Original is not { ChiCount: > 0 } kind || residue.InputAtoms() is not { } atoms)
        {
            return null;
        }

        for (int i = 0; i < kind.OuterCount; i++)
        {
            SideChainAtom atom = kind.Atoms[i];
            Vec3 place = atoms[AminoAcid.Gamma + i];
            if (MathF.Abs(place.DistanceTo(atoms[atom.Parent]) - atom.Length) > LargestBondError
                || place.IsWithin(LargestBondError, atoms[atom.Grandparent]))
            {
                return null;
            }
        }

        float tip = residue.Source.BFactorOf(kind.AtomNames[kind.ChiAtoms[^1]]);
        return new InputSideChain(kind, SideChainBuilder.Measure(kind, atoms), residue.Source.BFactorOf("CA"), tip);
    }
}
