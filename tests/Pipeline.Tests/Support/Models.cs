using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Pipeline.Tests.Support;

internal static class Models
{
    /// <summary>The atom records of each model of a PDB file, from the atom's name to its coordinates.</summary>
    public static List<string[]> Read(string path) =>
    [
        .. File.ReadAllText(path).Split("\nENDMDL")
            .Select(model => model.Split('\n').Where(line => line.StartsWith("ATOM", StringComparison.Ordinal)))
            .Select(atoms => atoms.Select(line => line[12..54]).ToArray())
            .Where(atoms => atoms.Length > 0),
    ];

    /// <summary>N–CA–CB–CG of a residue, in degrees.</summary>
    public static double Chi1(string[] model, int residue)
    {
        Vec3 Place(string name)
        {
            string atom = model.Single(atom => atom[..4].Trim() == name && atom[10..14].Trim() == $"{residue}");
            float Axis(int axis) => float.Parse(atom.AsSpan(18 + (8 * axis), 8), provider: null);
            return new Vec3(Axis(0), Axis(1), Axis(2));
        }

        return Angles.Dihedral(Place("N"), Place("CA"), Place("CB"), Place("CG")) / Angles.Degree;
    }

    public static double Between(double first, double second) => Math.Abs(Math.IEEERemainder(first - second, 360));
}
