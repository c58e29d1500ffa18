using System.Globalization;
using SidechainLR.Formats.Text;

namespace SidechainLR.Packing.Files;

/// <summary>Writes a PDB file again with new models. Atoms are numbered afresh, and CONECT records follow them.</summary>
internal sealed class PdbWriter(PdbFile file, TextWriter writer)
{
    private const int Width = 80;

    private readonly char[] _line = new char[Width];
    private readonly List<int> _firstSerials = [];
    private HashSet<int> _brokenBonds = [];
    private int _serial;

    public void Write(IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        var changes = new OutputChanges(models);
        bool isRanked = models.Count > 1;

        // Some programs put LINK and SSBOND among or after the atoms.
        _brokenBonds = [.. file.BondRecords.Where(bond => bond.Place > file.FirstAtomLine && !bond.IsBySerial && !changes.Holds(bond))
            .Select(bond => bond.Place)];
        new PdbHeader(file, writer, changes).Write(isRanked, keepLaterModels);
        for (int model = 0; model < models.Count; model++)
        {
            if (model > 0)
            {
                writer.WriteLine(PdbHeader.ModelRecord(model + 1));
                RepeatParents();
            }

            WriteModel(models[model]);
            if (isRanked)
            {
                writer.WriteLine("ENDMDL");
            }
        }

        WriteTrailer(changes, isRanked, keepLaterModels && file.HasLaterModels);
    }

    private static void WriteNumber(double value, int decimals, Span<char> field)
    {
        // Decimals give way where the number would not fit.
        Span<char> digits = stackalloc char[32];
        int length;
        while (!value.TryFormat(digits, out length, ['F', (char)('0' + decimals)], CultureInfo.InvariantCulture) || length > field.Length)
        {
            decimals--;
        }

        field.Fill(' ');
        digits[..length].CopyTo(field[^length..]);
    }

    private void WriteModel(OutputResidue[] model)
    {
        _serial = 0;
        OutputResidue? unterminated = null;
        int next = file.FirstAtomLine;
        for (int i = 0; i < model.Length; i++)
        {
            if (_firstSerials.Count == i)
            {
                _firstSerials.Add(_serial + 1);
            }

            foreach (OutputAtom atom in model[i].Atoms)
            {
                WriteAtom(model[i], atom);
                unterminated = model[i];
            }

            // TER and foreign lines keep their place between the residues.
            for (int end = i + 1 < model.Length ? model[i + 1].Source.Atoms[0].Record : file.ModelEnd; next < end; next++)
            {
                ReadOnlySpan<char> record = PdbFile.RecordName(file.Line(next));
                if (record is "TER" && unterminated is not null)
                {
                    Load(unterminated, unterminated.Source.Atoms[0].Record);
                    "TER              ".CopyTo(_line);
                    Hybrid36.Format(++_serial, _line.AsSpan(6, 5));
                    writer.WriteLine(_line.AsSpan(0, 27).TrimEnd());
                    unterminated = null;
                }
                else if (record is not ("ATOM" or "HETATM" or "TER" or "CONECT") && !PdbFile.IsAtomDetail(record)
                    && !_brokenBonds.Contains(next))
                {
                    writer.WriteLine(file.Line(next));
                }
            }
        }
    }

    private void WriteAtom(OutputResidue residue, OutputAtom atom)
    {
        Span<char> line = _line;
        int length = Load(residue, atom.Source.Record);
        (line[0] == 'H' && residue.NewName is null ? "HETATM" : "ATOM  ").CopyTo(line);
        Hybrid36.Format(++_serial, line[6..11]);
        if (atom.NewName is { } name)
        {
            line[12..16].Fill(' ');
            name.CopyTo(line[13..]);
            WriteNumber(atom.NewPosition.X, 3, line[30..38]);
            WriteNumber(atom.NewPosition.Y, 3, line[38..46]);
            WriteNumber(atom.NewPosition.Z, 3, line[46..54]);
            line[76..].Fill(' ');
            line[77] = atom.Source.Element.Length > 0 ? name[0] : ' ';
        }

        if (residue.BFactor is { } factor)
        {
            if (line[54..60].IsWhiteSpace())
            {
                WriteNumber(1, 2, line[54..60]);
            }

            WriteNumber(factor, 2, line[60..66]);
            length = Math.Max(length, 66);
        }

        writer.WriteLine(line[..length]);
        int end = atom.NewName is null && residue.BFactor is null ? file.LineCount : 0;
        for (int detail = atom.Source.Record + 1; detail < end && PdbFile.IsAtomDetail(PdbFile.RecordName(file.Line(detail))); detail++)
        {
            length = Load(residue, detail);
            Hybrid36.Format(_serial, line[6..11]);
            writer.WriteLine(line[..length]);
        }
    }

    /// <summary>Copies an input line to the buffer, with the residue's new name and no label of a chosen conformer.</summary>
    private int Load(OutputResidue residue, int index)
    {
        ReadOnlySpan<char> source = PdbFile.Field(file.Line(index), 0, Width);
        Span<char> line = _line;
        line.Fill(' ');
        source.CopyTo(line);
        line[16] = residue.Source.HadAlternates ? ' ' : line[16];
        if (residue.NewName is { } name)
        {
            line[20] = file.HasLongResidueName(line) ? ' ' : line[20];
            name.CopyTo(line[17..]);
        }

        return source.Length;
    }

    // In CASP's format every model names its templates.
    private void RepeatParents()
    {
        foreach (int index in Enumerable.Range(0, file.FirstAtomLine).Where(index => file.Line(index).StartsWith("PARENT")))
        {
            writer.WriteLine(file.Line(index));
        }
    }

    /// <summary>The last of the lines after the first model that has a record; −1 if none has.</summary>
    private int LastOf(params string[] records)
    {
        int index = file.LineCount - 1;
        while (index >= file.ModelEnd && !records.Contains(PdbFile.RecordName(file.Line(index)).ToString()))
        {
            index--;
        }

        return index < file.ModelEnd ? -1 : index;
    }

    private void WriteTrailer(OutputChanges changes, bool isRanked, bool hasLaterModels)
    {
        int lastBonds = LastOf("CONECT");
        int lastEnd = LastOf("END");
        int lastSkipped = hasLaterModels ? -1 : LastOf("ATOM", "HETATM");
        PdbConnections? connections = lastBonds < 0 ? null : new PdbConnections(file, changes.First, _firstSerials);
        bool isClosed = isRanked;
        for (int index = file.ModelEnd; index < file.LineCount; index++)
        {
            ReadOnlySpan<char> line = file.Line(index);
            ReadOnlySpan<char> record = PdbFile.RecordName(line);
            bool isKept = record switch
            {
                "CONECT" or "MASTER" => false,
                _ when _brokenBonds.Contains(index) => false,
                _ when hasLaterModels => true,
                "ENDMDL" => !isClosed,
                "END" => index == lastEnd && index > lastSkipped,
                _ => index > lastSkipped && record is not ("TER" or "MODEL") && !PdbFile.IsAtomDetail(record),
            };
            isClosed |= record is "ENDMDL";
            if (isKept)
            {
                writer.WriteLine(line);
            }
            else if (record is "CONECT" && connections!.Renumbered(line) is { } renumbered)
            {
                writer.WriteLine(renumbered);
            }

            if (index == lastBonds)
            {
                List<OutputBridge> bridges = changes.BridgesWithout(file.BondRecords.Where(bond => bond.IsBySerial));
                bridges.SelectMany(connections!.RecordsOf).ToList().ForEach(writer.WriteLine);
            }
        }

        if (!hasLaterModels && lastEnd <= lastSkipped)
        {
            writer.WriteLine("END");
        }
    }
}
