using SidechainLR.Pipeline.Tests.Support;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Tests.Cluster;

/// <summary>Fills and compares stores.</summary>
internal static class Stores
{
    /// <summary>Everything that two solves of the same targets agree on.</summary>
    public static List<string> Answers(this Workspace here, string store, string where = "1")
    {
        string[] views =
        [
            "status, energy, lower_bound, method, positions, rotamers_after_dee, error FROM results",
            "rank, position, position_name, rotamer, rotamer_name FROM assignments",
            "rank, energy FROM solutions",
            "iteration, lower_bound, upper_bound FROM traces",
            "position, margin, runner_up FROM margins",
            "rank, chain, number, insertion_code, amino_acid, chi1, chi2 FROM residues",
            "warning FROM warnings",
        ];
        return [.. views.SelectMany(view => here.Rows($"SELECT target, {view} WHERE {where}", store).Order(StringComparer.Ordinal))];
    }

    /// <summary>Every row of every table, with each id replaced by what identifies its row in any store.</summary>
    public static List<string> Content(this Workspace here, string store) => [.. Tables(here, store).SelectMany(table =>
    {
        Dictionary<string, string> parents = here.Rows($"SELECT \"from\", \"table\" FROM pragma_foreign_key_list('{table}')", store)
            .Select(row => row.Split('|')).ToDictionary(key => key[0], key => key[1]);
        IEnumerable<string> columns = here.Rows($"SELECT name FROM pragma_table_info('{table}') WHERE name <> 'id'", store).Select(column =>
            parents.TryGetValue(column, out string? parent)
                ? $"(SELECT {(parent == "input" ? "path" : "uid")} FROM {parent} WHERE id = t.{column})"
                : $"quote({column})");
        return here.Rows($"SELECT '{table}', {string.Join(',', columns)} FROM {table} t", store).Order(StringComparer.Ordinal);
    })];

    public static List<string> Tables(this Workspace here, string store) =>
        here.Rows("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name", store);

    public static void WriteSets(this Workspace here, string folder, int count)
    {
        for (int seed = 0; seed < count; seed++)
        {
            here.Write($"{folder}/set{seed}.cfn", Samples.Dense(seed));
        }
    }

    public static int ShardOf(string name, int shards) => Enumerable.Range(0, shards).Single(index => new Shard(index, shards).Holds(name));
}
