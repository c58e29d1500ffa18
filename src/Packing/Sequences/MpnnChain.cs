using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>A chain as the design programs see it: the residue, if any, that each of their letters stands for.</summary>
/// <param name="id">Its id.</param>
/// <param name="residues">All that have this id, amino acids or not, in the file's order.</param>
internal sealed class MpnnChain(string id, PlannedResidue[] residues)
{
    // LigandMPNN leaves out residues of zero occupancy and most modified ones. Many more would mean another protein.
    private const double LeastShareRead = 0.8;

    public string Id => id;

    public int AminoAcids => residues.Count(residue => residue.IsPeptide);

    /// <summary>The residue of each letter of a native sequence; null if the sequence is not this chain's.</summary>
    /// <param name="letters">In upper case.</param>
    /// <param name="program">Who wrote it.</param>
    public PlannedResidue?[]? SlotsOfNative(string letters, DesignProgram program)
    {
        // A backbone of one amino acid has no sequence to compare.
        bool isBlank = residues.Where(residue => residue.IsPeptide).DistinctBy(residue => residue.Letter).Count() == 1
            && letters.Distinct().Count() > 1;
        return Layouts(letters.Length, program).FirstOrDefault(
            slots => slots.Zip(letters).All(at => IsNative(at.First, at.Second, isBlank)))
            ?? (program == DesignProgram.LigandMpnn ? SlotsOfMost(letters) : null);
    }

    /// <summary>The residue of each letter of a design, judged by length and padding alone; null if it does not fit.</summary>
    public PlannedResidue?[]? SlotsOfDesign(string letters, DesignProgram program) => Layouts(letters.Length, program)
        .FirstOrDefault(
            slots => slots.Zip(letters).All(at => at.Second == 'X' || at.First is { IsPeptide: true } or { Original: not null }));

    /// <summary>Where a native sequence first departs from the chain, in words.</summary>
    public string Difference(string letters, DesignProgram program)
    {
        if (Layouts(letters.Length, program).FirstOrDefault() is not { } slots)
        {
            return $"it has {letters.Length} letters for the {AminoAcids} residues of {this}";
        }

        int place = Enumerable.Range(0, slots.Length).First(i => !IsNative(slots[i], letters[i], isBlank: false));
        return $"its letter {place + 1} for {this} is '{letters[place]}' where the structure has "
            + $"{slots[place]?.Source.ToString() ?? "a gap"}";
    }

    public override string ToString() => id == "" ? "the unnamed chain" : $"chain {id}";

    // The programs write X for every name but the 20 standard ones, and may have read another alternate location.
    private static bool IsNative(PlannedResidue? residue, char letter, bool isBlank) => residue is null
        ? letter == 'X'
        : letter == residue.Letter || (letter == 'X' && residue.Source.Name != residue.Original?.Name) || residue.Source.HadAlternates
            || isBlank;

    private IEnumerable<PlannedResidue?[]> Layouts(int length, DesignProgram program)
    {
        PlannedResidue?[]?[] layouts =
            [program == DesignProgram.ProteinMpnn ? ByNumber(length) : ByAlphaCarbon(), Array.FindAll(
                residues, residue => residue.IsPeptide)];
        return layouts.OfType<PlannedResidue?[]>().Where(slots => slots.Length == length);
    }

    /// <summary>ProteinMPNN: ATOM records and MSE, by number and insertion code, with an empty slot for each number skipped.</summary>
    private PlannedResidue?[]? ByNumber(int mostSlots)
    {
        IEnumerable<PlannedResidue> sorted = residues
            .Where(residue => !residue.Source.IsHetero || residue.Source.Name == "MSE")
            .DistinctBy(residue => residue.Id)
            .OrderBy(residue => residue.Id.Number)
            .ThenBy(residue => residue.Id.InsertionCode, StringComparer.Ordinal);
        var slots = new List<PlannedResidue?>();
        foreach (PlannedResidue residue in sorted)
        {
            long skipped = slots.Count == 0 ? 0 : Math.Max(0, (long)residue.Id.Number - slots[^1]!.Id.Number - 1);
            if (slots.Count + skipped >= mostSlots)
            {
                return null;
            }

            slots.AddRange(new PlannedResidue?[skipped]);
            slots.Add(residue);
        }

        return [.. slots];
    }

    /// <summary>LigandMPNN: every amino acid with a CA, also a free one, in the file's order.</summary>
    private PlannedResidue[] ByAlphaCarbon() =>
        Array.FindAll(residues, residue => residue.CA is not null && (residue.IsPeptide || residue.Original is not null));

    private PlannedResidue?[]? SlotsOfMost(string letters)
    {
        PlannedResidue[] all = ByAlphaCarbon();
        bool Fits(int letter, int place) => IsNative(all[place], letters[letter], isBlank: false);
        return letters.Length >= LeastShareRead * all.Length && letters.Distinct().Count() > 1
            && Subsequence.Find(letters.Length, all.Length, Fits) is var (earliest, latest) && earliest.SequenceEqual(latest)
            ? Array.ConvertAll(earliest, place => all[place])
            : null;
    }
}
