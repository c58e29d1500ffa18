using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing;

/// <summary>A structure that has been read, with what is to become of each residue.</summary>
internal sealed record PlannedStructure(string FileName, StructureFile File, PackingPlan Plan, PackingOptions Options)
{
    /// <summary>The packed residues or, if there are none, the held ones.</summary>
    public int PositionCount => Count(ResidueRole.Packed) is > 0 and int packed ? packed : Count(ResidueRole.Held);

    /// <summary>All that side chains feel: the file's own residues, then any fixed atoms from a second file.</summary>
    public PlannedResidue[] Surroundings =>
        Options.FixedAtoms is { } second ? [.. Plan.Residues, .. FixedAtoms.Plan(second, File.Residues)] : Plan.Residues;

    /// <summary>It looks like a predicted model or a template, which <see cref="PackingOptions.UseInput"/> would pack better.</summary>
    public bool IgnoresUsefulInput => !Options.UseInput && InputEvidence.IsPromising(Plan.Residues);

    public IEnumerable<string> Warnings
    {
        get
        {
            string fate = Plan.ChangesSequence ? "left out" : "passed through";
            const string Advice = "--models each packs them one by one, and --models assembly together";
            string[] laterModels = File.HasLaterModels ? [$"only the first model is packed; the others are {fate}. {Advice}"] : [];
            return [.. File.Warnings, .. laterModels, .. Plan.Warnings];
        }
    }

    /// <summary>Reads a structure that has one answer, and reserves the memory that packing it will take.</summary>
    /// <param name="raw">The file's bytes, perhaps compressed; read once, to the end.</param>
    /// <param name="fileName">The file's name, for messages.</param>
    /// <param name="sequence">A new sequence, if there is one.</param>
    /// <param name="packing">Valid options.</param>
    /// <param name="options">Memory and cancellation.</param>
    /// <exception cref="InputException">The content is at fault, there is nothing to pack, or an option matches nothing.</exception>
    public static PlannedStructure Read(Stream raw, string fileName, INewSequence? sequence, PackingOptions packing, ReadOptions options) =>
        StructureSource.Read(raw, fileName, packing, options).Plan(sequence, model: null, options);

    private int Count(ResidueRole role) => Plan.Residues.Count(residue => residue.Role == role);
}
