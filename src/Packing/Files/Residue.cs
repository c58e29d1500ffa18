using System.Globalization;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>A residue as its author numbered it. A blank chain or insertion code is the empty string.</summary>
internal readonly record struct ResidueId(string Chain, int Number, string InsertionCode)
{
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Chain}:{Number}{InsertionCode}");
}

/// <param name="Name">In upper case.</param>
/// <param name="Element">In upper case; empty where the file does not say.</param>
/// <param name="AltLoc">The label of its alternate location, or empty.</param>
/// <param name="Position">In Å.</param>
/// <param name="Record">Its 0-based line in a PDB file, or its row in an mmCIF file's atom table.</param>
/// <param name="BFactor">Or whatever else its column holds; 0 where that is no number.</param>
internal readonly record struct Atom(string Name, string Element, string AltLoc, Vec3 Position, int Record, float BFactor = 0);

/// <summary>An amino acid, ligand, nucleotide or water of the first model, with one conformer.</summary>
internal sealed class Residue(ResidueId id, string name, bool isHetero)
{
    public ResidueId Id { get; } = id;

    /// <summary>Its 0-based model, in an <see cref="AssemblyFile"/>.</summary>
    public int Copy { get; init; }

    /// <summary>What selections and sequences call it, which is the same in every copy of an assembly.</summary>
    public ResidueId IdInFile { get; init; } = id;

    /// <summary>In upper case.</summary>
    public string Name { get; set; } = name;

    /// <summary>Its segment id, and the number of TER records before it.</summary>
    public (string Id, int Terminators) Segment { get; init; }

    public bool IsHetero => isHetero;

    /// <summary>As a sequence has it; X for all but the standard amino acids and the common modified ones.</summary>
    public char Letter => AminoAcid.Named(Name)?.Letter ?? ResidueNames.ParentLetter(Name);

    public List<Atom> Atoms { get; } = [];

    /// <summary>One of several conformers was chosen, and is written without its label.</summary>
    public bool HadAlternates { get; set; }

    public Vec3? Find(string atomName)
    {
        int index = IndexOf(atomName);
        return index < 0 ? null : Atoms[index].Position;
    }

    /// <summary>0 if there is no such atom.</summary>
    public float BFactorOf(string atomName) => IndexOf(atomName) is >= 0 and int index ? Atoms[index].BFactor : 0;

    public int IndexOf(string atomName)
    {
        for (int i = 0; i < Atoms.Count; i++)
        {
            if (Atoms[i].Name == atomName)
            {
                return i;
            }
        }

        return -1;
    }

    public string ElementOf(Atom atom) => atom.Element.Length > 0 ? atom.Element : Elements.Guess(atom.Name, Atoms.Count == 1);

    /// <summary>It is neither a hydrogen nor virtual.</summary>
    public bool IsHeavy(Atom atom) => !Elements.IsHydrogen(ElementOf(atom)) && !IsVirtual(atom);

    /// <summary>It is no atom, but a membrane's marker, a lone pair, a dummy mass or the like.</summary>
    public bool IsVirtual(Atom atom) => Name == "DUM" || Elements.IsVirtual(ElementOf(atom)) || ResidueNames.IsVirtual(Name, atom.Name);

    /// <summary>
    /// It is N, CA, C or an oxygen on C. Programs have many names for the terminal oxygens, and modified residues use some of
    /// those for others.
    /// </summary>
    public bool IsBackbone(Atom atom) => atom.Name switch
    {
        "N" or "CA" or "C" or "O" or "OXT" => true,
        ['O', not ('G' or 'D' or 'E' or 'H'), ..] or ['1' or '2', 'O', ..] =>
            Find("C") is { } carbon && carbon.IsWithin(BondLengths.LongestOrdinary, atom.Position),
        _ => false,
    };

    public override string ToString() => $"{Id}:{Name}";
}

/// <summary>An atom to write: the input's own, or a new one that borrows occupancy and B-factor from <paramref name="Source"/>.</summary>
internal readonly record struct OutputAtom(Atom Source, string? NewName = null, Vec3 NewPosition = default)
{
    public string Name => NewName ?? Source.Name;

    public Vec3 Position => NewName is null ? Source.Position : NewPosition;
}

/// <summary>A residue to write.</summary>
/// <param name="Source">The input's residue.</param>
/// <param name="NewName">Set if it was mutated, or its name no longer tells its state.</param>
/// <param name="Atoms">In order; none if the residue is dropped.</param>
/// <param name="BFactor">Replaces every atom's B-factor.</param>
internal sealed record OutputResidue(Residue Source, string? NewName, IReadOnlyList<OutputAtom> Atoms, double? BFactor)
{
    /// <summary>It belongs to a protein chain.</summary>
    public bool IsPeptide { get; init; }

    /// <summary>A mutation changed it, and not a new sequence.</summary>
    public bool IsPointMutation { get; init; }

    public string Name => NewName ?? Source.Name;

    public bool IsDropped => Atoms.Count == 0;

    public bool IsChanged => IsDropped || (NewName is not null && NewName != ResidueNames.Standard(Source.Name));

    public OutputAtom? Find(string atomName)
    {
        for (int i = 0; i < Atoms.Count; i++)
        {
            if (Atoms[i].Name == atomName)
            {
                return Atoms[i];
            }
        }

        return null;
    }

    public string ElementOf(OutputAtom atom) => atom.NewName is { } name ? name[..1] : Source.ElementOf(atom.Source);

    /// <summary>Whether an atom is written with the label of an alternate location.</summary>
    public bool HasLabel(OutputAtom atom) => !Source.HadAlternates && atom.Source.AltLoc != "";
}
