using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing;

/// <summary>A structure file, read once for all its designs or models. Thread-safe.</summary>
internal sealed class StructureSource
{
    /// <summary>Rotamers, neighbour lists, tables and one model, as measured on large assemblies.</summary>
    private const long BytesPerSite = 11 << 10;

    private readonly StructureText _text;
    private readonly PackingOptions _packing;
    private readonly ModelSet? _ensemble;
    private readonly Lazy<StructureFile> _whole;

    private StructureSource(StructureText text, PackingOptions packing)
    {
        _text = text;
        _packing = packing;
        ModelSet? models = packing.Models == ModelHandling.First ? null : ModelSet.Of(text);
        _ensemble = packing.Models == ModelHandling.Each ? models : null;
        _whole = new Lazy<StructureFile>(() =>
            WithHydrogensAsAsked(models is null ? text.Parse(packing.AltLoc) : new AssemblyFile(models, text.FileName, packing.AltLoc)));
    }

    /// <summary>The number of each model that is packed by itself; none unless the options ask for that and there are several.</summary>
    public IReadOnlyList<string> Models => _ensemble?.Names ?? [];

    /// <param name="raw">The file's bytes, perhaps compressed; read once, to the end.</param>
    /// <param name="fileName">The file's name, for messages.</param>
    /// <param name="packing">Valid options.</param>
    /// <param name="options">Memory and cancellation.</param>
    /// <exception cref="InputException">The content is at fault.</exception>
    public static StructureSource Read(Stream raw, string fileName, PackingOptions packing, ReadOptions options) =>
        new(StructureText.Read(raw, fileName, options), packing);

    /// <param name="model">The index of one of <see cref="Models"/>.</param>
    /// <exception cref="InputException">That model is at fault, or has nothing to pack.</exception>
    public void RequireProtein(int model = 0) => ResiduesOf(model);

    /// <summary>The designs that a sequence file holds for this structure; none if it is one new sequence by other rules.</summary>
    /// <exception cref="InputException">Either file is at fault.</exception>
    public IReadOnlyList<Design> Designs(SequenceFile sequences) => sequences.Designs(ResiduesOf(model: 0));

    /// <summary>Decides what becomes of each residue, and reserves the memory that packing them will take.</summary>
    /// <param name="sequence">A sequence file with one new sequence, or one of <see cref="Designs"/>, or null.</param>
    /// <param name="model">The index of one of <see cref="Models"/>; null if there are none.</param>
    /// <param name="options">Memory and cancellation.</param>
    /// <exception cref="InputException">The content is at fault, there is nothing to pack, or an option matches nothing.</exception>
    public PlannedStructure Plan(INewSequence? sequence, int? model, ReadOptions options)
    {
        if (model is null ? Models.Count > 0 : model >= Models.Count)
        {
            RequireProtein();
            throw new InputException(_text.FileName, null, model is null
                ? $"it has {Models.Count} models to pack each by itself, and this call takes one; 'sidechainlr run' packs them all"
                : $"it no longer has {model + 1} models");
        }

        StructureFile file = FileOf(model ?? 0);
        PackingPlan plan = PlanOf(file, sequence);
        long shared = _ensemble is null ? 0 : sizeof(char) * (long)_text.Text.Length;
        options.Reserve?.Invoke(shared + file.HeldBytes + (BytesPerSite * plan.Residues.Count(residue => residue.IsPeptide)));
        return new PlannedStructure(_text.FileName, file, plan, _packing);
    }

    /// <summary>Writes packed models as one file, uncompressed.</summary>
    /// <param name="output">Left open.</param>
    /// <param name="models">Indices of <see cref="Models"/>, in order.</param>
    /// <param name="packed">The text of each, from <see cref="Latin1Text.TextOf"/>.</param>
    public void Join(Stream output, IReadOnlyList<int> models, IEnumerable<string> packed)
    {
        using var writer = new StreamWriter(output, Encoding.Latin1, leaveOpen: true) { NewLine = "\n" };
        _ensemble!.Join(writer, models, packed);
    }

    // A residue keeps at least one atom, by which its place in the file is known.
    private StructureFile WithHydrogensAsAsked(StructureFile file)
    {
        foreach (Residue residue in _packing.DropHydrogens ? file.Residues : [])
        {
            HashSet<Atom> hydrogens = [.. residue.Atoms.Where(atom => Elements.IsHydrogen(residue.ElementOf(atom)))];
            if (hydrogens.Count < residue.Atoms.Count)
            {
                residue.Atoms.RemoveAll(hydrogens.Contains);
            }
        }

        return file;
    }

    private PlannedResidue[] ResiduesOf(int model) => PackingPlan.FirstCopy(FileOf(model).Residues, _text.FileName);

    private PackingPlan PlanOf(StructureFile file, INewSequence? sequence)
    {
        try
        {
            return new PackingPlan(file.Residues, _text.FileName, sequence, _packing, file.BondRecords);
        }
        catch (InputException fault) when (!fault.HasNothingToPack)
        {
            throw new InputException(fault.FileName, fault.Line, fault.Cause) { IsMisfit = true };
        }
    }

    private StructureFile FileOf(int model) =>
        _ensemble is null ? _whole.Value : WithHydrogensAsAsked(_ensemble.Parse(model, _packing.AltLoc));
}
