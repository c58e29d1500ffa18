using System.Globalization;
using System.Text;
using SidechainLR.Formats.Cif;

namespace SidechainLR.Packing.Files;

/// <summary>Takes a file of several models apart into files of one, and puts those together again once they are packed.</summary>
internal abstract class ModelSet(StructureText whole)
{
    /// <summary>Each model's number as the file gives it or, unless they all differ, its place from 1.</summary>
    public IReadOnlyList<string> Names =>
        field ??= NumbersAsWritten is var numbers && !numbers.Contains("") && numbers.Distinct().Count() == numbers.Count
        ? numbers
        : [.. numbers.Select((_, index) => (index + 1).ToString(CultureInfo.InvariantCulture))];

    protected string Text => whole.Text;

    protected abstract IReadOnlyList<string> NumbersAsWritten { get; }

    /// <summary>Null if the text has only one model.</summary>
    /// <exception cref="Formats.Inputs.InputException">The content is at fault.</exception>
    public static ModelSet? Of(StructureText text)
    {
        ModelSet models = CifDocument.IsCif(text.Text) ? text.Located(() => new MmcifModels(text)) : new PdbModels(text);
        return models.NumbersAsWritten.Count > 1 ? models : null;
    }

    /// <summary>Reads the file with all other models left out.</summary>
    /// <exception cref="Formats.Inputs.InputException">That model is at fault.</exception>
    public StructureFile Parse(int index, string? altLoc)
    {
        List<Range> pieces = PiecesOf(index);
        var text = new StringBuilder();
        pieces.ForEach(piece => text.Append(Text.AsSpan(piece)));
        StructureText alone = whole with { Text = text.ToString(), LineInFile = line => whole.LineInFile(LineInWhole(pieces, line)) };
        StructureFile file = alone.Parse(altLoc);
        file.Warnings.AddRange(WarningOn(index) is { } warning ? [warning] : []);
        return file;
    }

    /// <summary>Writes packed models as one file. All that is not a model's own comes from the first.</summary>
    /// <param name="writer">Left open.</param>
    /// <param name="indices">One or more of the models, in order.</param>
    /// <param name="packed">The packed text of each of those, which is asked for only when it is its turn.</param>
    public abstract void Join(TextWriter writer, IReadOnlyList<int> indices, IEnumerable<string> packed);

    /// <summary>What a user should know of one model.</summary>
    protected virtual string? WarningOn(int index) => null;

    /// <summary>The stretches of the text that make a model's file.</summary>
    protected abstract List<Range> PiecesOf(int index);

    private long LineInWhole(List<Range> pieces, long line)
    {
        Range piece = pieces[^1];
        foreach (Range earlier in pieces[..^1])
        {
            int lines = Text.AsSpan(earlier).Count('\n');
            if (line <= lines)
            {
                piece = earlier;
                break;
            }

            line -= lines;
        }

        return Text.AsSpan(..piece.Start).Count('\n') + line;
    }
}
