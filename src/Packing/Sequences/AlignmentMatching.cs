using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>Decides which row of an alignment is the target, and which is the template of each chain.</summary>
internal sealed class AlignmentMatching(Alignment alignment, List<Chain> chains)
{
    private readonly Threading _threading = new(alignment.FileName);
    private readonly List<FastaRecord> _rows = alignment.Rows;

    /// <summary>Whether any row has the sequence of a chain.</summary>
    public bool HasTemplate => _rows.Exists(row => Fits(row).Count > 0);

    /// <exception cref="InputException">No row fits the structure, or the target or a template is in doubt.</exception>
    public Threading Thread()
    {
        FastaRecord target = ChooseTarget();
        List<FastaRecord> templates = _rows.FindAll(row => row != target);
        templates = templates.FindAll(IsCalledTemplate) is { Count: > 0 } called ? called : templates;
        List<Placement> placed = Place(templates, target);
        if (placed.Count == 0 && !templates.Exists(IsCalledTemplate) && Fits(target) is { Count: > 0 } own)
        {
            _threading.Warn($"in {alignment.FileName}, only the target, {target}, has the structure's sequence, so no residue changes");
            placed = own;
        }

        Placement[] chosen = [.. placed.GroupBy(placement => placement.Chain).Select(rivals => Best([.. rivals], target))];
        if (chosen.Length == 0)
        {
            throw NoTemplate(templates);
        }

        foreach (IGrouping<FastaRecord, Placement> ofRow in chosen.GroupBy(placement => placement.Row))
        {
            ThreadRow([.. ofRow], target);
        }

        _threading.WarnOfUnchanged(chains.Except(chosen.Select(placement => placement.Chain)));
        return _threading;
    }

    private static bool IsCalledTemplate(FastaRecord row) => row.Description?.IsStructure ?? row.Says.IsTemplate;

    private FastaRecord ChooseTarget()
    {
        List<FastaRecord> open = _rows.FindAll(row => !IsCalledTemplate(row)) is { Count: > 0 } uncalled ? uncalled : _rows;
        open = open.FindAll(row => row.Description is { IsStructure: false }) is { Count: > 0 } sequences ? sequences : open;
        List<FastaRecord> named = open.FindAll(row => row.Says.IsTarget);
        if (open is [FastaRecord only])
        {
            return only;
        }

        if (_rows is [FastaRecord first, FastaRecord second])
        {
            int order = BestRank(second).CompareTo(BestRank(first));
            return order > 0 || (order == 0 && first.Says.IsTarget) ? first : second;
        }

        if (named is [FastaRecord called])
        {
            return called;
        }

        List<FastaRecord> unlike = [.. open.Where(row => Fits(row).Count == 0).Take(2)];
        if (named.Count == 0 && unlike.Count > 0 && (unlike.Count == 1 || unlike[0] == _rows[0]))
        {
            _threading.Warn($"no row of {alignment.FileName} is named 'target', so {unlike[0]} is taken for it");
            return unlike[0];
        }

        List<FastaRecord> rivals = named.Count > 1 ? named : unlike.Count > 1 ? unlike : open;
        throw new InputException(
            alignment.FileName,
            rivals[0].Line,
            $"cannot tell which of the {_rows.Count} rows is the target: it could be {rivals[0]} or {rivals[1]}; "
            + "name that one alone 'target', or put it first");
    }

    private (bool, int, int) BestRank(FastaRecord row) =>
        Fits(row).Select(placement => (placement with { IsNamed = false }).Rank).DefaultIfEmpty().Max();

    private List<Placement> Fits(FastaRecord row) => Place([row], row);

    private List<Placement> Place(List<FastaRecord> templates, FastaRecord target)
    {
        List<Placement> placed = [.. templates.SelectMany(row => PlaceRow(row, target, asStretch: false))];

        // Among many homologues, a fragment is no template if another row holds a whole chain.
        HashSet<FastaRecord> proven = [.. placed.Select(placement => placement.Row)];
        HashSet<Chain> served = [.. placed.Select(placement => placement.Chain)];
        if (served.Count < chains.Count)
        {
            placed.AddRange(templates
                .Where(row => proven.Count == 0 || proven.Contains(row) || IsCalledTemplate(row))
                .SelectMany(row => PlaceRow(row, target, asStretch: true))
                .Where(placement => !served.Contains(placement.Chain)));
        }

        return placed;
    }

    /// <summary>A row serves the chains of its range, else those that it names or the target does, else all that it fits.</summary>
    private IEnumerable<Placement> PlaceRow(FastaRecord row, FastaRecord target, bool asStretch)
    {
        List<Chain> inRange = row.Description?.Cut(chains) ?? chains;
        List<Chain> named = row.Description is { FirstChain: not null } ? inRange
            : Chain.NamedBy(row, inRange) is { Count: > 0 } own ? own
            : Chain.NamedBy(target, inRange);

        // A row that is long enough for further chains may be named after its first.
        bool isForNamed = named.Count > 0 && row.Ungapped.Length < 2 * named.Sum(chain => chain.Residues.Length);
        (Chain Whole, Chain InRange)[] offered =
            [.. (isForNamed ? named : inRange).Select(part => (chains.First(chain => chain.Residues.Contains(part.Residues[0])), part))];
        List<Placement> placed = asStretch
            ? [.. offered.Select(chain => Placement.OfStretch(row, chain.Whole, chain.InRange)).OfType<Placement>()]
            : Placement.OfWholeChains(row, offered, alignment.FileName);
        bool IsNamed(Placement placement) => named.Exists(chain => chain.Id == placement.Chain.Id);
        bool IsCopyOfNamed(Placement placement) =>
            !IsNamed(placement) && placed.Exists(other => IsNamed(other) && other.First <= placement.Last && placement.First <= other.Last);
        return placed.Where(placement => !IsCopyOfNamed(placement)).Select(placement => placement with { IsNamed = IsNamed(placement) });
    }

    private Placement Best(List<Placement> rivals, FastaRecord target)
    {
        Placement best = rivals.MaxBy(placement => placement.Rank)!;
        string LettersBy(Placement placement)
        {
            (string upper, string lower) = alignment.Pair(placement.Row, target);
            string opposite = string.Concat(lower.Where((_, column) => upper[column] != '-'));
            return string.Concat(placement.Places.Select(place => place < 0 ? '-' : char.ToUpperInvariant(opposite[place])));
        }

        string letters = LettersBy(best);
        return rivals.Find(other => other.Rank == best.Rank && LettersBy(other) != letters) is not { } rival ? best
            : throw new InputException(
                alignment.FileName,
                rival.Row.Line,
                $"both {best.Row} and {rival.Row} could be the template of {best.Chain}, and they are aligned differently; remove one");
    }

    // Each chain gets the columns up to the next one's start, so that an insertion is reported once.
    private void ThreadRow(List<Placement> placed, FastaRecord target)
    {
        FastaRecord template = placed[0].Row;
        (string upper, string lower) = alignment.Pair(template, target);
        int[] columns = [.. Enumerable.Range(0, upper.Length).Where(column => upper[column] != '-')];
        foreach (Placement placement in placed)
        {
            int skipped = placed.Exists(other => other.Last < placement.First) ? placement.First : 0;
            int start = skipped > 0 ? columns[skipped] : 0;
            int end = placed.Where(other => other.First > placement.Last).Select(other => columns[other.First]).Append(upper.Length).Min();
            _threading.AddPair(
                template.WithLetters(upper[start..end]),
                target.WithLetters(lower[start..end]),
                placement.Matched,
                Array.ConvertAll(placement.Places, place => place < 0 ? place : place - skipped));
            DropOutsideRange(placement);
        }
    }

    private void DropOutsideRange(Placement placement)
    {
        if (placement.Row.Description?.Cut(chains) is { } inRange)
        {
            _threading.Drop(placement.Chain.Residues.Except(inRange.SelectMany(chain => chain.Residues)));
        }
    }

    private InputException NoTemplate(List<FastaRecord> templates)
    {
        if (templates is [{ Description: { } range } only] && range.Cut(chains) is [])
        {
            return new InputException(
                alignment.FileName, only.Line,
                $"{only} starts at {range.FirstChain}:{range.First}, which is no amino acid of the structure");
        }

        return Chain.NearestMiss(templates, chains, alignment.FileName) ?? new InputException(
            alignment.FileName,
            templates[0].Line,
            $"no row of the alignment has the sequence of a chain, as the template must; the structure has {Chain.Sizes(chains)}");
    }
}
