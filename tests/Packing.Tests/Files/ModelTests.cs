using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Tests.Sequences;

namespace SidechainLR.Packing.Tests.Files;

public sealed class ModelTests
{
    private static readonly PackingOptions Each = new() { Models = ModelHandling.Each };
    private static readonly PackingOptions Assembly = new() { Models = ModelHandling.Assembly };
    private static readonly string First = Packed.Bare(Threaded.Chains("A6"));
    private static readonly string Second = Packed.EditAtoms(Packed.Bare(Threaded.Chains("A8")), line => Threaded.Shifted(line, 1));

    public static TheoryData<string> Layouts => ["MODEL", "END", "mmCIF"];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Each_model_is_packed_as_it_would_be_alone(string layout)
    {
        PackingResult[] alone = [Packer.PackText(First), Packer.PackText(Second)];

        PackingResult both = Packer.PackText(Ensemble(layout, First, Second), Each);

        ModelSet written = ModelSet.Of(new StructureText("x", both.Text))!;
        Assert.Equal(layout == "END" ? ["1", "2"] : ["3", "7"], written.Names);
        Assert.Equal(alone.Select(model => OtherFormatTests.Atoms(Packed.Parse(model.Text))), [AtomsOf(written, 0), AtomsOf(written, 1)]);
        Assert.Equal(alone.Sum(model => model.Energy), both.Energy, 9);
        Assert.Equal([6, 8], both.Residues.CountBy(residue => residue.Model).Select(model => model.Value));
        Assert.Empty(both.Warnings);
    }

    [Fact]
    public void Frames_keep_their_boxes_and_mmCIF_atoms_get_distinct_ids()
    {
        string frames = Packer.PackText($"CRYST1 one\nMODEL 1\n{First}ENDMDL\nCRYST1 two\nMODEL 2\n{Second}ENDMDL\n", Each).Text;
        string[] rows = [.. Packer.PackText(Ensemble("mmCIF", First, Second), Each).Text.Split('\n').Where(line => line is ['A', 'T', ..])];

        Assert.Matches("(?s)CRYST1 one\nMODEL +1\n.*ENDMDL\nCRYST1 two\nMODEL +2\n.*ENDMDL\nEND\n$", frames);
        Assert.Equal(Enumerable.Range(1, rows.Length).Select(id => $"{id}"), rows.Select(row => row.Split(' ')[1]));
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_fault_in_a_later_model_names_its_line_in_the_file(string layout)
    {
        string lastX = Second.Split('\n')[^2][30..38].Trim();
        string text = Ensemble(layout, First, Second).Replace(lastX, "x" + lastX[1..]);
        StructureSource source = Threaded.Source(text, Each);

        Assert.Equal("PQITLW", Threaded.Letters(source.Plan(null, 0, new ReadOptions())));
        Assert.Equal(
            1 + Array.FindIndex(text.Split('\n'), line => line.Contains("x" + lastX[1..], StringComparison.Ordinal)),
            Assert.Throws<InputException>(() => source.Plan(null, 1, new ReadOptions())).Line);
    }

    [Theory]
    [InlineData("MODEL")]
    [InlineData("mmCIF")]
    public void An_assembly_is_packed_as_its_copies_would_be_as_chains(string layout)
    {
        static string Chain(char id) =>
            Packed.Bare(Packed.Filter(Packed.Protease, line => line is ['A', 'T', 'O', 'M', ..] && line[21] == id));
        string copy = Packed.EditAtoms(Chain('B'), line => $"{line[..21]}A{line[22..]}");
        PackingResult dimer = Packer.PackText(Chain('A') + Chain('B'), new PackingOptions { Mutations = ["*:50:LEU"] });

        PackingResult assembly = Packer.PackText(Ensemble(layout, Chain('A'), copy), Assembly with { Mutations = ["A:50:LEU"] });

        ModelSet written = ModelSet.Of(new StructureText("x", assembly.Text))!;
        Assert.Equal(dimer.Energy, assembly.Energy, 9);
        Assert.Equal(["A", "A-2"], assembly.Residues.Select(residue => residue.Chain).Distinct());
        Assert.Equal(
            OtherFormatTests.Atoms(Packed.Parse(dimer.Text)).Select(atom => "A" + atom[1..]),
            [.. AtomsOf(written, 0), .. AtomsOf(written, 1)]);
    }

    [Fact]
    public void Every_copy_takes_the_new_sequence()
    {
        string text = Ensemble("MODEL", First, Packed.EditAtoms(First, line => Threaded.Shifted(line, 50)));

        Assert.Equal("EEEKKK/EEEKKK", Threaded.Of(Threaded.Source(text, Assembly), Threaded.File(">A\nEEEKKK")));
    }

    [Fact]
    public void An_ensemble_is_no_assembly_and_the_default_names_the_option()
    {
        string text = Ensemble("MODEL", First, Second);

        Assert.Contains("model 7 lies on top of an earlier one", Packed.Refusal(text, Assembly).Message);
        Assert.Contains("--models each", new Packed(text).Warnings);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_broken_ensemble_is_refused_or_read_but_never_crashes(string layout)
    {
        var random = new Random(14);
        string text = Ensemble(layout, Packed.Bare(Threaded.Chains("A2")), Packed.Bare(Threaded.Chains("A3")));
        for (int trial = 0; trial < 300; trial++)
        {
            string broken = Damage.Of(text, random, "\n", "\nMODEL\n", "\nENDMDL\n", "\nEND\n", "\nTER\n", " ", ";", "'", "loop_");
            Exception? fault = Record.Exception(() => Assert.NotEmpty(Packed.Parse(Packer.PackText(broken, Each).Text)));
            Assert.True(fault is null or PackingException, $"{broken}\n{fault}");
        }
    }

    private static List<string> AtomsOf(ModelSet models, int index) => OtherFormatTests.Atoms(models.Parse(index, altLoc: null).Residues);

    private static string Ensemble(string layout, string first, string second)
    {
        const string Columns =
            "group_PDB id label_atom_id label_comp_id auth_asym_id auth_seq_id Cartn_x Cartn_y Cartn_z pdbx_PDB_model_num";
        static string Rows(string model, int number) => Packed.EditAtoms(model, line =>
            $"ATOM 1 {line[12..16]} {line[17..20]} {line[21]} {line[22..26]} {line[30..38]} {line[38..46]} {line[46..54]} {number}");

        string names = string.Concat(Columns.Split(' ').Select(name => $"_atom_site.{name}\n"));
        return layout switch
        {
            "MODEL" => $"HEADER    TEST\nMODEL        3\n{first}TER\nENDMDL\nMODEL        7\n{second}TER\nENDMDL\nEND\n",
            "END" => $"{first}END\n{second}END\n",
            _ => $"data_x\nloop_\n{names}{Rows(first, 3)}{Rows(second, 7)}#\n",
        };
    }
}
