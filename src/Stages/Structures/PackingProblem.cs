using System.Globalization;
using SidechainLR.Solver.Model;
using SidechainLR.Stages.Formats;

namespace SidechainLR.Stages.Structures;

/// <summary>A structure as an energy set, and the way back from an assignment to a structure.</summary>
/// <remarks>
/// The same input and options give the same rotamers and energies on every machine and for any number of threads,
/// so rotamer indices are all that an answer needs to store.
/// </remarks>
internal sealed class PackingProblem
{
    /// <summary>Rotamers, neighbour lists, tables and one model, as measured on large assemblies.</summary>
    private const long BytesPerSite = 11 << 10;
    private const double LargestBFactor = 99.99;

    private readonly StructureFile _file;
    private readonly PackingPlan _plan;
    private readonly EnergyModel _model;
    private readonly Scene _scene;
    private readonly Site[] _positions;

    private PackingProblem(StructureFile file, PackingPlan plan, Scene scene, EnergyModel model, TablePool pool)
    {
        (_file, _plan, _scene, _model) = (file, plan, scene, model);
        RotamerRounds.RunAll(scene, model);
        Site[] packed = Array.FindAll(scene.Sites, site => site.HeldAtoms is null);
        _positions = packed.Length > 0 ? packed : scene.Sites;
        string[] laterModels = [$"only the first model is packed; the others are {(plan.ChangesSequence ? "left out" : "passed through")}"];
        Energies = new EnergyFile(EnergyTables.Build(scene, model, _positions, pool), PositionName, RotamerName)
        {
            Warnings = [.. file.Warnings, .. file.HasLaterModels ? laterModels : [], .. plan.Warnings],
        };
    }

    /// <summary>
    /// A position for each packed residue, named like <c>A:45:TRP</c>. The total includes the held residues; if all
    /// are held, they are the positions, with one rotamer each.
    /// </summary>
    public EnergyFile Energies { get; }

    /// <param name="raw">The file's bytes, perhaps compressed; read once, to the end.</param>
    /// <param name="name">The file's name.</param>
    /// <param name="fasta">A new sequence, if there is one.</param>
    /// <param name="packing">Valid options.</param>
    /// <param name="options">Threads, memory and cancellation, for this call alone.</param>
    /// <exception cref="InputException">The content is at fault, there is nothing to pack, or an option matches nothing.</exception>
    public static PackingProblem Read(Stream raw, InputName name, SequenceFile? fasta, PackingOptions packing, ReadOptions options)
    {
        StructureFile file = StructureFile.Read(raw, name.FileName, packing.AltLoc, options);
        var plan = new PackingPlan(file.Residues, name.FileName, fasta, packing);
        options.Reserve?.Invoke(file.HeldBytes + (BytesPerSite * plan.Residues.Count(residue => residue.IsPeptide)));
        var scene = new Scene(plan.Residues, packing.Disulfides, name.FileName, options);
        var problem = new PackingProblem(file, plan, scene, EnergyModel.Shipped, options.Tables);

        // The best answer so far must still be built after a run is cancelled.
        scene.Cancellation = CancellationToken.None;
        return problem;
    }

    /// <summary>Builds and relaxes the side chains of an assignment. Safe to call from several threads.</summary>
    /// <exception cref="ArgumentException">The assignment does not fit the problem.</exception>
    public PackedModel Build(IReadOnlyList<int> rotamers)
    {
        if (rotamers.Count != _positions.Length || _positions.Where((site, position) => (uint)rotamers[position] >= site.Choices.Length).Any())
        {
            throw new ArgumentException("The assignment does not fit this structure's rotamers.", nameof(rotamers));
        }

        int[] choices = new int[_scene.Sites.Length];
        for (int position = 0; position < _positions.Length; position++)
        {
            choices[_positions[position].Index] = rotamers[position];
        }

        Contacts atoms = Relaxation.Run(_scene, _model, choices);
        return new PackedModel(atoms, [.. _positions.Select((site, position) => Describe(site, position, atoms[site]))], atoms.Clashes());
    }

    /// <summary>Writes the structure in the input's format, uncompressed.</summary>
    /// <param name="output">Left open.</param>
    /// <param name="models">One or more, from <see cref="Build"/>. Several become numbered models, in place of the input's.</param>
    /// <param name="marginByPosition">
    /// If given, the B-factors of amino acids become their margins, up to 99.99. One without a margin gets the largest.
    /// </param>
    public void Write(Stream output, IReadOnlyList<PackedModel> models, IReadOnlyList<double?>? marginByPosition = null)
    {
        ArgumentOutOfRangeException.ThrowIfZero(models.Count);
        Dictionary<PlannedResidue, Site> sites = _scene.Sites.ToDictionary(site => site.Residue);
        Dictionary<PlannedResidue, double> margins = _positions.Zip(marginByPosition ?? [])
            .Where(pair => pair.Second is { } margin && double.IsFinite(margin))
            .ToDictionary(pair => pair.First.Residue, pair => Math.Clamp(pair.Second!.Value, 0, LargestBFactor));
        double largest = margins.Values.DefaultIfEmpty(0).Max();
        OutputResidue Output(PlannedResidue residue, PackedModel model) => OutputResidues.Of(
            residue,
            residue.Role == ResidueRole.Packed ? model.Atoms[sites[residue]] : null,
            marginByPosition is not null && residue.IsPeptide ? margins.GetValueOrDefault(residue, largest) : null,
            isFreedCysteine: residue.Source.Name is "CYX" or "CYS2" && sites.TryGetValue(residue, out Site? site) && !models[0].Atoms.IsSulfurBonded(site));

        IEnumerable<Site> unbridged = _scene.Sites.Where(site => site is { Kind.IsCysteine: true, HeldAtoms: null } && !models[0].Atoms.IsBridged(site));
        _file.Write(
            output,
            [.. models.Select(model => Array.ConvertAll(_plan.Residues, residue => Output(residue, model)))],
            keepLaterModels: models.Count == 1 && !_plan.ChangesSequence,
            unbridged.Select(site => site.Residue.Id).ToHashSet());
    }

    private static PackedResidue Describe(Site site, int position, Vec3[] atoms)
    {
        Conformation shape = SideChainBuilder.Measure(site.Kind, atoms);
        double? Chi(int chi) => chi < site.Kind.ChiCount ? Math.Round(shape[chi] * (180 / Math.PI), 1) : null;
        ResidueId id = site.Residue.Id;
        return new PackedResidue(position, id.Chain, id.Number, id.InsertionCode, site.Kind.Name, Chi(0), Chi(1), Chi(2), Chi(3));
    }

    private string PositionName(int position) => $"{_positions[position].Residue.Id}:{_positions[position].Kind.Name}";

    /// <summary>The amino acid with its χ angles before relaxation, such as <c>LEU_-65_174</c>.</summary>
    private string RotamerName(int position, int rotamer)
    {
        Site site = _positions[position];
        IEnumerable<int> degrees = Enumerable.Range(0, site.Kind.ChiCount).Select(chi => (int)MathF.Round(site.Choices[rotamer].Shape[chi] / Angles.Degree));
        return string.Join('_', [site.Kind.Name, .. degrees.Select(angle => angle.ToString(CultureInfo.InvariantCulture))]);
    }
}
