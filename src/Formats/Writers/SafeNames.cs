using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Readers;

namespace SidechainLR.Formats.Writers;

/// <summary>A set's names, changed where needed so that they are distinct and no reader takes them for anything else.</summary>
internal sealed class SafeNames
{
    private readonly bool _forTable;
    private string? _example;

    /// <param name="named">The set.</param>
    /// <param name="forTable">Tables allow colons, and integers that ascend. CFN allows neither.</param>
    /// <param name="notes">Receives a note if a name changes.</param>
    public SafeNames(NamedEnergySet named, bool forTable, List<string> notes)
    {
        _forTable = forTable;
        int[] positions = [.. Enumerable.Range(0, named.Energies.PositionCount)];
        Positions = Mend(Array.ConvertAll(positions, position => named.PositionName(position)), "x");
        Rotamers = Array.ConvertAll(positions, position =>
        {
            string[] names =
                [.. Enumerable.Range(0, named.Energies.RotamerCount(position)).Select(rotamer => named.RotamerName(position, rotamer))];
            return AreIndices(names) ? names : Mend(names, "v");
        });
        if (_example is not null)
        {
            notes.Add($"Names that the format cannot hold were changed, such as {_example}.");
        }
    }

    public string[] Positions { get; }

    public string[][] Rotamers { get; }

    public static bool AreIndices(string[] names) => names.Index().All(name => name.Item == $"{name.Index}");

    /// <summary>One word that starts with a letter or an underscore, so that it is neither a number nor a spreadsheet's formula.</summary>
    public static string Word(string name, string prefix, bool allowColon = false)
    {
        string word = string.Concat(
            name
                .Take(200)
                .Select(each => char.IsLetterOrDigit(each) || each is '.' or '-' or '+' || (allowColon && each == ':') ? each : '_'));
        byte[] bytes = Encoding.UTF8.GetBytes(word);
        bool reserved = TableLayout.IsAbsent(bytes, bytes) || TableLayout.IsSummary(bytes) || word == "mustbe";
        return reserved || !(char.IsLetter(word[0]) || word[0] == '_') ? prefix + word : word;
    }

    private static bool Ascend(string[] names)
    {
        long previous = long.MinValue;
        foreach (string name in names)
        {
            if (!long.TryParse(name, out long value) || value <= previous || name != $"{value}")
            {
                return false;
            }

            previous = value;
        }

        return true;
    }

    private string[] Mend(string[] names, string prefix)
    {
        if (_forTable && Ascend(names))
        {
            return names;
        }

        var taken = new HashSet<string>();
        string[] mended = new string[names.Length];
        for (int index = 0; index < names.Length; index++)
        {
            mended[index] = Word(names[index], prefix, _forTable);
            while (!taken.Add(mended[index]))
            {
                mended[index] += $"_{index}";
            }

            _example ??= mended[index] == names[index] || names[index] == $"{index}" ? null : $"'{names[index]}' to '{mended[index]}'";
        }

        return mended;
    }
}
