using System.Globalization;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Readers;

namespace SidechainLR.Formats.Tests;

public sealed class ReferenceSetTests
{
    [SkippableTheory]
    [InlineData("burkowski", 22)]
    [InlineData("pic2011", 7)]
    [InlineData("rosetta", 5)]
    [InlineData("toulbar2", 5)]
    [InlineData("uai2008", 16)]
    [InlineData("design", 5)]
    public void Every_sound_set_has_its_listed_size(string folder, int files)
    {
        string[][] rows = [.. File.ReadLines(TestData.Shared("energy-sets/OPTIMA.tsv")).Select(line => line.Split('\t'))
            .Where(row => row[0].StartsWith(folder, StringComparison.Ordinal) && row[3] != "")];
        Assert.Equal(files, rows.Length);
        foreach (string[] row in rows)
        {
            NamedEnergySet named = Read(row[0]);
            int positions = int.Parse(row[1], CultureInfo.InvariantCulture);
            int rotamers = int.Parse(row[2], CultureInfo.InvariantCulture);
            Assert.Equal(
                (row[0], positions, rotamers, ""),
                (row[0], named.Energies.PositionCount, named.Energies.TotalRotamers, string.Concat(named.Warnings)));
        }
    }

    [SkippableTheory]
    [InlineData("burkowski/1CBNdata.txt.xz", "lines 2384 and 2389 give position '25' rotamer '0' different self energies", false)]
    [InlineData("burkowski/1RCFdata.txt.xz", "551 of 733 rotamers have none); the file may be cut short", false)]
    [InlineData("OPTIMA.tsv", "not an energy table", true)]
    [InlineData("SOURCES.tsv", "not an energy table", true)]
    public void A_broken_or_foreign_file_names_its_fault(string path, string cause, bool foreign)
    {
        TestData.Shared("energy-sets/" + path);
        InputException fault = Assert.Throws<InputException>(() => Read(path));
        Assert.Contains(cause, fault.Message);
        Assert.Equal(foreign, fault.IsForeign);
    }

    private static NamedEnergySet Read(string path)
    {
        using FileStream raw = File.OpenRead(TestData.Shared("energy-sets/" + path));
        return EnergySetReader.Read(raw, InputName.Recognise(path)!, new ReadOptions());
    }
}
