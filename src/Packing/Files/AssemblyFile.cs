using System.Globalization;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>
/// The models of a file as one structure. While it is packed, chain A of the second model is called A-2, as the PDB's mmCIF
/// assemblies call it. It is written as the models that it was, with their own ids.
/// </summary>
internal sealed class AssemblyFile : StructureFile
{
    // No two CA atoms of a real assembly are this close, in Å, except by accident on a symmetry axis.
    private const float Coincidence = 2.5f;
    private const double MostCoinciding = 0.25;

    private readonly ModelSet _models;
    private readonly StructureFile[] _copies;

    /// <exception cref="InputException">A model is at fault, or the models lie on top of each other.</exception>
    public AssemblyFile(ModelSet models, string fileName, string? altLoc)
    {
        _models = models;
        _copies = [.. Enumerable.Range(0, models.Names.Count).Select(index => models.Parse(index, altLoc))];
        Residues = [.. _copies.SelectMany((file, copy) => file.Residues.Select(residue => InCopy(residue, copy)))];
        Warnings.AddRange(_copies.SelectMany(copy => copy.Warnings).Distinct());
        HeldBytes = _copies.Sum(copy => copy.HeldBytes);
        if (FirstOverlapping() is { } index)
        {
            throw new InputException(
                fileName, null, $"model {models.Names[index]} lies on top of an earlier one, so they are no assembly; use --models each");
        }
    }

    protected override List<BondRecord> ReadBondRecords() =>
    [
        .. _copies.SelectMany((file, copy) => file.BondRecords.Select(record => record with
        {
            First = record.First with { Id = InCopy(record.First.Id, copy) },
            Second = record.Second with { Id = InCopy(record.Second.Id, copy) },
        })),
    ];

    protected override string? CheckEnd(string fileName) => null;

    /// <summary>The models are the copies, so there is no room for a second rank.</summary>
    protected override void Write(TextWriter writer, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        ILookup<int, OutputResidue> byCopy = models.Single().ToLookup(residue => residue.Source.Copy);
        IEnumerable<string> texts = _copies.Select((file, copy) =>
        {
            OutputResidue[] own = [.. byCopy[copy].Zip(file.Residues, (residue, source) => residue with { Source = source })];
            return Latin1Text.TextOf(output => file.Write(output, [own], keepLaterModels: true));
        });
        _models.Join(writer, [.. Enumerable.Range(0, _copies.Length)], texts);
    }

    private static ResidueId InCopy(ResidueId id, int copy) =>
        copy == 0 ? id : id with { Chain = string.Create(CultureInfo.InvariantCulture, $"{id.Chain}-{copy + 1}") };

    private static Residue InCopy(Residue residue, int copy)
    {
        var renamed = new Residue(InCopy(residue.Id, copy), residue.Name, residue.IsHetero)
        {
            Copy = copy,
            IdInFile = residue.Id,
            Segment = residue.Segment,
            HadAlternates = residue.HadAlternates,
        };
        renamed.Atoms.AddRange(residue.Atoms);
        return renamed;
    }

    private int? FirstOverlapping()
    {
        var earlier = new SpatialGrid<bool>(cellSize: 2 * Coincidence);
        List<bool> near = [];
        bool Coincides(Vec3 alpha)
        {
            earlier.Find(new Sphere(alpha, Coincidence), near);
            return near.Count > 0;
        }

        foreach ((int index, StructureFile copy) in _copies.Index())
        {
            List<Vec3> alphas = [.. copy.Residues.Where(residue => !residue.IsHetero).Select(residue => residue.Find("CA")).OfType<Vec3>()];
            if (alphas.Count(Coincides) > MostCoinciding * alphas.Count)
            {
                return index;
            }

            alphas.ForEach(alpha => earlier.Add(new Sphere(alpha, 0), true));
        }

        return null;
    }
}
