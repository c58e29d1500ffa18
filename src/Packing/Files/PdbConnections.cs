using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Gives CONECT records the new serial numbers, leaves out the bonds that are gone, and adds new disulfides.</summary>
internal sealed class PdbConnections
{
    private const int SerialWidth = 5;

    private readonly Dictionary<int, Written> _byOldSerial = [];
    private readonly Dictionary<Residue, int> _sulfurs = [];

    /// <param name="file">The input.</param>
    /// <param name="model">The first model.</param>
    /// <param name="firstSerials">The new serial number of each residue's first atom.</param>
    public PdbConnections(PdbFile file, OutputResidue[] model, IReadOnlyList<int> firstSerials)
    {
        foreach ((OutputResidue residue, int firstSerial) in model.Zip(firstSerials))
        {
            foreach ((int place, OutputAtom atom) in residue.Atoms.Index())
            {
                // A rebuilt atom inherits the bonds of its namesake, unless the residue was mutated.
                int namesake = atom.NewName is null || residue.IsChanged ? -1 : residue.Source.IndexOf(atom.NewName);
                int record = atom.NewName is null ? atom.Source.Record : namesake < 0 ? -1 : residue.Source.Atoms[namesake].Record;
                if (record >= 0 && PdbBondRecords.SerialOf(file.Line(record)) is { } old)
                {
                    _byOldSerial[old] = new Written(firstSerial + place, residue, atom);
                }

                if (atom.Name == "SG")
                {
                    _sulfurs[residue.Source] = firstSerial + place;
                }
            }
        }
    }

    /// <summary>Null if none of the record's bonds is left.</summary>
    public string? Renumbered(ReadOnlySpan<char> record)
    {
        List<int> old = PdbBondRecords.Serials(record);
        if (old.Count == 0 || !_byOldSerial.TryGetValue(old[0], out Written? atom))
        {
            return null;
        }

        IEnumerable<Written> partners = old.Skip(1).Select(_byOldSerial.GetValueOrDefault).OfType<Written>();
        int[] bonded = [.. partners.Where(atom.IsBondedTo).Select(partner => partner.Serial)];
        return bonded.Length > 0 ? Record([atom.Serial, .. bonded]) : null;
    }

    public IEnumerable<string> RecordsOf(OutputBridge bridge)
    {
        int first = _sulfurs[bridge.First.Source];
        int second = _sulfurs[bridge.Second.Source];
        return [Record([first, second]), Record([second, first])];
    }

    private static string Record(int[] serials) => "CONECT" + string.Concat(serials.Select(serial => Hybrid36.Field(serial, SerialWidth)));

    private sealed record Written(int Serial, OutputResidue Residue, OutputAtom Atom)
    {
        private bool IsOfSideChain => AminoAcid.Named(Residue.Name) is not null && !ResidueNames.IsBackboneHeavy(Atom.Name);

        // Only a side chain's bonds are measured. The others may be anything, such as the springs of an elastic network.
        public bool IsBondedTo(Written other) => ReferenceEquals(Residue, other.Residue) || !(IsOfSideChain || other.IsOfSideChain)
            || OutputChanges.AreBonded(Residue, Atom, other.Residue, other.Atom);
    }
}
