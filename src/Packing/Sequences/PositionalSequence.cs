using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Sequences;

/// <summary>The program whose rules a sequence file follows.</summary>
internal enum SequenceRules
{
    SidechainLR,
    Scwrl,
    Faspr,
}

/// <summary>A sequence as SCWRL4 and FASPR take it: a letter for each residue, in the input's order and across its chains.</summary>
/// <remarks>Lower case holds a residue whose type stays the same and whose side chain is complete.</remarks>
internal static class PositionalSequence
{
    /// <exception cref="InputException">The sequence does not fit the residues.</exception>
    public static void Apply(SequenceFile file, List<PlannedResidue> peptides, Action<string, IReadOnlyList<PlannedResidue>> warn)
    {
        string letters = Letters(file);
        var unknown = new List<PlannedResidue>();
        foreach ((PlannedResidue residue, char written) in Counted(file, peptides, letters.Length).Zip(letters))
        {
            char letter = char.ToUpperInvariant(written);
            AminoAcid? kind = AminoAcid.WithLetter(letter);
            if (kind is null && file.Rules == SequenceRules.Faspr && letter != 'X')
            {
                throw new InputException(
                    file.FileName, null, $"{residue.Id} gets the letter '{letter}', which is none of the 20 standard amino acids");
            }

            // A modified residue stays what it is under its parent's letter, or under one that names no amino acid.
            if (residue.Source.IsHetero && (kind is null || letter == residue.Letter))
            {
                continue;
            }

            residue.Target = kind ?? (file.Rules == SequenceRules.Scwrl ? AminoAcid.WithLetter('G') : residue.Original);
            residue.IsHeldBySequence = kind is not null && char.IsAsciiLetterLower(written);
            unknown.AddRange(kind is null ? [residue] : []);
        }

        string fate = file.Rules == SequenceRules.Scwrl ? "made glycine" : "left with the input's type";
        warn($"{fate}, since the sequence names no amino acid there", unknown);
    }

    // FASPR stops at the first empty line, and passes over Z. Neither program has a use for a FASTA header.
    private static string Letters(SequenceFile file)
    {
        using var raw = new MemoryStream(file.Content);
        bool isFaspr = file.Rules == SequenceRules.Faspr;
        IEnumerable<string> lines = Latin1Text.ReadText(raw, file.FileName, new ReadOptions()).Split('\n')
            .TakeWhile(line => !isFaspr || line.Length > 0)
            .Where(line => !line.StartsWith('>'));
        return string.Concat(lines.SelectMany(line => line).Where(c => char.IsAsciiLetter(c) && !(isFaspr && c is ('Z' or 'z'))));
    }

    // SCWRL4 counts the residues in ATOM records that have a whole backbone, and FASPR all in ATOM records. A caller may also
    // count modified ones. Each of these lists lies within the next, so a length fits one reading at most.
    private static List<PlannedResidue> Counted(SequenceFile file, List<PlannedResidue> peptides, int length)
    {
        List<PlannedResidue> inAtomRecords = peptides.FindAll(residue => !residue.Source.IsHetero);
        List<PlannedResidue> whole =
            inAtomRecords.FindAll(residue => residue is { N: not null, CA: not null, C: not null } && residue.Source.IndexOf("O") >= 0);
        List<PlannedResidue>[] readings = [whole, inAtomRecords, peptides];
        return Array.Find(readings, residues => residues.Count == length && length > 0) ?? throw new InputException(
            file.FileName,
            null,
            $"the sequence has {length} letters, but the structure has {inAtomRecords.Count} residues in all its chains");
    }
}
