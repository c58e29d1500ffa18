using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Tests.Bonds;

/// <summary>Structures with bonds, made from the examples.</summary>
internal static class Inputs
{
    /// <summary>The bare helix of 1HPV's chain A, residues 85 to 94, with a lysine at 88 and a glutamate at 92.</summary>
    public static string Helix { get; } = Renamed(Renamed(Stretch(85, 94), 88, "LYS"), 92, "GLU");

    public static string LactamRecord { get; } = Link("NZ", "LYS A  88", "CD", "GLU A  92");

    /// <summary>The helix with the atoms of a lactam, and no record of it.</summary>
    public static string Lactam { get; } = AtomsOf(new Packed(LactamRecord + Helix).Text);

    /// <summary>The bare toxin chain as a PDB text. Its cysteines 10 and 81 can be bridged.</summary>
    public static string BareToxin { get; } = string.Concat(
        from residue in Packed.Parse(Packed.Toxin)
        where residue.Name != "HOH"
        from atom in residue.Atoms.Where(residue.IsBackbone)
        select Record(atom.Name, residue.Name, residue.Id.Number, atom.Position));

    public static string Stretch(int first, int last) => Packed.Bare(Packed.Filter(Packed.Protease, line =>
        line.StartsWith("ATOM", StringComparison.Ordinal) && line[21] == 'A'
        && Packed.NumberOf(line) >= first && Packed.NumberOf(line) <= last));

    public static string Renamed(string text, int number, string name) =>
        Packed.EditAtoms(text, line => Packed.NumberOf(line) == number ? line[..17] + name + line[20..] : line);

    public static string AtomsOf(string text) => Packed.Filter(text, line => PdbFile.RecordName(line) is "ATOM" or "HETATM");

    public static string Record(string atom, string residue, int number, Vec3 place) =>
        Packed.MovedTo($"ATOM      1  {atom,-3} {residue} A{number,4}    {"",24}  1.00 20.00           {atom[0]}\n", place);

    /// <summary>A residue is given as its columns stand, such as <c>LYS A  88</c>.</summary>
    public static string Link(string atom, string residue, string otherAtom, string otherResidue, string otherOperator = "1555") =>
        $"LINK         {atom,-3} {residue}                 {otherAtom,-3} {otherResidue}     1555   {otherOperator}\n";

    public static string Bridge(int first, int second) => $"SSBOND   1 CYS A {first,4}    CYS A {second,4}\n";

    /// <summary>The atom bonded to <paramref name="c"/>, by length in Å, and angle and torsion in degrees.</summary>
    public static Vec3 Place(Vec3 a, Vec3 b, Vec3 c, float length, float angle, float torsion)
    {
        Vec3 along = (c - b).Unit();
        Vec3 normal = (b - a).Cross(along).Unit();
        Vec3 sideways = (normal.Cross(along) * MathF.Cos(torsion * Angles.Degree)) + (normal * MathF.Sin(torsion * Angles.Degree));
        return c + (((sideways * MathF.Sin(angle * Angles.Degree)) - (along * MathF.Cos(angle * Angles.Degree))) * length);
    }

    public static Vec3 Atom(this Packed packed, int number, string atom) => packed.At("A", number).Find(atom)!.Value;

    public static float Distance(this Packed packed, int number, string atom, int otherNumber, string otherAtom) =>
        packed.Atom(number, atom).DistanceTo(packed.Atom(otherNumber, otherAtom));
}
