using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Tests.Chemistry;

/// <summary>Written side chains against textbook chemistry, which is stated here apart from the product's own table.</summary>
public sealed class GeometryTests
{
    // Bonds beyond CB, with lengths in hundredths of an Å.
    private static readonly Dictionary<string, string> Bonds = new()
    {
        ["ALA"] = "",
        ["ARG"] = "CB-CG-152 CG-CD-152 CD-NE-146 NE-CZ-133 CZ-NH1-133 CZ-NH2-133",
        ["ASN"] = "CB-CG-152 CG-OD1-123 CG-ND2-133",
        ["ASP"] = "CB-CG-152 CG-OD1-125 CG-OD2-125",
        ["CYS"] = "CB-SG-181",
        ["GLN"] = "CB-CG-152 CG-CD-152 CD-OE1-123 CD-NE2-133",
        ["GLU"] = "CB-CG-152 CG-CD-152 CD-OE1-125 CD-OE2-125",
        ["HIS"] = "CB-CG-150 CG-ND1-138 CG-CD2-136 ND1-CE1-132 CD2-NE2-137 CE1-NE2-132",
        ["ILE"] = "CB-CG1-153 CB-CG2-152 CG1-CD1-151",
        ["LEU"] = "CB-CG-153 CG-CD1-152 CG-CD2-152",
        ["LYS"] = "CB-CG-152 CG-CD-152 CD-CE-152 CE-NZ-149",
        ["MET"] = "CB-CG-152 CG-SD-180 SD-CE-179",
        ["PHE"] = "CB-CG-150 CG-CD1-139 CG-CD2-139 CD1-CE1-139 CD2-CE2-139 CE1-CZ-139 CE2-CZ-139",
        ["PRO"] = "CB-CG-149 CG-CD-150 CD-N-147",
        ["SER"] = "CB-OG-142",
        ["THR"] = "CB-OG1-143 CB-CG2-152",
        ["TRP"] = "CB-CG-150 CG-CD1-137 CG-CD2-143 CD1-NE1-137 NE1-CE2-137 CD2-CE2-141 CD2-CE3-140 CE2-CZ2-139 "
            + "CE3-CZ3-138 CZ2-CH2-137 CZ3-CH2-140",
        ["TYR"] = "CB-CG-151 CG-CD1-139 CG-CD2-139 CD1-CE1-139 CD2-CE2-139 CE1-CZ-138 CE2-CZ-138 CZ-OH-138",
        ["VAL"] = "CB-CG1-152 CB-CG2-152",
    };

    private static readonly Dictionary<string, string> Planes = new()
    {
        ["ARG"] = "NE CZ NH1 NH2 CD",
        ["ASN"] = "CB CG OD1 ND2",
        ["ASP"] = "CB CG OD1 OD2",
        ["GLN"] = "CG CD OE1 NE2",
        ["GLU"] = "CG CD OE1 OE2",
        ["HIS"] = "CG CE1 NE2 ND1 CD2 CB",
        ["PHE"] = "CG CE1 CE2 CD1 CD2 CZ CB",
        ["TRP"] = "CG CZ2 CZ3 CD1 CD2 NE1 CE2 CE3 CH2 CB",
        ["TYR"] = "CG CE1 CE2 CD1 CD2 CZ OH CB",
    };

    public static TheoryData<string> Kinds => [.. Bonds.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_type_is_chemically_sound_wherever_it_is_built(string name)
    {
        // Proline fits only its own places; the others are put at every third residue, buried ones included.
        string[] mutations = name == "PRO" ? [] : [.. Enumerable.Range(1, 33).Select(i => $"A:{3 * i}:{name}")];
        Residue[] built =
            [.. new Packed(Packed.Protease, new PackingOptions { Mutations = mutations }).Residues.Where(residue => residue.Name == name)];

        Assert.True(built.Length >= 12);
        foreach (Residue residue in built)
        {
            CheckBondsAndAngles(residue);
            CheckPlane(residue);
            CheckChirality(residue);
        }
    }

    [Fact]
    public void Measuring_a_built_side_chain_gives_its_shape_back()
    {
        var random = new Random(1);
        foreach (AminoAcid kind in AminoAcid.All.Where(kind => kind.ChiCount > 0 && !kind.IsProline))
        {
            Conformation shape = default;
            for (int angle = 0; angle < Conformation.Length; angle++)
            {
                shape[angle] = ((2 * random.NextSingle()) - 1)
                    * (angle < kind.ChiCount ? 3 : angle < Conformation.MaxChis ? 0 : Conformation.LargestBend);
            }

            Vec3[] atoms = [new(-0.52f, 1.36f, 0), default, new(1.53f, 0, 0), .. new Vec3[kind.AtomCount - 3]];
            SideChainBuilder.Build(kind, shape, atoms);
            Conformation measured = SideChainBuilder.Measure(kind, atoms);

            Assert.All(Enumerable.Range(0, Conformation.Length), angle => Assert.Equal(shape[angle], measured[angle], 1e-3f));
        }
    }

    [Fact]
    public void The_quick_sine_and_cosine_match_the_library()
    {
        for (float angle = -7; angle < 7; angle += 0.01f)
        {
            Assert.Equal(MathF.Sin(angle), Angles.SinCos(angle).Sin, 1e-6f);
            Assert.Equal(MathF.Cos(angle), Angles.SinCos(angle).Cos, 1e-6f);
        }
    }

    [Fact]
    public void The_library_knows_leucine_in_a_helix_and_has_rotamers_in_every_cell()
    {
        Rotamer first = RotamerLibrary.Lookup(AminoAcid.Named("LEU")!, -60 * Angles.Degree, -40 * Angles.Degree, false, false)[0];

        Assert.Equal(0.598, Math.Exp(first.LibraryScore), 0.015);
        Assert.Equal(-69.4, first.Shape[0] / Angles.Degree, 0.8);
        Assert.Equal(172.3, first.Shape[1] / Angles.Degree, 0.8);
        for (int cell = 0; cell < 37 * 37; cell++)
        {
            float phi = ((cell / 37 * 10) - 180) * Angles.Degree;
            float psi = ((cell % 37 * 10) - 180) * Angles.Degree;
            Assert.All(AminoAcid.All, kind => Assert.InRange(
                RotamerLibrary.Lookup(kind, phi, psi, false, false).Sum(rotamer => Math.Exp(rotamer.LibraryScore)), 0.96, 1.03));
        }
    }

    private static Vec3 At(Residue residue, string atom) => residue.Find(atom)!.Value;

    private static void CheckBondsAndAngles(Residue residue)
    {
        string[][] bonds =
            [.. $"CA-CB-153 {Bonds[residue.Name]}".Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(bond => bond.Split('-'))];
        Assert.Equal(bonds.Select(bond => bond[1]).Union(["N", "CA", "C", "O"]).Order(),
            residue.Atoms.Select(atom => atom.Name).Except(["OXT"]).Order());
        foreach (string[] bond in bonds)
        {
            Assert.Equal(int.Parse(bond[2], provider: null) / 100.0, At(residue, bond[0]).DistanceTo(At(residue, bond[1])), 0.025);
        }

        bonds = [.. bonds, ["N", "CA"], ["C", "CA"]];
        foreach (string vertex in bonds.SelectMany(bond => bond[..2]).Distinct())
        {
            string[] ends =
                [.. bonds.Where(bond => bond[0] == vertex || bond[1] == vertex).Select(bond => bond[0] == vertex ? bond[1] : bond[0])];
            foreach ((string a, string b) in ends.SelectMany((a, i) => ends.Skip(i + 1).Select(b => (a, b)))
                .Where(pair => pair != ("N", "C")))
            {
                (double usual, double slack) = UsualAngle(residue.Name, a, vertex, b);
                double angle = Angles.Between(At(residue, a), At(residue, vertex), At(residue, b)) / Angles.Degree;
                Assert.True(Math.Abs(angle - usual) <= slack, $"{residue} {a}-{vertex}-{b} is {angle:F1}");
            }
        }
    }

    private static (double Usual, double Slack) UsualAngle(string name, string a, string vertex, string b)
    {
        string[] fiveRing =
            name switch { "HIS" => ["CG", "ND1", "CD2", "CE1", "NE2"], "TRP" => ["CG", "CD1", "CD2", "NE1", "CE2"], _ => [] };
        return name == "PRO" ? (107, 10)
            : vertex is "CA" or "CB" ? (112, 11.5)
            : vertex == "SD" ? (101, 2)
            : fiveRing.Contains(vertex) ? (fiveRing.Contains(a) && fiveRing.Contains(b) ? (108, 4) : (126, 8.5))
            : Planes.GetValueOrDefault(name, "").Split(' ').Intersect([a, vertex, b]).Count() == 3 ? (120, 5)
            : (111.5, 3);
    }

    private static void CheckPlane(Residue residue)
    {
        if (Planes.TryGetValue(residue.Name, out string? names))
        {
            Vec3[] atoms = Array.ConvertAll(names.Split(' '), atom => At(residue, atom));
            Vec3 normal = (atoms[1] - atoms[0]).Cross(atoms[2] - atoms[0]).Unit();
            Assert.All(atoms, atom => Assert.Equal(0, normal.Dot(atom - atoms[0]), 0.01));
        }
    }

    // Each centre must have the hand that it has in the crystal structure.
    private static void CheckChirality(Residue residue)
    {
        string[] centres = residue.Name switch
        {
            "ILE" or "VAL" => ["CA N C CB", "CB CA CG1 CG2"],
            "THR" => ["CA N C CB", "CB CA OG1 CG2"],
            "LEU" => ["CA N C CB", "CG CB CD1 CD2"],
            _ => ["CA N C CB"],
        };
        Residue crystal = Packed.Parse(Packed.Peptide).First(native => native.Name == (centres.Length > 1 ? residue.Name : "GLN"));
        foreach (string[] centre in centres.Select(centre => centre.Split(' ')))
        {
            float Volume(Residue of) => (At(of, centre[1]) - At(of, centre[0]))
                .Dot((At(of, centre[2]) - At(of, centre[0])).Cross(At(of, centre[3]) - At(of, centre[0])));
            Assert.InRange(Volume(residue) / Volume(crystal), 0.6, 1.4);
        }
    }
}
