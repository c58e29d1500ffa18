using System.Text.RegularExpressions;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.OneFile;

/// <summary>A test for each way in which a known program calls SCWRL4 or FASPR, with what that program then relies on.</summary>
public sealed class StandInTests : IDisposable
{
    private const string EnergyLine = "Total minimal energy of the graph = ";

    private readonly Workspace _here = new();

    public StandInTests() => _here.Write("in", Samples.Helix());

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void Isambard_probes_with_no_arguments_and_reads_through_a_handle_that_it_opened_before()
    {
        Assert.NotEqual(0, Call("Scwrl4", "").ExitCode);
        _here.Write("sequence", "ALKFE\nSWRYV\n");
        using var held = new FileStream(_here.Write("out", new string('x', 100_000)), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

        Finished call = Succeed("Scwrl4", "-i in -o out -s sequence -v -h");

        string written = new StreamReader(held).ReadToEnd();
        Assert.Contains("CH2 TRP A   7", written);
        Assert.DoesNotContain("xxx", written);
        _here.Expect(0, "run", _here.Write("x.pdb", Samples.Helix()), "--mutate", "A:7:TRP");
        string energy = Regex.Match(call.Output, EnergyLine + @"([-0-9.]+)\n").Groups[1].Value;
        Assert.Equal(_here.Number("SELECT energy FROM results"), double.Parse(energy, provider: null), tolerance: 1e-6);
    }

    [SkippableFact]
    public void TimedDesign_names_a_settings_file_and_keeps_what_follows_the_first_CRLF()
    {
        _here.Write("sequence", "ALKFESIRYV");

        Succeed("Scwrl4", "-i in -o out -p Scwrl4.ini -s sequence -h");

        Assert.Equal(AtomsOf(Output), AtomsOf(Output.Split("\r\n")[1]));
    }

    [SkippableFact]
    public void Mmm_gives_a_frame_whose_atoms_push_side_chains_away_and_are_not_written()
    {
        _here.Write("sequence", "alkFesiryv");
        Succeed("scwrl4.exe", "-i in -o out -s sequence -h -t");
        string[] ring = [.. AtomsOf(Output).Where(atom => atom[12..20] is " CZ  PHE" or " CE1 PHE" or " CE2 PHE")];
        _here.Write("frame", string.Concat(ring.Select((atom, i) => $"HETATM{i + 1,5}  C{i}  LIG B   1    {atom[30..54]}{"C",24}\n")));

        Finished call = Succeed("scwrl4.exe", "-i in -o out -f frame -s sequence -h -t");

        Assert.Contains(EnergyLine, call.Output);
        Assert.DoesNotContain("LIG", Output);
        Vec3 moved = PlaceOf(AtomsOf(Output).Single(atom => atom[12..20] == " CZ  PHE"));
        Assert.All(ring, atom => Assert.False(moved.IsWithin(2.5f, PlaceOf(atom))));
    }

    [SkippableFact]
    public void A_design_metric_takes_all_after_column_36_for_the_number()
    {
        _here.Write(".scwrl4_in", "GGGGGGGGGG");

        string[] lines = Succeed("Scwrl4", "-i in -s .scwrl4_in -o out -h -t").Output.Split('\n');

        Assert.Matches(@"^-?\d+\.\d+$", lines.Single(line => line.StartsWith(EnergyLine, StringComparison.Ordinal))[36..]);
    }

    [SkippableFact]
    public void Cadee_holds_by_lower_case_and_asks_for_hydrogens_which_it_does_not_get()
    {
        Succeed("Scwrl4", "-i in -o packed -h");
        _here.Write("sequence", "alkHesiryv");

        Succeed("Scwrl4", "-i packed -o out -s sequence");

        string[] Others(string text) => [.. AtomsOf(text).Where(atom => atom[22..26] != "   4").Select(atom => atom[12..])];
        Assert.Equal(Others(File.ReadAllText(_here["packed"])), Others(Output));
        Assert.Equal(10, AtomsOf(Output).Count(atom => atom[17..26] == "HIS A   4"));
    }

    [SkippableFact]
    public void Ample_and_PhyreEngine_need_exit_0_any_name_and_no_line_that_starts_with_Err()
    {
        Assert.DoesNotMatch("(?m)^Err", Succeed("Scwrl4", "-i in -o model.pdb_OXT").Output);

        Assert.Contains("NZ  LYS", File.ReadAllText(_here["model.pdb_OXT"]));
    }

    [SkippableTheory]
    [InlineData("'-#'", "crystal symmetry")]
    [InlineData("-% operators", "symmetry operators")]
    [InlineData("-g graph", "dump")]
    [InlineData("-x", "'-x' is not an option")]
    [InlineData("-s", "-s needs a file")]
    public void Prop3D_and_others_are_refused_what_is_not_offered(string option, string cause)
    {
        Assert.Contains(cause, Call("scwrl4", $"-i in -o out -h {option}").Expect(2).Error);
        Assert.False(File.Exists(_here["out"]));
    }

    [SkippableFact]
    public void FreeBindCraft_FoldingDiff_and_pyFASPR_give_a_sequence_by_FASPRs_rules_and_count_the_residues()
    {
        _here.Write("sequence", ">design\nWLKFEZ\nSIRYX\n\nWWW\n");

        Finished call = Succeed("FASPR", "-i in -o out -s sequence");

        string names = string.Join(' ', AtomsOf(Output).Where(atom => atom[12..16] == " CA ").Select(atom => atom[17..20]));
        Assert.Equal("TRP LEU LYS PHE GLU SER ILE ARG TYR VAL", names);
        Assert.DoesNotContain(EnergyLine, call.Output);
        Assert.DoesNotContain('\r', Output);
    }

    [SkippableFact]
    public void ConfDiff_and_Str2Str_see_nothing_on_standard_error_even_where_there_is_a_warning()
    {
        string hydrogen = "ATOM     99  HA  VAL A  10       0.000   0.000  14.000  1.00  0.00           H\n";
        string ion = "HETATM  100 CL    CL B   1      30.000   0.000   0.000  1.00  0.00          CL\n";
        _here.Write("in", Samples.Helix().Replace("END\n", hydrogen + ion + "END\n", StringComparison.Ordinal));

        Assert.Contains("Warning: ", Succeed("FASPR", "-i in -o out").Output);

        Assert.DoesNotContain(" HA ", Output);
        Succeed("Scwrl4", "-i in -o out");
        Assert.Contains(" HA ", Output);
    }

    [SkippableFact]
    public void A_failure_has_a_cause_and_an_exit_code_and_leaves_the_output()
    {
        _here.Write("sequence", "ALK");
        _here.Write("out", "earlier");

        Assert.Contains("has 3 letters, but the structure has 10", Call("FASPR", "-i in -o out -s sequence").Expect(1).Error);
        Assert.Equal("earlier", Output);
    }

    [Fact]
    public void Under_its_own_name_it_follows_SCWRL4_and_a_lone_h_is_help()
    {
        _here.Write("sequence", "1 ALKFE SIRYx 10");

        Assert.Contains("made glycine", _here.Expect(0, "-h", "-i", "in", "-o", "out", "-s", "sequence").Output);

        Assert.Contains("CA  GLY A  10", Output);
        Assert.Contains("sidechainlr -i IN -o OUT", _here.Expect(0, "-h").Output);
    }

    private string Output => File.ReadAllText(_here["out"]);

    private static string[] AtomsOf(string text) => [.. text.Split('\n').Where(line => line.StartsWith("ATOM", StringComparison.Ordinal))];

    private static Vec3 PlaceOf(string atom)
    {
        float Axis(int start) => float.Parse(atom.AsSpan(start, 8), provider: null);
        return new Vec3(Axis(30), Axis(38), Axis(46));
    }

    // Through a link on the PATH, as a user would install it.
    private Finished Call(string name, string arguments)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "only Linux tells a program the name of the link that called it");
        return _here.Shell($"""mkdir -p bin && ln -sf "$0" bin/{name} && PATH="$PWD/bin:$PATH" exec {name} {arguments}""");
    }

    private Finished Succeed(string name, string arguments)
    {
        Finished call = Call(name, arguments).Expect(0);
        Assert.Equal("", call.Error);
        return call;
    }
}
