using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Writers;
using SidechainLR.Solver;
using SidechainLR.Solver.Model;

namespace SidechainLR.Formats.Tests.Writers;

public sealed class EnergySetWriterTests
{
    [Theory]
    [InlineData(".cfn")]
    [InlineData(".cfn.gz")]
    [InlineData(".uai")]
    [InlineData(".uai.zip")]
    [InlineData(".LG.bz2")]
    [InlineData(".dat")]
    [InlineData(".csv")]
    [InlineData(".tsv")]
    [InlineData(".txt")]
    public void Every_assignment_keeps_its_energy(string extension)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            NamedEnergySet named = RandomSet(seed, clash: 800);
            Sample.AssertEnergies(Sample.AllEnergies(named.Energies), Sample.Read(extension, Write(named, extension, out _)));
        }
    }

    // Most formats leave out the zeros.
    [Theory]
    [MemberData(nameof(Sample.Extensions), MemberType = typeof(Sample))]
    public void Nothing_shows_through_from_the_target_that_had_the_tables_before(string extension)
    {
        var builder = new EnergySetBuilder();
        builder.AddPosition(new double[110]);
        builder.AddPosition(new double[110]);
        builder.AddPair(0, 1, [.. Enumerable.Range(0, 110 * 110).Select(at => at % 97 == 0 ? 2.0 : 0)]);
        byte[] written = Write(NamedEnergySet.Numbered(builder.Build()), extension, out _);
        var pool = new TablePool(mostBytes: long.MaxValue);
        double[] block = pool.Lend(100_000, 0).Values;
        Array.Fill(block, double.NaN);
        pool.Reclaim();

        EnergySet read = Sample.Read(extension, written, new ReadOptions { Tables = pool }).Energies;
        Assert.Same(block, read.Pairs[0].Storage);
        Assert.Equal(Sample.AllEnergies(Sample.Read(extension, written).Energies), Sample.AllEnergies(read));
    }

    [Fact]
    public void Wcsp_states_its_scale_and_offset()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            NamedEnergySet named = RandomSet(seed, clash: 800);
            NamedEnergySet copy = Sample.Read(".wcsp", Write(named, ".wcsp", out string notes));
            GroupCollection stated = Regex.Match(notes, @"energy = cost / (\d+) ([-+] [\d.]+)\.").Groups;
            double scale = Number(stated[1].Value);
            double offset = Number(stated[2].Value.Replace(" ", ""));
            Sample.AssertEnergies([.. Sample.AllEnergies(copy.Energies).Select(cost => (cost / scale) + offset)], named);
        }

        Sample.AssertEnergies(Sample.Energies, Sample.Read(".wcsp", Write(Sample.Read(".csv", Sample.Csv), ".wcsp", out _)));
    }

    [SkippableTheory]
    [InlineData(".cfn")]
    [InlineData(".wcsp")]
    [InlineData(".uai")]
    [InlineData(".LG")]
    public void Toulbar2_finds_the_same_optimum(string extension)
    {
        string? toulbar2 = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "toulbar2"))
            .FirstOrDefault(File.Exists);
        Skip.If(toulbar2 is null, "toulbar2 is not installed");
        using var folder = new ScratchFolder();
        for (int seed = 0; seed < 12; seed++)
        {
            NamedEnergySet named = RandomSet(seed, clash: seed % 2 == 0 ? 800 : 1e22);
            File.WriteAllBytes(folder["set" + extension], Write(named, extension, out _));
            string[] arguments = [folder["set" + extension], "-w=" + folder[$"{seed}.sol"]];
            using Process run = Process.Start(new ProcessStartInfo(toulbar2, arguments) { RedirectStandardOutput = true })!;
            string log = run.StandardOutput.ReadToEnd();
            run.WaitForExit();
            Assert.True(log.Contains("Optimum:"), $"seed {seed}: {log}");
            int[] solution = [.. File.ReadAllText(folder[$"{seed}.sol"]).Split(
                ' ', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(value => (int)Number(value))];
            Assert.Equal(Sample.AllEnergies(named.Energies).Min(), named.Energies.EnergyOf(solution), 1e-6);
        }
    }

    [Theory]
    [InlineData(".cfn", "A_1:x,x_1,v2 x7:x,x_1,v2 _sum_:x,x_1,v2")]
    [InlineData(".csv", "A:1:x,x_1,v2 x7:x,x_1,v2 _sum_:x,x_1,v2")]
    public void Names_are_made_safe_and_the_change_is_noted(string extension, string expected)
    {
        var builder = new EnergySetBuilder();
        string[] positions = ["A:1", "7", "=sum("];
        Array.ForEach(positions, _ => builder.AddPosition([1, 2, 3]));
        var named = new NamedEnergySet(builder.Build(), position => positions[position], (_, rotamer) => rotamer < 2 ? "x" : "2");
        Assert.Equal(expected, Sample.AllNames(Sample.Read(extension, Write(named, extension, out string notes))));
        Assert.Contains("were changed", notes);
    }

    [Fact]
    public void Cfn_is_json_and_keeps_its_bound_and_direction()
    {
        NamedEnergySet named = Sample.Read(".cfn", "{{p >1.5} [3] [{[0] [1 1.5 2.5]}]}");
        byte[] written = Write(named, ".cfn", out _);
        using var json = JsonDocument.Parse(written);
        Assert.Equal(">1.5", json.RootElement.GetProperty("problem").GetProperty("mustbe").GetString());
        Sample.AssertEnergies([double.PositiveInfinity, double.PositiveInfinity, -2.5], Sample.Read(".cfn", written));
    }

    [Theory]
    [InlineData(".cfn", "{{p <inf} [2] [{[0] [0.5 1e22]}]}", "are now forbidden")]
    [InlineData(".cfn", "{{p <9} [2] [{[0] [0.1234567890123 1]}]}", "rounded to 9 decimals")]
    [InlineData(".uai", "{{p <inf} [2] [{[0] [0.5 1e22]}]}", "weight 0")]
    [InlineData(".csv", "{{p <2} [2] [{[0] [1 3]}]}", "no longer forbidden")]
    [InlineData(".LG", "{{p >0} [2] [{[0] [1 3]}]}", "negated")]
    public void What_a_format_cannot_hold_is_noted(string extension, string cfn, string note)
    {
        Write(Sample.Read(".cfn", cfn), extension, out string notes);
        Assert.Contains(note, notes);
    }

    [Theory]
    [InlineData(".cfn.xz", "xz can be read but not written")]
    [InlineData(".pdb", "as a structure")]
    [InlineData(".cfn", "too large for CFN")]
    [InlineData(".uai", "use .LG")]
    public void What_cannot_be_written_is_refused(string extension, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Write(Sample.Read(".csv", "A,0,,,1e22"), extension, out _)).Message);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static byte[] Write(NamedEnergySet named, string extension, out string notes)
    {
        using var output = new MemoryStream();
        notes = string.Join('\n', EnergySetWriter.Write(named, InputName.Recognise("1 set" + extension)!, output));
        Assert.True(output.CanWrite);
        return output.ToArray();
    }

    // The first rotamers never clash, so some assignment is cheap.
    private static NamedEnergySet RandomSet(int seed, double clash)
    {
        var random = new Random(seed);
        double[] Table(int length) => [.. Enumerable.Range(0, length).Select(entry => random.Next(entry == 0 ? 2 : 0, 9) switch
        {
            0 => double.PositiveInfinity,
            1 => clash,
            2 => 0,
            _ => random.Next(-3000, 3000) / 1000.0,
        })];

        var builder = new EnergySetBuilder();
        int[] sizes = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.Next(1, 5))];
        Array.ForEach(sizes, size => builder.AddPosition(Table(size)));
        for (int pair = 0; pair < 8; pair++)
        {
            (int first, int second) = (random.Next(sizes.Length), random.Next(sizes.Length));
            if (first != second)
            {
                builder.AddPair(first, second, Table(sizes[first] * sizes[second]));
            }
        }

        builder.AddConstant(((seed % 3) - 1) * 0.25);
        return NamedEnergySet.Numbered(builder.Build());
    }
}
