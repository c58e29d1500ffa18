using System.Globalization;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Files;

namespace SidechainLR.Stages.Conversion;

/// <summary>Writes coordinates in the PDB format, version 3.3, or says what does not fit its columns.</summary>
internal sealed class ToPdb(TextWriter writer, string fileName)
{
    // Where hybrid-36 leaves its upper-case range, for four columns.
    private const int LargestNumber = 1_223_055;
    private const int Width = 80;

    private int _serial;

    /// <exception cref="InputException">A name or a number is too long for the format.</exception>
    public void Write(Coordinates coordinates)
    {
        Line($"REMARK 999 {StructureFile.Marker}");
        foreach ((int index, DeclaredBond bond) in coordinates.Bonds.Where(bond => bond.IsDisulfide).Index())
        {
            Line($"SSBOND{index + 1,4} {Cysteine(bond.First)}   {Cysteine(bond.Second)}{"",23}{Geometry(bond)}");
        }

        ILookup<AtomName, string> elements = coordinates.Atoms.ToLookup(atom => atom.Name, atom => atom.Element);
        string Linked(AtomName end) => $"{Aligned(end.Atom, elements[end].FirstOrDefault(""))} {Residue(end)}";
        foreach (DeclaredBond bond in coordinates.Bonds.Where(bond => !bond.IsDisulfide))
        {
            Line($"LINK        {Linked(bond.First)}{"",15}{Linked(bond.Second)}  {Geometry(bond)}");
        }

        if (coordinates.Cell is { Numbers: [double a, double b, double c, double alpha, double beta, double gamma] } cell)
        {
            Line($"CRYST1{a,9:F3}{b,9:F3}{c,9:F3}{alpha,7:F2}{beta,7:F2}{gamma,7:F2} {cell.SpaceGroup}");
        }

        IGrouping<int, Molecule>[] models = [.. Molecules.Of(coordinates.Atoms).GroupBy(molecule => molecule.First.Model)];
        foreach (IGrouping<int, Molecule> model in models)
        {
            WriteModel(model, isOneOfSeveral: models.Length > 1);
        }

        Line($"END");
    }

    private static string Geometry(DeclaredBond bond) =>
        string.Create(CultureInfo.InvariantCulture, $"{bond.FirstSymmetry,6} {bond.SecondSymmetry,6} {bond.Length,5:F2}");

    private static string Digits(int value, int width) => value < 0
        ? value.ToString(CultureInfo.InvariantCulture).PadLeft(width)
        : string.Create(width, value, static (field, number) => Hybrid36.Format(number, field));

    private void WriteModel(IGrouping<int, Molecule> model, bool isOneOfSeveral)
    {
        _serial = 0;
        if (isOneOfSeveral)
        {
            Line($"MODEL     {model.Key,4}");
        }

        foreach (Molecule molecule in model)
        {
            molecule.Residues.ForEach(residue => residue.ForEach(WriteAtom));
            if (molecule.PolymerType is not null)
            {
                Line($"TER   {Digits(++_serial, 5)}      {Residue(molecule.Residues[^1][0].Name)}");
            }
        }

        if (isOneOfSeveral)
        {
            Line($"ENDMDL");
        }
    }

    private void WriteAtom(AtomLine atom)
    {
        string name = Aligned(atom.Name.Atom, atom.Element) + Fit(atom.AltLoc, 1, "alternate location") + Residue(atom.Name);
        string place = Number(atom.X, 8, 3) + Number(atom.Y, 8, 3) + Number(atom.Z, 8, 3);
        string charge = atom.Charge == 0 ? "" : $"{Math.Abs(atom.Charge)}{(atom.Charge < 0 ? '-' : '+')}";
        string tail = Number(atom.Occupancy, 6, 2) + Number(atom.BFactor, 6, 2) + $"{"",10}{atom.Element,2}{charge}";
        Line($"{(atom.IsHetero ? "HETATM" : "ATOM  ")}{Digits(++_serial, 5)} {name}   {place}{tail}");
    }

    // The element's symbol ends in the name's second column.
    private string Aligned(string atom, string element) =>
        atom.Length >= 4 || element.Length == 2 ? Fit(atom.PadRight(4), 4, "atom name") : $" {atom,-3}";

    private string Residue(AtomName name) => $"{Fit(name.ResidueName, 3, "residue name")} {Chain(name)}{NumberAndCode(name)}";

    private string Cysteine(AtomName name) => $"{Fit(name.ResidueName, 3, "residue name")} {Chain(name)} {NumberAndCode(name)}";

    private string Chain(AtomName name) => Fit(name.Residue.Chain, 1, "chain id");

    private string NumberAndCode(AtomName name)
    {
        int number = name.Residue.Number;
        string digits = number > LargestNumber ? $"{number}" : Digits(number, 4);
        return Fit(digits, 4, "residue number") + Fit(name.Residue.InsertionCode, 1, "insertion code");
    }

    // Decimals give way where the number would not fit.
    private string Number(double value, int width, int decimals)
    {
        string text = value.ToString($"F{decimals}", CultureInfo.InvariantCulture);
        return text.Length > width && decimals > 1 ? Number(value, width, decimals - 1) : Fit(text, width, "number");
    }

    private string Fit(string text, int width, string what) => text.Length <= width
        ? text.PadLeft(width)
        : throw new InputException(fileName, null, $"the {what} {Latin1Text.Quote(text)} is too long for the PDB format; write mmCIF");

    private void Line(FormattableString line) => writer.Write(FormattableString.Invariant(line).PadRight(Width) + "\n");
}
