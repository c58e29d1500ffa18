using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;
using SidechainLR.Formats.Text;

namespace SidechainLR.Packing.Sequences;

/// <summary>Decides which records of a FASTA file are aligned pairs, and which chain each record or pair is for.</summary>
internal sealed class RecordMatching(string fileName, IReadOnlyList<PlannedResidue> residues)
{
    private readonly List<Chain> _chains = Chain.Split(residues);
    private readonly HashSet<string> _chainIds = [.. residues.Select(residue => residue.IdInFile.Chain)];
    private readonly Threading _threading = new(fileName);
    private readonly HashSet<Chain> _done = [];

    // Why two records that look like a pair are none. It is the better message if they fit no chain singly either.
    private readonly Dictionary<FastaRecord, InputException> _nearMisses = [];

    /// <summary>How a template's row may relate to its chain, the surest first.</summary>
    private enum Fit
    {
        Exact,
        Contains,
        Stretch,
    }

    /// <summary>More records than this cannot all be used: a pair for each protein chain, and a record for each other.</summary>
    public int MostRecords => (2 * _chains.Count) + _chainIds.Count(id => !_chains.Exists(chain => chain.Id == id));

    /// <summary>The fault that was thrown is that two readings fit, and not that none does.</summary>
    public bool IsAmbiguous { get; private set; }

    private string ChainSizes => Chain.Sizes(_chains);

    /// <exception cref="InputException">A record is malformed, or the records do not fit the chains.</exception>
    public Threading Thread(List<FastaRecord> records)
    {
        if (records.Find(record => record.Fault is not null) is { } malformed)
        {
            throw malformed.Fault!;
        }

        records = records.FindAll(record => !IsOfNucleicAcid(record));
        if (_chains.Count == 1 || !TryAllChainsInARow(records))
        {
            ApplyChainByChain(records);
        }

        _threading.WarnOfUnchanged(_chains.Except(_done));
        return _threading;
    }

    private void ApplyChainByChain(List<FastaRecord> records)
    {
        FastaRecord? paired = null;
        var unnamed = new List<FastaRecord>();
        for (int i = 0; i < records.Count; i++)
        {
            if (i + 1 < records.Count && TryPair(records[i], records[i + 1], records.Count))
            {
                paired = records[i++];
            }
            else if (NamedChains(records[i]) is { Count: > 0 } named)
            {
                named.ForEach(chain => ApplyPlain(records[i], chain));
            }
            else
            {
                unnamed.Add(NamesAbsentChain(records[i]) ? throw AbsentChain(records[i]) : records[i]);
            }
        }

        ApplyInOrder(unnamed);
        if (paired is not null && unnamed.Count > 0 && NamedChains(paired).Count == 0 && Alignment.HaveOneLength(records))
        {
            IsAmbiguous = true;
            throw new InputException(
                fileName,
                unnamed[0].Line,
                $"{unnamed[0]} could be the sequence of a further chain, or a further design or aligned row for the same one. "
                + "Name each record's chain, like '>A'; or give each design all its chains, joined by '/'; or call an alignment .aln");
        }
    }

    private static int[]? Place(FastaRecord template, Chain chain, Fit fit) => fit switch
    {
        Fit.Exact when template.Ungapped.Length != chain.Residues.Length => null,
        Fit.Stretch => chain.Overlay(template.Ungapped) is { Mismatches: [] } overlap ? overlap.Places : null,
        _ => chain.Locate(template.Ungapped),
    };

    /// <summary>Either record may be the template, unless just one says that it is.</summary>
    private static (FastaRecord Template, FastaRecord Target)[] Readings(FastaRecord first, FastaRecord second) =>
        (first.Says.IsTemplate, second.Says.IsTemplate) switch
        {
            (true, false) => [(first, second)],
            (false, true) => [(second, first)],
            _ => [(first, second), (second, first)],
        };

    private bool IsOfNucleicAcid(FastaRecord record) =>
        record.Says.ChainIds.Any(_chainIds.Contains) && !_chains.Exists(chain => record.Says.ChainIds.Contains(chain.Id))
        && record.Says.IsExplicit && record.Ungapped.All("ACGTUINX".Contains);

    private List<Chain> NamedChains(FastaRecord record) => Chain.NamedBy(record, _chains);

    private bool NamesAbsentChain(FastaRecord record) => Chain.NamesAbsent(record, _chains);

    private InputException AbsentChain(FastaRecord record) =>
        Fault(record, $"{record} names chain {Latin1Text.Quote(record.Says.ChainIds[0])}, but the structure's protein is {ChainSizes}");

    private InputException Fault(FastaRecord record, string cause) =>
        _nearMisses.GetValueOrDefault(record) ?? new InputException(fileName, record.Line, cause);

    private bool TryAllChainsInARow(List<FastaRecord> records)
    {
        var whole = new Chain("", "the structure", [.. _chains.SelectMany(chain => chain.Residues)]);
        if (records is [{ } first, { } second] && first.Row.Length == second.Row.Length)
        {
            // A stretch that one chain could hold is that chain's.
            bool spansChains = Math.Min(first.Ungapped.Length, second.Ungapped.Length) > _chains.Max(chain => chain.Residues.Length);
            return ApplyPair(
                first, second, [whole], isOnlyPair: true, spansChains && NamedChains(first).Count == 0 ? Fit.Stretch : Fit.Contains);
        }

        bool isPlain = records is [{ } only] && NamedChains(only).Count == 0 && !NamesAbsentChain(only)
            && _threading.TryAddPlain(only, whole);
        _done.UnionWith(isPlain ? _chains : []);
        return isPlain;
    }

    /// <summary>A pair may span chains. One that lies wholly outside it is not dropped, and keeps its sequence.</summary>
    private void AddPair(FastaRecord template, FastaRecord target, Chain span, int[] places)
    {
        HashSet<PlannedResidue> aligned = [.. span.Residues.Where((_, i) => places[i] >= 0)];
        List<Chain> served = _chains.FindAll(chain => chain.Residues.Any(aligned.Contains));
        if (!_chains.Contains(span) && _chains.Except(served).FirstOrDefault(chain => served.Exists(chain.HasSequenceOf)) is { } copy)
        {
            IsAmbiguous = true;
            throw new InputException(
                fileName,
                template.Line,
                $"{template} spans only some of the chains, and could be for {served.Find(copy.HasSequenceOf)} or for {copy}; "
                + "give a pair for each chain, named like '>template_A' and '>target_A'");
        }

        HashSet<PlannedResidue> touched = [.. served.SelectMany(chain => chain.Residues)];
        _threading.AddPair(template, target, span.Only(touched.Contains), [.. places.Where((_, i) => touched.Contains(span.Residues[i]))]);
        _done.UnionWith(served);
    }

    // Two records of one length might also be the new sequences of two chains of that length.
    private bool IsPairLikely(FastaRecord first, FastaRecord second, int recordCount)
    {
        List<Chain> ofFirst = NamedChains(first);
        List<Chain> ofSecond = NamedChains(second);
        bool hasGap = first.HasGap || second.HasGap;
        if (ofFirst.Count > 0 && ofSecond.Count > 0)
        {
            bool areOfTwoEntries = first.Says.Entry != "" && second.Says.Entry != "" && first.Says.Entry != second.Says.Entry;
            return ofFirst.SequenceEqual(ofSecond) || (recordCount == 2 && areOfTwoEntries)
                || (hasGap && ofFirst.Concat(ofSecond).All(chain => chain.Residues.Length != first.Row.Length));
        }

        if (NamesAbsentChain(first) != NamesAbsentChain(second) && ofFirst.Count + ofSecond.Count > 0 && !hasGap
            && first.Says.Entry == second.Says.Entry)
        {
            return false;
        }

        return hasGap || recordCount != _chains.Count || (recordCount == 2 && first.Says.Role != second.Says.Role)
            || (first.Says.Role != "" && second.Says.Role != "" && first.Says.Role != second.Says.Role)
            || ofFirst.Exists(chain => chain.Locate(first.Ungapped) is not null)
            || ofSecond.Exists(chain => chain.Locate(second.Ungapped) is not null);
    }

    private bool TryPair(FastaRecord first, FastaRecord second, int recordCount)
    {
        if (!IsPairLikely(first, second, recordCount))
        {
            return false;
        }

        bool isAligned = first.Row.Length == second.Row.Length;
        if (isAligned && ApplyPair(first, second, _chains, isOnlyPair: recordCount == 2, Fit.Stretch))
        {
            return true;
        }

        IEnumerable<FastaRecord> templates = Readings(first, second).Select(reading => reading.Template);
        InputException? nearMiss = isAligned ? Chain.NearestMiss(templates, _chains.Except(_done), fileName) : null;
        if (Readings(first, second) is [var (template, target)] && (recordCount == 2 || (template == first && target.Says.Role != "")))
        {
            throw nearMiss ?? new InputException(fileName, template.Line, isAligned
                ? $"{template} is not the sequence of a chain that is still without a record; the structure has {ChainSizes}"
                : $"{template} has {template.Row.Length} columns and {target} has {target.Row.Length}; an aligned pair needs one length");
        }

        if (nearMiss is not null)
        {
            _nearMisses[first] = _nearMisses[second] = nearMiss;
        }

        return false;
    }

    /// <summary>
    /// A pair serves the chains that its template names, or else its target. If neither names one, the only pair serves
    /// all that it fits, and any other the next one.
    /// </summary>
    private bool ApplyPair(FastaRecord first, FastaRecord second, List<Chain> chains, bool isOnlyPair, Fit loosest)
    {
        for (Fit fit = Fit.Exact; fit <= loosest; fit++)
        {
            foreach ((FastaRecord template, FastaRecord target) in Readings(first, second))
            {
                List<Chain> named = [.. chains.Intersect(NamedChains(template) is { Count: > 0 } own ? own : NamedChains(target))];
                bool isFound = false;
                foreach (Chain chain in (named.Count > 0 ? named : chains).Where(chain => !_done.Contains(chain)))
                {
                    if ((!isFound || isOnlyPair || named.Count > 0) && Place(template, chain, fit) is { } places)
                    {
                        // Two bare letters, such as T and Q, are labels of the rows.
                        if (NamesAbsentChain(template) && (template.Header!.Length > 1 || template.Header == target.Header))
                        {
                            throw AbsentChain(template);
                        }

                        AddPair(template, target, chain, places);
                        isFound = true;
                    }
                }

                if (isFound)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void ApplyInOrder(List<FastaRecord> unnamed)
    {
        List<Chain> open = _chains.FindAll(chain => !_done.Contains(chain));
        if (unnamed is [{ Header: not null }, ..] && unnamed.Count == open.Count && _chains.Count > 1)
        {
            IEnumerable<string> mapping = unnamed.Zip(open, (record, chain) => $"{Latin1Text.Quote(record.Header)} to {chain}");
            _threading.Warn($"records of {fileName} that name no chain are taken in order: {string.Join(", ", mapping)}");
        }

        if (unnamed is [{ } joined] && joined.Letters.Contains('/') && open.Count > 1)
        {
            unnamed = [.. joined.Letters.Split('/').Select(joined.WithLetters)];
        }

        if (unnamed.Count == open.Count)
        {
            for (int i = 0; i < open.Count; i++)
            {
                ApplyPlain(unnamed[i], open[i]);
            }
        }
        else if (unnamed is [{ } shared] && open.Count > 0 && open.TrueForAll(chain => chain.HasSequenceOf(open[0])))
        {
            open.ForEach(chain => ApplyPlain(shared, chain));
        }
        else if (unnamed.Count > 0)
        {
            throw Fault(
                unnamed[0],
                $"cannot tell which chain {unnamed[0]} is for; the structure has {ChainSizes}. Give one record for each chain, "
                + "named like '>A', or a pair of one aligned length whose template is the chain's own sequence");
        }
    }

    private void ApplyPlain(FastaRecord record, Chain chain)
    {
        if (!_done.Add(chain))
        {
            throw Fault(
                record,
                $"{record} is the second for {chain}; as an aligned pair, the two need one length, "
                + "and the template must be the chain's own sequence");
        }

        if (!_threading.TryAddPlain(record, chain))
        {
            throw Fault(
                record,
                $"{record} has {record.Row.Length} letters, but {chain} has {chain.Residues.Length} residues; "
                + "give one letter for each residue, or an aligned pair of template and target");
        }
    }
}
