using System.Globalization;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sites;
using SidechainLR.Solver;

namespace SidechainLR.Packing;

/// <summary>A structure as an energy set, and the way back from an assignment to a structure.</summary>
/// <remarks>The same input and options give the same rotamers and energies on every machine and for any number of threads.</remarks>
internal sealed class PackingProblem
{
    private readonly ModelWriter _writer;
    private readonly EnergyModel _model;
    private readonly PreparedStructure _structure;
    private readonly Site[] _positions;

    /// <summary>Computes the rotamers and their energies.</summary>
    /// <param name="planned">The structure.</param>
    /// <param name="options">Threads, room for the tables, and cancellation for this call alone.</param>
    /// <exception cref="InputException">Atoms are piled on top of each other.</exception>
    public PackingProblem(PlannedStructure planned, ReadOptions options)
    {
        _model = EnergyModel.Shipped;
        _structure = new PreparedStructure(planned.Surroundings, planned.Options.Disulfides, planned.FileName, options);
        if (planned.Options.UseInput)
        {
            _structure.UseInput();
        }

        RotamerRounds.RunAll(_structure, _model);
        Site[] packed = Array.FindAll(_structure.Sites, site => site.HeldAtoms is null);
        _positions = packed.Length > 0 ? packed : _structure.Sites;
        _writer = new ModelWriter(planned, _structure, _positions);
        EnergySet energies = EnergyTables.Build(_structure, _model, _positions, options.Tables);
        Energies = new NamedEnergySet(energies, PositionName, RotamerName) { Warnings = [.. planned.Warnings] };

        // The best answer so far must still be built after a run is cancelled.
        _structure.Cancellation = CancellationToken.None;
    }

    /// <summary>
    /// A position for each packed residue, named like <c>A:45:TRP</c>. The total includes the held residues; if all
    /// are held, they are the positions, with one rotamer each.
    /// </summary>
    public NamedEnergySet Energies { get; }

    /// <summary>Builds and refines the side chains of an assignment. Safe to call from several threads.</summary>
    /// <exception cref="ArgumentException">The assignment does not fit the problem.</exception>
    public PackedModel Build(IReadOnlyList<int> rotamers)
    {
        if (rotamers.Count != _positions.Length
            || _positions.Where((site, position) => (uint)rotamers[position] >= site.Choices.Length).Any())
        {
            throw new ArgumentException("The assignment does not fit this structure's rotamers.", nameof(rotamers));
        }

        int[] choices = new int[_structure.Sites.Length];
        for (int position = 0; position < _positions.Length; position++)
        {
            choices[_positions[position].Index] = rotamers[position];
        }

        Contacts atoms = Refinement.Run(_structure, _model, choices);
        return new PackedModel(atoms, [.. _positions.Select((site, position) => Describe(site, position, atoms[site]))], atoms.Clashes());
    }

    /// <summary>All that a user should know of a model: the warnings about the input, those of its check, and its clashes.</summary>
    public IReadOnlyList<string> WarningsAbout(PackedModel model)
    {
        List<string> warnings = [.. Energies.Warnings, .. _writer.Check(model.Atoms)];
        warnings.AddList("atoms clash", model.Clashes.Select(clash => clash.ResiduePair).Distinct());
        return warnings;
    }

    /// <summary>Starts to save the ranks of one answer.</summary>
    public ModelSaver NewSaver() => new(_positions);

    /// <inheritdoc cref="ModelWriter.Write"/>
    public void Write(Stream output, IReadOnlyList<PackedModel> models, IReadOnlyList<double?>? marginByPosition = null) =>
        _writer.Write(output, [.. models.Select(model => model.Atoms)], marginByPosition);

    private static PackedResidue Describe(Site site, int position, Vec3[] atoms)
    {
        Conformation shape = SideChainBuilder.Measure(site.Kind, atoms);
        double? Chi(int chi) => chi < site.Kind.ChiCount ? Math.Round(shape[chi] * (180 / Math.PI), 1) : null;
        ResidueId id = site.Residue.Id;
        return new PackedResidue
        {
            Position = position,
            Chain = id.Chain,
            Number = id.Number,
            InsertionCode = id.InsertionCode,
            AminoAcid = site.Kind.Name,
            Chi1 = Chi(0),
            Chi2 = Chi(1),
            Chi3 = Chi(2),
            Chi4 = Chi(3),
        };
    }

    private string PositionName(int position) => $"{_positions[position].Residue.Id}:{_positions[position].Kind.Name}";

    /// <summary>The amino acid with its χ angles before refinement, such as <c>LEU_-65_174</c>.</summary>
    private string RotamerName(int position, int rotamer)
    {
        Site site = _positions[position];
        IEnumerable<int> degrees =
            Enumerable.Range(0, site.Kind.ChiCount).Select(chi => (int)MathF.Round(site.Choices[rotamer].Shape[chi] / Angles.Degree));
        return string.Join('_', [site.Kind.Name, .. degrees.Select(angle => angle.ToString(CultureInfo.InvariantCulture))]);
    }
}
