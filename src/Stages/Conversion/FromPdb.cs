using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Stages.Conversion;

/// <summary>Takes the coordinates out of a PDB file. Fields are given by their 1-based first and last columns, as in the format.</summary>
internal static class FromPdb
{
    /// <exception cref="InputException">An atom of a later model is damaged.</exception>
    public static Coordinates Read(PdbFile file, string fileName)
    {
        var atoms = new List<AtomLine>();
        var bonds = new List<DeclaredBond>();
        var leftOut = new List<string>();
        UnitCell? cell = null;
        int model = 1;
        int terminators = 0;
        for (int index = 0; index < file.LineCount; index++)
        {
            string line = file.Line(index).ToString();
            string record = PdbFile.RecordName(line).ToString();
            switch (record)
            {
                case "ATOM" or "HETATM":
                    AtomLine atom = Atom(file, line) ?? throw new InputException(fileName, null, $"an atom of model {model} is damaged");
                    atoms.Add(atom with { Model = model, Segment = $"{terminators} {Text(line, 73, 76)}" });
                    break;
                case "TER":
                    terminators++;
                    break;
                case "MODEL" or "ENDMDL" or "END":
                    model = atoms is [.., AtomLine last] ? last.Model + 1 : 1;
                    break;
                case "SSBOND":
                    bonds.Add(Bond(line, Cysteine(line, 16), Cysteine(line, 30)));
                    break;
                case "LINK":
                    bonds.Add(Bond(line, Linked(line, 13), Linked(line, 43)));
                    break;
                case "CRYST1":
                    cell = Cell(line);
                    break;
                default:
                    bool isOwn = record.Length == 0 || line.Contains(StructureFile.Marker, StringComparison.Ordinal);
                    leftOut.AddRange(isOwn ? [] : [record]);
                    break;
            }
        }

        return new Coordinates(atoms, bonds, cell, [.. leftOut.Distinct()]);
    }

    private static AtomLine? Atom(PdbFile file, string line)
    {
        if ((Real(line, 31, 38), Real(line, 39, 46), Real(line, 47, 54)) is not ({ } x, { } y, { } z))
        {
            return null;
        }

        int nameEnd = file.HasLongResidueName(line) ? 21 : 20;
        bool hasFiveDigits = char.IsAsciiDigit(line[22]) && char.IsAsciiDigit(line[26]);
        if (!Hybrid36.TryParse(line.AsSpan(22, hasFiveDigits ? 5 : 4), out int number))
        {
            return null;
        }

        var id = new ResidueId(Text(line, nameEnd + 1, 22), number, hasFiveDigits ? "" : Text(line, 27, 27));
        var name = new AtomName(id, Text(line, 18, nameEnd), Text(line, 13, 16));
        string element = Text(line, 77, 78) is { Length: > 0 } given && given.All(char.IsAsciiLetter)
            ? given.ToUpperInvariant()
            : Elements.Guess(name.Atom.ToUpperInvariant(), name.Atom.TrimEnd('+', '-') == name.ResidueName.TrimEnd('+', '-'));
        return new AtomLine(name, IsHetero: line[0] == 'H', element, Text(line, 17, 17), x, y, z)
        {
            Occupancy = Real(line, 55, 60) ?? 1,
            BFactor = Real(line, 61, 66) ?? 0,
            Charge = Text(line, 79, 80) is [char size, ('+' or '-') and char sign] ? (int)(Coordinates.Real([sign, size]) ?? 0) : 0,
        };
    }

    private static AtomName Cysteine(string line, int chain) =>
        new(Id(line, chain, number: chain + 2), Text(line, chain - 4, chain - 2), "SG");

    private static AtomName Linked(string line, int atom) =>
        new(Id(line, chain: atom + 9, number: atom + 10), Text(line, atom + 5, atom + 7), Text(line, atom, atom + 3));

    private static ResidueId Id(string line, int chain, int number) => new(
        Text(line, chain, chain),
        Hybrid36.TryParse(PdbFile.Field(line, number - 1, 4), out int value) ? value : 0,
        Text(line, number + 4, number + 4));

    private static DeclaredBond Bond(string line, AtomName first, AtomName second)
    {
        static string Symmetry(string text) => text.Length >= DeclaredBond.SameCopy.Length ? text : DeclaredBond.SameCopy;
        return new DeclaredBond(first, second, Symmetry(Text(line, 60, 65)), Symmetry(Text(line, 67, 72)), Real(line, 74, 78));
    }

    private static UnitCell? Cell(string line)
    {
        double?[] numbers =
            [Real(line, 7, 15), Real(line, 16, 24), Real(line, 25, 33), Real(line, 34, 40), Real(line, 41, 47), Real(line, 48, 54)];
        return numbers.Contains(null) ? null : new UnitCell([.. numbers.OfType<double>()], Text(line, 56, 66));
    }

    private static string Text(string line, int first, int last) => PdbFile.Field(line, first - 1, last - first + 1).Trim().ToString();

    private static double? Real(string line, int first, int last) => Coordinates.Real(Text(line, first, last));
}
