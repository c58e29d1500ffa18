using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Sequences;

/// <summary>Gives a chain the sequence of a record, or of an aligned pair's target.</summary>
internal sealed class Threading(string fileName, List<string> warnings)
{
    /// <summary>The places are those of the chain's residues in the ungapped template; a residue at −1 is dropped.</summary>
    public void ApplyPair(FastaRecord template, FastaRecord target, Chain chain, int[] places)
    {
        string templateRow = template.Row;
        string targetRow = target.Row;
        int next = Array.FindIndex(places, at => at >= 0);
        int place = -1;
        string inserted = "";
        void ReportInsertion(string where)
        {
            if (inserted.Length > 0)
            {
                warnings.Add(
                    $"insertion not built: {inserted.Length} residue{(inserted.Length == 1 ? "" : "s")} "
                    + $"({inserted.ToUpperInvariant()}) {where}");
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

        ReportInsertion($"after {chain.Residues[next - 1].Id}");
        for (int i = 0; i < places.Length; i++)
        {
            chain.Residues[i].Role = places[i] < 0 ? ResidueRole.Dropped : chain.Residues[i].Role;
        }
    }

    /// <summary>
    /// False, with nothing changed, unless the record has a letter for each residue or contains the chain's own sequence.
    /// </summary>
    public bool TryPlain(FastaRecord record, Chain chain)
    {
        string letters = record.Row;
        if (letters.Length != chain.Residues.Length)
        {
            if (chain.Locate(record.Ungapped) is not { } places)
            {
                return false;
            }

            var row = new FastaRecord(record.Header, record.Line, record.Ungapped);
            ApplyPair(row, row, chain, places);
            return true;
        }

        // A bare sequence in mixed case follows the convention of SCWRL and FASPR, where lower case means "hold".
        bool caseHolds = record.Header is null && letters.Any(char.IsAsciiLetterUpper);
        for (int i = 0; i < letters.Length; i++)
        {
            Assign(chain.Residues[i], letters[i], record);
            chain.Residues[i].IsHeldBySequence = caseHolds && char.IsAsciiLetterLower(letters[i]);
        }

        return true;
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
                    fileName, record.Line,
                    $"{record} gives {residue.Id} the letter '{letter}', which is none of the 20 standard amino acids");
        }
    }
}
