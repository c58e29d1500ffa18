using System.Globalization;
using System.Text.RegularExpressions;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Options;

/// <summary>
/// One item of a selection: everything (<c>*</c>), a chain (<c>B</c>), a residue (<c>A:45B</c>) or a range (<c>A:10-20</c>).
/// </summary>
/// <param name="Chain">Null for every chain.</param>
/// <param name="First">Null for the whole chain.</param>
/// <param name="Last">Null unless this is a range. Without an insertion code, it includes all that its number has.</param>
internal sealed partial record ResidueRange(string? Chain, (int Number, string Code)? First, (int Number, string Code)? Last)
{
    /// <summary>Null if the text is none of the four forms.</summary>
    public static ResidueRange? TryParse(string text)
    {
        Match match = Syntax().Match(text);
        if (!match.Success || text.Length == 0 || (!text.Contains(':') && char.IsAsciiDigit(text[0]) && text.Contains('-')))
        {
            return null;
        }

        (int, string)? End(string name) => match.Groups[name].Success
            ? (int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture), match.Groups[name + "Code"].Value.ToUpperInvariant())
            : null;
        string chain = match.Groups["chain"].Value;
        return new ResidueRange(chain == "*" ? null : chain, End("first"), End("last"));
    }

    /// <summary>The residues that it names. A chain's case matters only if the structure has the chain as it was typed.</summary>
    public List<T> Among<T>(List<T> residues, Func<T, ResidueId> idOf)
    {
        StringComparison comparison = residues.Exists(residue => idOf(residue).Chain == Chain)
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        return residues.FindAll(residue => Covers(idOf(residue)) && (Chain is null || Chain.Equals(idOf(residue).Chain, comparison)));
    }

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Chain ?? "*"}{(First is null && Chain != "" ? "" : ":")}{First?.Number}{First?.Code}"
        + $"{(Last is null ? "" : "-")}{Last?.Number}{Last?.Code}");

    private static int Compare(ResidueId id, (int Number, string Code) end) =>
        id.Number != end.Number
            ? id.Number.CompareTo(end.Number)
            : string.Compare(id.InsertionCode, end.Code, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(
        @"^(?<chain>[^:\s]*)(:((?<first>-?[0-9]{1,9})(?<firstCode>[A-Za-z]?)(-(?<last>-?[0-9]{1,9})(?<lastCode>[A-Za-z]?))?)?)?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Syntax();

    private bool Covers(ResidueId id) => (First, Last) switch
    {
        ({ } first, { } last) => Compare(id, first) >= 0 && (last.Code.Length == 0 ? id.Number <= last.Number : Compare(id, last) <= 0),
        ({ } only, null) => Compare(id, only) == 0,
        _ => true,
    };
}

/// <summary>Ranges separated by commas.</summary>
internal sealed class Selection(IReadOnlyList<ResidueRange> ranges)
{
    public IReadOnlyList<ResidueRange> Ranges => ranges;

    /// <exception cref="ArgumentException">The text is no selection.</exception>
    public static Selection Parse(string text)
    {
        var ranges = new List<ResidueRange>();
        foreach (string item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            ranges.Add(ResidueRange.TryParse(item)
                ?? throw new ArgumentException(
                    $"'{item}' in the selection '{text}' is not a chain (B), a residue (A:45 or A:45B) or a range (A:10-20)."));
            if (ranges[^1].Last?.Number < ranges[^1].First?.Number)
            {
                throw new ArgumentException($"The range '{item}' runs backwards; give its lower number first.");
            }
        }

        return new Selection(ranges);
    }

    public override string ToString() =>
        string.Join(',', ranges.Select(range => range.ToString()).Distinct().Order(StringComparer.Ordinal));
}

/// <summary>A point mutation, such as <c>A:45:TRP</c>.</summary>
internal sealed record Mutation(ResidueRange Residue, AminoAcid Target)
{
    /// <summary>In a canonical order, without repeats.</summary>
    /// <exception cref="ArgumentException">An entry is no mutation, or two contradict each other.</exception>
    public static List<Mutation> ParseAll(IEnumerable<string> entries)
    {
        List<Mutation> mutations =
        [
            .. entries.SelectMany(entry => entry.Split(',', StringSplitOptions.TrimEntries)).Select(Parse).Distinct()
                .OrderBy(mutation => mutation.ToString(), StringComparer.Ordinal),
        ];
        for (int i = 1; i < mutations.Count; i++)
        {
            if (mutations[i].Residue == mutations[i - 1].Residue)
            {
                throw new ArgumentException($"The mutations {mutations[i - 1]} and {mutations[i]} name the same residue.");
            }
        }

        return mutations;
    }

    public override string ToString() => $"{Residue}:{Target.Name}";

    private static Mutation Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        if (colon < 0 || ResidueRange.TryParse(text[..colon]) is not { First: not null, Last: null } residue)
        {
            throw new ArgumentException($"The mutation '{text}' is not chain:number:amino acid, such as A:45:TRP.");
        }

        string name = text[(colon + 1)..].ToUpperInvariant();
        return new Mutation(
            residue,
            (name.Length == 1 ? AminoAcid.WithLetter(name[0]) : AminoAcid.Named(name))
                ?? throw new ArgumentException(
                    $"'{text[(colon + 1)..]}' in the mutation '{text}' is not one of the 20 standard amino acids."));
    }
}
