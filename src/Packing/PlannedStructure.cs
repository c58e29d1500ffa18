using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing;

/// <summary>A structure that has been read, with what is to become of each residue.</summary>
internal sealed record PlannedStructure(string FileName, StructureFile File, PackingPlan Plan, PackingOptions Options)
{
    /// <summary>Rotamers, neighbour lists, tables and one model, as measured on large assemblies.</summary>
    private const long BytesPerSite = 11 << 10;

    /// <summary>The packed residues or, if there are none, the held ones.</summary>
    public int PositionCount => Count(ResidueRole.Packed) is > 0 and int packed ? packed : Count(ResidueRole.Held);

    /// <summary>All that side chains feel: the file's own residues, then any fixed atoms from a second file.</summary>
    public PlannedResidue[] Surroundings =>
        Options.FixedAtoms is { } second ? [.. Plan.Residues, .. FixedAtoms.Plan(second, File.Residues)] : Plan.Residues;

    public IEnumerable<string> Warnings
    {
        get
        {
            string fate = Plan.ChangesSequence ? "left out" : "passed through";
            string[] laterModels = File.HasLaterModels ? [$"only the first model is packed; the others are {fate}"] : [];
            return [.. File.Warnings, .. laterModels, .. Plan.Warnings];
        }
    }

    /// <summary>Reads a structure, and reserves the memory that packing it will take.</summary>
    /// <param name="raw">The file's bytes, perhaps compressed; read once, to the end.</param>
    /// <param name="fileName">The file's name, for messages.</param>
    /// <param name="fasta">A new sequence, if there is one.</param>
    /// <param name="packing">Valid options.</param>
    /// <param name="options">Memory and cancellation.</param>
    /// <exception cref="InputException">The content is at fault, there is nothing to pack, or an option matches nothing.</exception>
    public static PlannedStructure Read(Stream raw, string fileName, SequenceFile? fasta, PackingOptions packing, ReadOptions options)
    {
        StructureFile file = StructureFile.Read(raw, fileName, packing.AltLoc, options);
        if (packing.DropHydrogens)
        {
            DropHydrogens(file.Residues);
        }

        var plan = new PackingPlan(file.Residues, fileName, fasta, packing, file.BondRecords);
        options.Reserve?.Invoke(file.HeldBytes + (BytesPerSite * plan.Residues.Count(residue => residue.IsPeptide)));
        return new PlannedStructure(fileName, file, plan, packing);
    }

    // A residue keeps at least one atom, by which its place in the file is known.
    private static void DropHydrogens(IEnumerable<Residue> residues)
    {
        foreach (Residue residue in residues)
        {
            HashSet<Atom> hydrogens = [.. residue.Atoms.Where(atom => Elements.IsHydrogen(residue.ElementOf(atom)))];
            if (hydrogens.Count < residue.Atoms.Count)
            {
                residue.Atoms.RemoveAll(hydrogens.Contains);
            }
        }
    }

    private int Count(ResidueRole role) => Plan.Residues.Count(residue => residue.Role == role);
}
