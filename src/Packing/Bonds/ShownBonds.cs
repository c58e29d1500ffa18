using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Bonds;

/// <summary>Finds the covalent bonds of side chains that the input's atoms show.</summary>
/// <remarks>
/// People repack models whose side chains overlap, and an overlap may well have a bond's length. So a bond must also join
/// atoms that have a valence to spare, at angles that a bond can have.
/// </remarks>
internal static class ShownBonds
{
    private const float LeastAngle = 85 * Angles.Degree;

    // Three bonds at one atom lie in a plane when their angles sum to a full turn.
    private const float LeastPlanarSum = 345 * Angles.Degree;
    private const float LeastPlanarAngle = 100 * Angles.Degree;

    // The bond between two amino acids is judged strictly, since that is where overlaps are common.
    private const float WidestAngle = 140 * Angles.Degree;

    private enum Valence
    {
        None,

        /// <summary>N, O or S with a lone pair or a hydrogen to give up.</summary>
        Nucleophile,

        /// <summary>A carbonyl carbon that has lost its leaving group.</summary>
        Acyl,

        /// <summary>An aromatic carbon that bears a hydrogen.</summary>
        Aromatic,
    }

    /// <summary>A bond between two side chains is listed from both ends.</summary>
    public static IEnumerable<Bond> Find(IReadOnlyList<Residue> residues, Lazy<AtomIndex> index)
    {
        foreach (Residue residue in residues)
        {
            if (AminoAcid.Named(residue.Name) is not { ChiCount: > 0 } kind)
            {
                continue;
            }

            foreach (Atom atom in residue.Atoms)
            {
                if (ValenceOf(kind, atom.Name) == Valence.None || atom.Name is "N" or "C")
                {
                    continue;
                }

                foreach ((Residue other, Atom partner) in index.Value.Near(atom.Position, BondLengths.LongestDisulfide, except: residue))
                {
                    if (IsBond(index.Value, (residue, atom), (other, partner)))
                    {
                        yield return new Bond(new BondEnd(residue, atom.Name), new BondEnd(other, partner.Name)) { IsShown = true };
                    }
                }
            }
        }
    }

    /// <summary>The atom that an amide or an acid gives up when its carbon is bonded to another residue, or null.</summary>
    public static string? LeavingAtom(AminoAcid kind, string carbon) => (kind.Name, carbon) switch
    {
        ("ASP", "CG") => "OD2",
        ("ASN", "CG") => "ND2",
        ("GLU", "CD") => "OE2",
        ("GLN", "CD") => "NE2",
        _ => null,
    };

    private static Valence ValenceOf(AminoAcid kind, string atom) => atom switch
    {
        ['N' or 'O' or 'S', _, ..] => kind.AtomNames.IndexOf(atom) >= 0 ? Valence.Nucleophile : Valence.None,
        "N" => Valence.Nucleophile,
        "C" => Valence.Acyl,
        "CG" or "CD" => LeavingAtom(kind, atom) is null ? Valence.None : Valence.Acyl,
        "CD1" or "CD2" or "CE1" or "CE2" or "CE3" or "CZ2" or "CZ3" or "CH2" when kind.Name is "HIS" or "TYR" or "TRP" => Valence.Aromatic,
        _ => Valence.None,
    };

    private static bool IsBond(AtomIndex index, (Residue Residue, Atom Atom) own, (Residue Residue, Atom Atom) other)
    {
        string element = own.Atom.Name[..1];
        string otherElement = other.Residue.ElementOf(other.Atom);
        if (!BondLengths.IsCovalent(element, otherElement)
            || !BondLengths.Suggests(element, otherElement, own.Atom.Position.DistanceTo(other.Atom.Position)))
        {
            return false;
        }

        if (own.Atom.Name == "SG" && other.Atom.Name == "SG")
        {
            return true;
        }

        Valence valence = ValenceOf(AminoAcid.Named(own.Residue.Name)!, own.Atom.Name);
        if (AminoAcid.Named(other.Residue.Name) is not { } otherKind)
        {
            return Admits(index, own.Atom, valence, other.Atom, MathF.PI)
                && Admits(index, other.Atom, Valence.Nucleophile, own.Atom, MathF.PI);
        }

        Valence otherValence = ValenceOf(otherKind, other.Atom.Name);
        bool isKnownChemistry = (valence, otherValence) switch
        {
            (Valence.Acyl, Valence.Nucleophile) or (Valence.Nucleophile, Valence.Acyl) => true,
            (Valence.Aromatic, Valence.Aromatic) => true,
            (Valence.Aromatic, Valence.Nucleophile) => AttacksRings(otherKind, other.Atom.Name),
            _ => false,
        };
        return isKnownChemistry
            && Admits(index, own.Atom, valence, other.Atom, WidestAngle)
            && Admits(index, other.Atom, otherValence, own.Atom, WidestAngle);
    }

    // As in the cofactors of galactose oxidase, catalase-peroxidase and cytochrome c oxidase.
    private static bool AttacksRings(AminoAcid kind, string atom) => atom[0] == 'S' || (kind.Name == "HIS" && atom != "N");

    /// <summary>Whether an atom's other bonds leave room for one to the partner.</summary>
    private static bool Admits(AtomIndex index, Atom atom, Valence valence, Atom partner, float widest)
    {
        Vec3[] bonded =
        [
            .. from near in index.Near(atom.Position, BondLengths.LongestOrdinary)
               where near.Atom != atom && near.Atom != partner && Elements.AsMetal(near.Residue.ElementOf(near.Atom)) is null
               select near.Atom.Position,
        ];
        float[] angles = Array.ConvertAll(bonded, other => Angles.Between(other, atom.Position, partner.Position));
        if (valence == Valence.Nucleophile)
        {
            return Array.TrueForAll(angles, angle => angle >= LeastAngle && angle <= widest);
        }

        return bonded is [Vec3 first, Vec3 second]
            && angles.Min() >= LeastPlanarAngle
            && angles.Sum() + Angles.Between(first, atom.Position, second) >= LeastPlanarSum;
    }
}
