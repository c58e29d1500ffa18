using System.Globalization;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages.Answers;

/// <summary>The models of a stored answer to a structure, made from its input and the store alone.</summary>
internal sealed class RestoredAnswer
{
    private readonly StoredModels _stored;
    private readonly ModelRestorer _restorer;
    private readonly ResidueRow[] _bestResidues;
    private readonly Dictionary<int, Vec3[]> _bestAtoms;

    /// <exception cref="InvalidDataException">The answer does not fit the input.</exception>
    /// <exception cref="ContentException">The input is at fault.</exception>
    public RestoredAnswer(ParsedInput input, StoredModels stored)
    {
        _stored = stored;
        _bestResidues = [.. stored.Residues[0]];
        _bestAtoms = AtomsOf(rank: 0);
        try
        {
            static ResidueId IdOf(ResidueRow row) => new(row.Chain, row.Number, row.InsertionCode);
            _restorer = _bestResidues.Length > 0
                ? new ModelRestorer(input.Structure!, Array.ConvertAll(_bestResidues, row => (IdOf(row), row.AminoAcid)))
                : throw new InvalidDataException("the answer has no residues");
        }
        catch (InputException fault)
        {
            throw new ContentException(fault, input.Fingerprint);
        }
    }

    public ModelWriter Writer => _restorer.Writer;

    /// <summary>How the models differ from those that were first written.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            if (!HasAtoms)
            {
                yield return "its answer has χ angles but no atoms, so the side chains get standard bond angles";
            }

            if (_restorer.Superseded > 0)
            {
                yield return $"{_restorer.Superseded} of its packed residues are written as in the input, since this release keeps them";
            }
        }
    }

    private bool HasAtoms => _stored.Atoms.Count > 0;

    /// <exception cref="InvalidDataException">The rank does not fit the input.</exception>
    public Contacts Model(int rank)
    {
        if (HasAtoms)
        {
            Dictionary<int, Vec3[]> own = AtomsOf(rank);
            return _restorer.Restore(position => new StoredSideChain(
                own.GetValueOrDefault(position) ?? _bestAtoms.GetValueOrDefault(position) ?? [], Chis: []));
        }

        // Format 1 has refined angles for the ranks whose models were built, and beyond those the angles in the rotamers' names.
        Dictionary<int, double[]> changed = _stored.Residues.Contains(rank)
            ? _stored.Residues[rank].ToDictionary(row => row.Position, ChisOf)
            : _stored.Choices[rank].ToDictionary(row => row.Position, row => ChisInName(row.RotamerName));
        return _restorer.Restore(position => new StoredSideChain(
            Atoms: null, changed.GetValueOrDefault(position) ?? ChisOf(_bestResidues[position])));
    }

    private static double[] ChisOf(ResidueRow row) => [.. new[] { row.Chi1, row.Chi2, row.Chi3, row.Chi4 }.OfType<double>()];

    // Such as LEU_-65_174.
    private static double[] ChisInName(string rotamerName) =>
    [
        .. rotamerName.Split('_').Skip(1).Select(angle => int.TryParse(angle, CultureInfo.InvariantCulture, out int degrees)
            ? degrees
            : throw new InvalidDataException($"the rotamer's name '{rotamerName}' gives no χ angles")),
    ];

    private Dictionary<int, Vec3[]> AtomsOf(int rank) =>
        _stored.Atoms.TryGetValue(rank, out byte[]? bytes) ? SavedSideChains.Decode(bytes)
        : HasAtoms ? throw new InvalidDataException($"rank {rank} has no stored side chains")
        : [];
}
