using System.Text.RegularExpressions;
using SidechainLR.Stages.Formats;

namespace SidechainLR.Stages.Structures;

/// <summary>Gives a structure's chains the sequences of a FASTA file.</summary>
internal sealed partial class Threading(string fileName, List<PlannedResidue> peptides, List<string> warnings)
{
    private readonly List<Chain> _chains = [.. peptides.GroupBy(residue => residue.Id.Chain).Select(chain => new Chain(chain.Key, [.. chain]))];
    private readonly HashSet<Chain> _done = [];

    /// <exception cref="InputException">The records do not fit the chains.</exception>
    public void Apply(List<FastaRecord> records)
    {
        var whole = new Chain(null, [.. _chains.SelectMany(chain => chain.Residues)]);
        if (records.Count == 2 && _chains.Count > 1 && TryPair(records[0], records[1], [whole], isOnlyPair: true))
        {
            return;
        }

        if (records is [{ } only] && _chains.Count > 1 && NamedChains(only).Count == 0 && only.Letters.Replace("/", "").Length == whole.Residues.Length)
        {
            ApplyPlain(only, whole);
            return;
        }

        var unnamed = new List<FastaRecord>();
        for (int i = 0; i < records.Count; i++)
        {
            if (i + 1 < records.Count && IsPairLikely(records[i], records[i + 1], records.Count)
                && TryPair(records[i], records[i + 1], _chains, isOnlyPair: records.Count == 2))
            {
                i++;
            }
            else if (NamedChains(records[i]) is { Count: > 0 } named)
            {
                named.ForEach(chain => ApplyPlain(records[i], chain));
            }
            else
            {
                unnamed.Add(records[i]);
            }
        }

        ApplyInOrder(unnamed);
        foreach (Chain chain in _chains.Where(chain => !_done.Contains(chain)))
        {
            warnings.Add($"{fileName} has no record for {chain}, which keeps its sequence");
        }
    }

    private static bool Matches(char letter, PlannedResidue residue) => letter == residue.Letter || letter == 'X' || residue.Letter == 'X';

    /// <summary>
    /// Where each residue stands in a sequence that may also hold residues without coordinates, or null. Each unbroken
    /// stretch of the chain must occur whole, and takes the first place after the stretch before it.
    /// </summary>
    private static int[]? Locate(Chain chain, string sequence)
    {
        PlannedResidue[] residues = chain.Residues;
        int[] places = new int[residues.Length];
        for (int start = 0, end, place = 0; start < residues.Length; start = end)
        {
            for (end = start + 1; end < residues.Length && residues[end].FollowsPrevious;)
            {
                end++;
            }

            // Numbers that skip forward tell where a short stretch belongs, if its letters fit there.
            long numbered = start == 0 ? 0 : (long)places[start - 1] + residues[start].Id.Number - residues[start - 1].Id.Number;
            bool FitsAt(long at) => at + end - start <= sequence.Length
                && Enumerable.Range(0, end - start).All(i => Matches(sequence[(int)at + i], residues[start + i]));
            place = numbered > place && sequence.Length - numbered >= residues.Length - start && FitsAt(numbered) ? (int)numbered : place;
            while (!FitsAt(place))
            {
                if (++place > sequence.Length)
                {
                    return null;
                }
            }

            for (int i = start; i < end; i++)
            {
                places[i] = place++;
            }
        }

        return places;
    }

    // "A", "1abc_A", "1abc:A", "chain A", and the PDB's "1ABC_1|Chains A, B[auth C]|…".
    [GeneratedRegex(@"\bchains?[ _:=]+(?<list>[^|]+)", RegexOptions.IgnoreCase)]
    private static partial Regex ChainList();

    [GeneratedRegex(@"\[auth (?<id>[^\]]+)\]")]
    private static partial Regex AuthorId();

    private List<Chain> NamedChains(FastaRecord record)
    {
        static string IdOf(string item) => AuthorId().Match(item) is { Success: true } author ? author.Groups["id"].Value : item.Split(' ')[0];

        string header = record.Header ?? "";
        Match list = ChainList().Match(header);
        string[] ids = list.Success
            ? [.. list.Groups["list"].Value.Split(',', StringSplitOptions.TrimEntries).Select(IdOf)]
            : header.Split(' ', '\t')[0].Split('_', ':', '|')[^1].Split(',');
        return _chains.FindAll(chain => chain.Id != "" && ids.Contains(chain.Id));
    }

    // Two records of one length might also be the new sequences of two chains of that length.
    private bool IsPairLikely(FastaRecord first, FastaRecord second, int recordCount)
    {
        (List<Chain> ofFirst, List<Chain> ofSecond) = (NamedChains(first), NamedChains(second));
        if (ofFirst.Count > 0 && ofSecond.Count > 0)
        {
            return ofFirst.SequenceEqual(ofSecond);
        }

        return first.Letters.Contains('-') || second.Letters.Contains('-') || recordCount != _chains.Count;
    }

    /// <summary>A pair serves the chains that it names. If it names none, the only pair serves all that it fits, and any other the next one.</summary>
    private bool TryPair(FastaRecord first, FastaRecord second, List<Chain> chains, bool isOnlyPair)
    {
        if (first.Letters.Replace("/", "").Length != second.Letters.Replace("/", "").Length)
        {
            return false;
        }

        // A record that is exactly the chain's sequence is the template sooner than one that merely contains it.
        foreach (bool exactly in (bool[])[true, false])
        {
            foreach ((FastaRecord template, FastaRecord target) in (ReadOnlySpan<(FastaRecord, FastaRecord)>)[(first, second), (second, first)])
            {
                List<Chain> named = [.. chains.Intersect([.. NamedChains(template), .. NamedChains(target)])];
                bool isFound = false;
                foreach (Chain chain in (named.Count > 0 ? named : chains).Where(chain => !_done.Contains(chain)))
                {
                    if ((!isFound || isOnlyPair || named.Count > 0) && (!exactly || template.Ungapped.Length == chain.Residues.Length)
                        && Locate(chain, template.Ungapped) is { } places)
                    {
                        ApplyPair(template, target, chain, places);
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

    private void ApplyPair(FastaRecord template, FastaRecord target, Chain chain, int[] places)
    {
        _done.Add(chain);
        (string templateRow, string targetRow) = (template.Letters.Replace("/", ""), target.Letters.Replace("/", ""));
        (int next, int place, string inserted) = (0, -1, "");
        void ReportInsertion(string where)
        {
            if (inserted.Length > 0)
            {
                warnings.Add($"insertion not built: {inserted.Length} residue{(inserted.Length == 1 ? "" : "s")} ({inserted.ToUpperInvariant()}) {where}");
                inserted = "";
            }
        }

        for (int column = 0; column < templateRow.Length; column++)
        {
            if (templateRow[column] != '-' && next < places.Length && ++place == places[next])
            {
                ReportInsertion($"before {chain.Residues[next].Id}");
                Assign(chain.Residues[next++], targetRow[column], target);
            }
            else if (targetRow[column] != '-')
            {
                inserted += targetRow[column];
            }
        }

        ReportInsertion($"after {chain.Residues[^1].Id}");
    }

    private void ApplyInOrder(List<FastaRecord> unnamed)
    {
        List<Chain> open = _chains.FindAll(chain => !_done.Contains(chain));
        if (unnamed is [{ } joined] && joined.Letters.Contains('/') && open.Count > 1)
        {
            unnamed = [.. joined.Letters.Split('/').Select(part => new FastaRecord(joined.Header, joined.Line, part))];
        }

        if (unnamed.Count == open.Count)
        {
            for (int i = 0; i < open.Count; i++)
            {
                ApplyPlain(unnamed[i], open[i]);
            }
        }
        else if (unnamed is [{ } shared] && open.Count > 0 && open.TrueForAll(chain => chain.Sequence == open[0].Sequence))
        {
            open.ForEach(chain => ApplyPlain(shared, chain));
        }
        else if (unnamed.Count > 0)
        {
            string chains = string.Join(", ", _chains.Take(8).Select(chain => $"{chain} of {chain.Residues.Length} residues"));
            throw new InputException(
                fileName,
                unnamed[0].Line,
                $"cannot tell which chain {unnamed[0]} is for; the structure has {chains}. Give one record for each chain, named like '>A', "
                + "or a pair of one aligned length whose template is the chain's own sequence");
        }
    }

    private void ApplyPlain(FastaRecord record, Chain chain)
    {
        if (!_done.Add(chain))
        {
            throw new InputException(
                fileName,
                record.Line,
                $"{record} is the second for {chain}; as an aligned pair, the two need one length, and the template must be the chain's own sequence");
        }

        string letters = record.Letters.Replace("/", "");
        if (letters.Length != chain.Residues.Length)
        {
            if (Locate(chain, record.Ungapped) is not { } places)
            {
                throw new InputException(
                    fileName, record.Line, $"{record} has {letters.Length} letters, but {chain} has {chain.Residues.Length} residues; "
                    + "give one letter for each residue, or an aligned pair of template and target");
            }

            var row = new FastaRecord(record.Header, record.Line, record.Ungapped);
            ApplyPair(row, row, chain, places);
            return;
        }

        // A bare sequence in mixed case follows the convention of SCWRL and FASPR, where lower case means "hold".
        bool caseHolds = record.Header is null && letters.Any(char.IsAsciiLetterUpper);
        for (int i = 0; i < letters.Length; i++)
        {
            Assign(chain.Residues[i], letters[i], record);
            chain.Residues[i].IsHeldBySequence = caseHolds && char.IsAsciiLetterLower(letters[i]);
        }
    }

    private void Assign(PlannedResidue residue, char letter, FastaRecord record)
    {
        letter = char.ToUpperInvariant(letter);
        if (letter == '-')
        {
            residue.Role = ResidueRole.Dropped;
        }
        else if (letter != 'X' && letter != residue.Letter)
        {
            residue.Target = AminoAcid.WithLetter(letter)
                ?? throw new InputException(
                    fileName, record.Line, $"{record} gives {residue.Id} the letter '{letter}', which is none of the 20 standard amino acids");
        }
    }

    /// <summary>The amino acids of one chain id; a null id stands for all chains in a row.</summary>
    private sealed class Chain(string? id, PlannedResidue[] residues)
    {
        public string? Id => id;

        public PlannedResidue[] Residues => residues;

        public string Sequence => string.Concat(residues.Select(residue => residue.Letter));

        public override string ToString() => id switch
        {
            null => "the structure",
            "" => "the unnamed chain",
            _ => $"chain {id}",
        };
    }
}
