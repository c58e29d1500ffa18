using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>A design under any header. It means what it would as the only record of its file.</summary>
internal sealed record PlainDesign(string FileName, FastaRecord Record)
    : Design(FileName, Record, HashOf(Record, $"design {Record.Says.IsExplicit} {string.Join(',', Record.Says.ChainIds)}"))
{
    /// <summary>
    /// The records as designs, or null. They are designs if each has a letter for every residue of the structure, or of the same
    /// named chains. A minority that fits nothing fails by itself.
    /// </summary>
    public static List<Design>? Among(List<FastaRecord> records, SequenceFile file, List<Chain> chains)
    {
        List<(FastaRecord Record, List<Chain> Chains)> fitting =
            [.. records.Select(record => (Record: record, Chains: ChainsOf(record, chains))).Where(fit => fit.Chains.Count > 0)];
        bool areAlike =
            fitting.TrueForAll(fit => fit.Chains.SequenceEqual(fitting[0].Chains) && fit.Record.Says.Role == records[0].Says.Role);
        bool repeatOneChain = records[0].Says.IsExplicit && records.TrueForAll(record => record.Header == records[0].Header);
        if (2 * fitting.Count(fit => !fit.Record.HasGap) <= records.Count || !areAlike || repeatOneChain)
        {
            return null;
        }

        HashSet<FastaRecord> fit = [.. fitting.Select(each => each.Record)];
        FastaRecord Checked(FastaRecord record) => fit.Contains(record) || record.Fault is not null ? record
            : new FastaRecord(record.Header, record.Line, record.Letters) { Fault = Misfit(record, file.FileName, fitting[0].Chains) };
        List<Design> designs = [.. records.Select(record => new PlainDesign(file.FileName, Checked(record)))];
        designs[0] = designs[0] with { FormerHashes = HashesOfFirstRecord(file.Content) };
        return designs;
    }

    public override Threading Thread(IReadOnlyList<PlannedResidue> residues) => new RecordMatching(FileName, residues).Thread([Record]);

    private static List<Chain> ChainsOf(FastaRecord record, List<Chain> chains)
    {
        List<Chain> named = Chain.NamedBy(record, chains);
        bool HasLengthOf(Chain chain) => chain.Residues.Length == record.Row.Length;
        bool isWhole = record.Row.Length == chains.Sum(chain => chain.Residues.Length)
            || (HasLengthOf(chains[0]) && chains.Count > 1 && chains.TrueForAll(chain => chain.HasSequenceOf(chains[0])));
        return record.Fault is not null || Chain.NamesAbsent(record, chains) ? []
            : named.Count > 0 ? named.TrueForAll(HasLengthOf) ? named : []
            : isWhole ? chains
            : [];
    }

    private static InputException Misfit(FastaRecord record, string fileName, List<Chain> chains) => new(
        fileName, record.Line,
        $"{record}, with {record.Row.Length} letters, is no design for {Chain.Sizes(chains)}, as the other records are");

    // Whoever appended the second record may have ended the last line first, or added a blank one.
    private static string[] HashesOfFirstRecord(byte[] content)
    {
        int first = content.IndexOf((byte)'>');
        int end = content.AsSpan(first + 1).IndexOf("\n>"u8) is >= 0 and int length ? first + length + 2 : 0;
        int shortest = content.AsSpan(0, end).TrimEnd("\r\n"u8).Length;
        const int MostLineEnds = 6;
        return [.. Enumerable.Range(shortest, Math.Min(end - shortest, MostLineEnds) + 1).Select(cut => HashOf(content.AsSpan(0, cut)))];
    }
}
