using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Tests.Support;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Tests.Promises;

/// <summary>An answer must be of use to a release whose energy model is another.</summary>
public sealed class OtherWeightsTests : IDisposable
{
    private static readonly string[] Export = ["export", "--top", "150", "--out"];

    private readonly Workspace _here = new();

    public OtherWeightsTests()
    {
        _here.Write("helix.pdb", Samples.Helix());
        _here.Expect(0, "run", "helix.pdb", "--top", "150", "--out", "out");
    }

    public void Dispose() => _here.Dispose();

    [Fact]
    public void Every_rank_is_written_again_exactly_and_verified_in_part()
    {
        _here.Expect(0, [.. Export, "before"]);
        Assert.Contains("1 verified, 0 mismatched.", _here.Expect(0, "verify").Output);

        // To other weights, the key, the rotamers' indices and the energies mean nothing.
        Change("""
            UPDATE answer SET key = 'other', energy = energy + 1, lower_bound = lower_bound + 1;
            UPDATE solution SET energy = energy + 1;
            UPDATE choice SET rotamer = rotamer + 1000
            """);
        _here.Expect(0, "merge", "results.db", "--db", "merged.db");
        _here.Expect(0, [.. Export, "after", "--db", "merged.db"]);

        List<string[]> models = Models.Read(_here["after/helix.pdb"]);
        Assert.Equal(File.ReadAllText(_here["before/helix.pdb"]), File.ReadAllText(_here["after/helix.pdb"]));
        Assert.Equal(Models.Read(_here["out/helix.pdb"])[0], models[0]);
        Assert.Equal(150, models.DistinctBy(string.Concat).Count());
        Assert.Contains("0 mismatched, 1 verified in part", _here.Expect(0, "verify").Output);
    }

    [Theory]
    [InlineData("UPDATE model SET side_chains = substr(side_chains, 1, 20)", "cut short")]
    [InlineData("DELETE FROM model WHERE rank = 1", "rank 1 has no stored side chains")]
    [InlineData("UPDATE residue SET amino_acid = 'TRP'", "the answer has A:1:TRP")]
    public void Damaged_side_chains_are_a_mismatch_and_are_not_exported(string damage, string cause)
    {
        Change($"UPDATE answer SET key = 'other'; {damage}");

        Assert.Contains(cause, _here.Expect(1, "verify").Output);
        Assert.Contains(cause, _here.Expect(1, "export", "--out", "after").Error);
        Assert.False(File.Exists(_here["after/helix.pdb"]));
    }

    private void Change(string script)
    {
        using SqliteConnection connection = _here.Connect();
        connection.ExecuteScript(script);
    }
}
