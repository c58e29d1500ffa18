using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>A design of ProteinMPNN or LigandMPNN.</summary>
/// <param name="FileName">For messages.</param>
/// <param name="Record">Its record.</param>
/// <param name="Says">Its program, and its chains if its own header or the native's names them.</param>
/// <param name="Native">The record that repeats the structure's sequence, unless it was removed.</param>
internal sealed record MpnnDesign(string FileName, FastaRecord Record, MpnnHeader Says, FastaRecord? Native) : Design(
    FileName,
    Record,
    HashOf(Record, $"{Says.Program} {string.Join(',', Says.Chains ?? [])} {Native?.Letters.ToUpperInvariant()} {Native?.Fault?.Cause}"))
{
    /// <summary>The designs of a file that such a program wrote, or null. Each goes with the last native record before it.</summary>
    /// <exception cref="InputException">There is only a native record.</exception>
    public static List<Design>? Among(List<FastaRecord> records, string fileName)
    {
        List<MpnnHeader?> headers = records.ConvertAll(record => MpnnHeader.Parse(record.Header));
        if (headers.Find(header => header is not null) is not { } first)
        {
            return null;
        }

        // A first record that was renamed is still the native one.
        var context = new MpnnHeader(first.Program, IsNative: true, Chains: null);
        FastaRecord? native = null;
        var designs = new List<Design>();
        foreach ((FastaRecord record, MpnnHeader? header) in records.Zip(headers))
        {
            if (header?.IsNative ?? (record == records[0] && !first.IsNative))
            {
                native = record;
                context = header ?? context;
            }
            else
            {
                var says = new MpnnHeader(header?.Program ?? context.Program, IsNative: false, header?.Chains ?? context.Chains);
                designs.Add(new MpnnDesign(fileName, record, says, native));
            }
        }

        return designs.Count > 0
            ? designs
            : throw new InputException(fileName, records[^1].Line, "no design follows the native record; has the design program finished?");
    }

    public override Threading Thread(IReadOnlyList<PlannedResidue> residues) => new MpnnMatching(this, residues).Thread();
}
