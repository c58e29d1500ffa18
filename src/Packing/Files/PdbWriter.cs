using System.Globalization;

namespace SidechainLR.Packing.Files;

/// <summary>Writes a PDB file again with new models. Atoms are numbered afresh, and CONECT records follow them.</summary>
internal sealed class PdbWriter(PdbFile file, TextWriter writer)
{
    private const int Width = 80;

    private readonly char[] _line = new char[Width];
    private readonly Dictionary<int, int> _newSerials = [];
    private readonly HashSet<int> _brokenSulfurs = [];
    private readonly List<int> _firstSerials = [];
    private int _serial;

    public void Write(IReadOnlyList<OutputResidue[]> models, bool keepLaterModels, ResidueChanges changes)
    {
        bool hasLaterModels = keepLaterModels && file.HasLaterModels;
        string? modelRecord = new PdbHeader(file, writer, models[0], changes).Write(keepLaterModels);
        bool hasModelRecord = modelRecord is not null;
        for (int model = 0; model < models.Count; model++)
        {
            if (models.Count > 1 || hasModelRecord)
            {
                writer.WriteLine(models.Count > 1 ? string.Create(CultureInfo.InvariantCulture, $"MODEL     {model + 1,4}") : modelRecord);
            }

            WriteModel(models[model]);
            if (!hasLaterModels && (models.Count > 1 || hasModelRecord))
            {
                writer.WriteLine("ENDMDL");
            }
        }

        MapSerials(models[0], changes);
        WriteTrailer(hasLaterModels);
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
                else if (record is not ("ATOM" or "HETATM" or "TER" or "CONECT") && !PdbFile.IsAtomDetail(record))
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

    private void MapSerials(OutputResidue[] model, ResidueChanges changes)
    {
        // Without CONECT records there is nothing to map.
        if (!Enumerable.Range(file.ModelEnd, file.LineCount - file.ModelEnd).Any(index => file.Line(index).StartsWith("CONECT")))
        {
            return;
        }

        for (int i = 0; i < model.Length; i++)
        {
            OutputResidue residue = model[i];
            for (int place = 0; place < residue.Atoms.Count; place++)
            {
                // A rebuilt atom inherits the bonds of its namesake, unless the residue was mutated.
                OutputAtom atom = residue.Atoms[place];
                int namesake = atom.NewName is null || residue.IsChanged ? -1 : residue.Source.IndexOf(atom.NewName);
                int record = atom.NewName is null ? atom.Source.Record : namesake < 0 ? -1 : residue.Source.Atoms[namesake].Record;
                if (record >= 0 && Hybrid36.TryParse(file.Line(record)[6..11], out int old))
                {
                    _newSerials[old] = _firstSerials[i] + place;
                    if (atom.NewName == "SG" && changes.BrokenBridges.Contains(residue.Source.Id))
                    {
                        _brokenSulfurs.Add(_firstSerials[i] + place);
                    }
                }
            }
        }
    }

    private void WriteTrailer(bool hasLaterModels)
    {
        for (int index = file.ModelEnd; index < file.LineCount; index++)
        {
            ReadOnlySpan<char> line = file.Line(index);
            ReadOnlySpan<char> record = PdbFile.RecordName(line);
            bool isOfModel = record is "ATOM" or "HETATM" or "TER" or "MODEL" or "ENDMDL" or "END" || PdbFile.IsAtomDetail(record);
            if (record is "CONECT")
            {
                WriteBonds(line);
            }
            else if (record is not "MASTER" && (hasLaterModels || !isOfModel))
            {
                writer.WriteLine(line);
            }
        }

        if (!hasLaterModels)
        {
            writer.WriteLine("END");
        }
    }

    private void WriteBonds(ReadOnlySpan<char> record)
    {
        Span<char> line = _line;
        "CONECT".CopyTo(line);
        int length = 6;
        int first = 0;
        for (int start = 6; start < 31; start += 5)
        {
            if (Hybrid36.TryParse(PdbFile.Field(record, start, 5), out int old) && _newSerials.TryGetValue(old, out int serial))
            {
                if (!(_brokenSulfurs.Contains(first) && _brokenSulfurs.Contains(serial)))
                {
                    Hybrid36.Format(serial, line.Slice(length, 5));
                    length = length + 5;
                    first = start == 6 ? serial : first;
                }
            }
            else if (start == 6)
            {
                return;
            }
        }

        if (length > 11)
        {
            writer.WriteLine(line[..length]);
        }
    }
}
