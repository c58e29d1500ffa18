using System.Globalization;

namespace SidechainLR.Store;

/// <summary>Which of a file's designs or models an answer is for. The default stands for a file with one answer.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Count">How many parts the file has.</param>
/// <param name="Name">The design's header, or the model's number.</param>
internal readonly record struct Part(int Number, int Count, string? Name)
{
    private const char Mark = '#';

    /// <summary>How messages and arguments name a part: <c>x.pdb#3</c>. No input's extension ends so.</summary>
    public static string Label(string file, int? number) =>
        number is null or 0 ? file : string.Create(CultureInfo.InvariantCulture, $"{file}{Mark}{number}");

    /// <summary>Undoes <see cref="Label"/>.</summary>
    public static (string File, int Number) Split(string label, char mark = Mark) => label.LastIndexOf(mark) is > 0 and int at
        && int.TryParse(label.AsSpan(at + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number > 0
            ? (label[..at], number)
            : (label, 0);

    /// <summary>Whether a file that has <paramref name="count"/> parts has a row of this number.</summary>
    public static bool Exists(long number, long count) => number >= Math.Min(count, 1) && number <= count;

    /// <summary>
    /// Deletes the rows of the parts that a file no longer has. A file's only answer and its first part are one row, which keeps its
    /// id and history. The answers stay, for any part that comes back.
    /// </summary>
    public static void KeepOnly(StoreStatements store, string path, long count)
    {
        const string Stale = "path = ?1 AND part NOT BETWEEN min(?2, 1) AND ?2";
        store["UPDATE OR IGNORE input SET part = min(?2, 1), parts = ?2 WHERE path = ?1 AND part = 1 - min(?2, 1)"].Run(path, count);
        store[$"DELETE FROM history WHERE input_id IN (SELECT id FROM input WHERE {Stale})"].Run(path, count);
        store[$"DELETE FROM input WHERE {Stale}"].Run(path, count);
    }
}
