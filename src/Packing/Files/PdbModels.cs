using System.Globalization;

namespace SidechainLR.Packing.Files;

/// <summary>The models of a PDB file. One ends at ENDMDL, at the next MODEL or, as in VMD's trajectories, at END.</summary>
internal sealed class PdbModels : ModelSet
{
    private readonly List<Extent> _models = [];

    public PdbModels(StructureText whole)
        : base(whole)
    {
        Extent? open = null;
        (int Start, string Number)? announced = null;
        foreach (Range range in Text.AsSpan().Split('\n'))
        {
            ReadOnlySpan<char> line = Text.AsSpan(range);
            ReadOnlySpan<char> record = PdbFile.RecordName(line);
            int end = Math.Min(range.End.Value + 1, Text.Length);
            if (AtomLines.IsAtom(line) && open is null)
            {
                _models.Add(open = new Extent(announced?.Start ?? range.Start.Value, announced?.Number ?? ""));
                announced = null;
            }

            if (open is not null && (AtomLines.IsAtom(line) || record is "TER" or "ENDMDL" || PdbFile.IsAtomDetail(record)))
            {
                open.End = end;
            }

            if (open is not null && record is "ENDMDL" or "MODEL" or "END")
            {
                open.IsClosed = record is not "MODEL";
                open = null;
            }

            announced = record is "MODEL" ? (range.Start.Value, line["MODEL".Length..].Trim().ToString().Split(' ')[0]) : announced;
        }
    }

    protected override IReadOnlyList<string> NumbersAsWritten => _models.ConvertAll(model => model.Number);

    protected override string? WarningOn(int index) => _models[0].IsClosed && !_models[index].IsClosed && index == _models.Count - 1
        ? "the file may be cut short: nothing closes its last model"
        : null;

    public override void Join(TextWriter writer, IReadOnlyList<int> indices, IEnumerable<string> packed)
    {
        List<string>? trailer = null;
        foreach ((int index, string text) in indices.Zip(packed))
        {
            string[] lines = text.TrimEnd('\n').Split('\n');
            int start = Array.FindIndex(lines, line => AtomLines.IsAtom(line) || PdbFile.RecordName(line) is "MODEL");
            int end = 1 + Array.FindLastIndex(lines, line => AtomLines.IsAtom(line) || IsOfModel(PdbFile.RecordName(line)));
            bool isWhole = indices.Count == _models.Count;
            WriteLines(
                writer,
                trailer is null ? lines[..start].Where(line => isWhole || PdbFile.RecordName(line) is not "NUMMDL") : Before(index));
            writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $"MODEL     {Names[index],4}"));
            WriteLines(writer, lines[start..end].Where(line => PdbFile.RecordName(line) is not ("MODEL" or "ENDMDL")));
            writer.WriteLine("ENDMDL");

            // CONECT records hold for every model, so only those stay that each has kept.
            HashSet<string> own = [.. lines[end..]];
            trailer ??= [.. lines[end..]];
            trailer.RemoveAll(line => PdbFile.RecordName(line) is "CONECT" && !own.Contains(line));
        }

        WriteLines(writer, trailer ?? []);
    }

    protected override List<Range> PiecesOf(int index) =>
        [0.._models[0].Start, _models[index].Start.._models[index].End, _models[^1].End..];

    private static bool IsOfModel(ReadOnlySpan<char> record) => record is "TER" or "ENDMDL" || PdbFile.IsAtomDetail(record);

    private static void WriteLines(TextWriter writer, IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            writer.WriteLine(line);
        }
    }

    // A trajectory gives each frame its time and its box.
    private IEnumerable<string> Before(int index) => Text[_models[index - 1].End.._models[index].Start].Split('\n')
        .Where(line => PdbFile.RecordName(line) is "TITLE" or "REMARK" or "CRYST1");

    /// <summary>Where a model stands in the text, from its MODEL record to the end of its ENDMDL.</summary>
    private sealed class Extent(int start, string number)
    {
        public int Start => start;

        public string Number => number;

        public int End { get; set; }

        public bool IsClosed { get; set; }
    }
}
