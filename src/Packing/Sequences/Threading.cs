using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <summary>Collects what a new sequence makes of each residue. Nothing changes before <see cref="Apply"/>.</summary>
internal sealed class Threading(string fileName)
{
    private readonly List<(PlannedResidue Residue, AminoAcid Target)> _mutated = [];
    private readonly List<PlannedResidue> _dropped = [];
    private readonly List<PlannedResidue> _held = [];
    private readonly List<string> _warnings = [];

    /// <summary>Changes the residues, and returns what the user should know.</summary>
    public List<string> Apply()
    {
        _mutated.ForEach(change => change.Residue.Target = change.Target);
        _dropped.ForEach(residue => residue.Role = ResidueRole.Dropped);
        _held.ForEach(residue => residue.IsHeldBySequence = true);
        return _warnings;
    }

    public void Warn(string warning) => _warnings.Add(warning);

    public void WarnOf(string what, IEnumerable<Residue> residues) => _warnings.AddList(what, residues);

    public void WarnOfUnchanged(IEnumerable<Chain> chains) =>
        _warnings.AddRange(chains.Select(chain => $"{fileName} has no record for {chain}, which keeps its sequence"));

    public void Drop(IEnumerable<PlannedResidue> residues) => _dropped.AddRange(residues);

    /// <summary>The places are those of the chain's residues in the ungapped template; a residue at −1 is dropped.</summary>
    public void AddPair(FastaRecord template, FastaRecord target, Chain chain, int[] places)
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
                string residues = inserted.Length == 1 ? "1 residue" : $"{inserted.Length} residues";
                Warn($"insertion not built: {residues} ({inserted.ToUpperInvariant()}) {where}");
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
            else if (targetRow[column] is not ('-' or FastaRecord.Block))
            {
                inserted += targetRow[column];
            }
        }

        ReportInsertion($"after {chain.Residues[next - 1].Id}");
        Drop(chain.Residues.Where((_, i) => places[i] < 0));
    }

    /// <summary>False, with nothing added, unless the record has a letter for each residue or contains the chain's own sequence.</summary>
    public bool TryAddPlain(FastaRecord record, Chain chain)
    {
        string letters = record.Row;
        if (letters.Length != chain.Residues.Length)
        {
            if (chain.Locate(record.Ungapped) is not { } places)
            {
                return false;
            }

            FastaRecord row = record.WithLetters(record.Ungapped);
            AddPair(row, row, chain, places);
            return true;
        }

        RequireBreaks(record, chain);

        // A bare sequence in mixed case follows the convention of SCWRL and FASPR, where lower case means "hold".
        bool caseHolds = record.Header is null && letters.Any(char.IsAsciiLetterUpper);
        for (int i = 0; i < letters.Length; i++)
        {
            Assign(chain.Residues[i], letters[i], record);
        }

        _held.AddRange(chain.Residues.Where((_, i) => caseHolds && char.IsAsciiLetterLower(letters[i])));
        return true;
    }

    /// <exception cref="InputException">The letter is that of no standard amino acid.</exception>
    public void Assign(PlannedResidue residue, char letter, FastaRecord record)
    {
        letter = char.ToUpperInvariant(letter);
        bool keeps = letter == 'X' || letter == residue.Letter || (letter == FastaRecord.Block && residue.Original is null);
        if (letter == '-')
        {
            _dropped.Add(residue);
        }
        else if (!keeps)
        {
            string what = letter == FastaRecord.Block ? "a ligand's letter ('.' or lower case)" : $"the letter '{letter}'";
            _mutated.Add((residue, AminoAcid.WithLetter(letter) ?? throw new InputException(
                fileName, record.Line, $"{record} gives {residue.Id} {what}, which is none of the 20 standard amino acids")));
        }
    }

    // Chains in another order than the structure's have the right length in all, and would be shifted against each other.
    private void RequireBreaks(FastaRecord record, Chain chain)
    {
        int place = 0;
        foreach (string part in record.Letters.Split('/')[..^1])
        {
            place += part.Length;
            if (place > 0 && place < chain.Residues.Length && chain.Residues[place] is { FollowsPrevious: true } next
                && next.Id.Chain == chain.Residues[place - 1].Id.Chain)
            {
                throw new InputException(
                    fileName,
                    record.Line,
                    $"{record} ends a chain after {place} letters, but the structure's goes on at {next.Id}; "
                    + "give the chains in the structure's order, or a record for each, named like '>A'");
            }
        }
    }
}
