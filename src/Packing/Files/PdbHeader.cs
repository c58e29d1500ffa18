using System.Globalization;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Files;

/// <summary>Writes the records before a PDB file's atoms, brought into line with mutated and dropped residues.</summary>
internal sealed class PdbHeader(PdbFile file, TextWriter writer, OutputResidue[] model, ResidueChanges changes)
{
    private const string MarkerRecord = "REMARK 999 " + StructureFile.Marker;
    private const int NamesPerLine = 13;

    private readonly HashSet<string> _rewrittenChains = [];

    /// <summary>Returns the first MODEL record, if there is one, without writing it.</summary>
    public string? Write(bool keepLaterModels)
    {
        int start = PdbFile.RecordName(file.Line(0)) is "HEADER" ? 1 : 0;
        if (start == 1)
        {
            writer.WriteLine(file.Line(0));
        }

        writer.WriteLine(MarkerRecord);
        string? modelRecord = null;
        for (int index = start; index < file.FirstAtomLine; index++)
        {
            ReadOnlySpan<char> line = file.Line(index);
            ReadOnlySpan<char> record = PdbFile.RecordName(line);
            if (record is "MODEL")
            {
                modelRecord = line.ToString();
            }
            else if (record is "SEQRES" && changes.Chains.Contains(Text(line, 11)))
            {
                WriteSequence(Text(line, 11));
            }
            else if (!line.StartsWith(MarkerRecord) && (keepLaterModels || record is not "NUMMDL"))
            {
                WriteIfStillTrue(line, record);
            }
        }

        return modelRecord;
    }

    /// <summary>The 0-based columns of each residue that a record names: its name, its chain, and its number with insertion code.</summary>
    private static (int Name, int Chain, int Number)[] NamedResidues(ReadOnlySpan<char> record) => record switch
    {
        "HELIX" => [(15, 19, 21), (27, 31, 33)],
        "SHEET" => [(17, 21, 22), (28, 32, 33), (45, 49, 50), (60, 64, 65)],
        "SSBOND" or "CISPEP" => [(11, 15, 17), (25, 29, 31)],
        "LINK" => [(17, 21, 22), (47, 51, 52)],
        "SITE" => [(18, 22, 23), (29, 33, 34), (40, 44, 45), (51, 55, 56)],
        "MODRES" => [(12, 16, 18)],
        "HET" => [(7, 12, 13)],
        _ => [],
    };

    private static string Text(ReadOnlySpan<char> line, int column) => PdbFile.Field(line, column, 1).Trim().ToString();

    private void WriteIfStillTrue(ReadOnlySpan<char> line, ReadOnlySpan<char> record)
    {
        if ((record.StartsWith("DBREF") && changes.Chains.Contains(Text(line, 12)))
            || (record is "SEQADV" && changes.Chains.Contains(Text(line, 16))))
        {
            return;
        }

        char[] patched = line.ToArray();
        foreach ((int name, int chain, int number) in NamedResidues(record))
        {
            if (!Hybrid36.TryParse(PdbFile.Field(line, number, 4), out int value))
            {
                continue;
            }

            var id = new ResidueId(Text(line, chain), value, Text(line, number + 4));
            OutputResidue? changed = changes.Of(id);
            bool survivesMutation = record is "HELIX" or "SHEET" or "CISPEP" or "SITE";
            if ((changed is not null && (changed.IsDropped || !survivesMutation))
                || (record is "SSBOND" && changes.BrokenBridges.Contains(id)))
            {
                return;
            }

            changed?.NewName!.CopyTo(patched.AsSpan(name));
        }

        writer.WriteLine(patched);
    }

    private void WriteSequence(string chain)
    {
        if (!_rewrittenChains.Add(chain))
        {
            return;
        }

        string[] names =
        [
            .. model
                .Where(residue => residue.Source.Id.Chain == chain && residue.IsPeptide && !residue.IsDropped)
                .Select(residue => (residue.NewName ?? ResidueNames.Standard(residue.Source.Name)).PadLeft(3)),
        ];
        int serial = 0;
        foreach (string[] row in names.Chunk(NamesPerLine))
        {
            writer.WriteLine(
                string.Create(CultureInfo.InvariantCulture, $"SEQRES {++serial,3} {chain,1} {names.Length,4}  {string.Join(' ', row)}"));
        }
    }
}
