using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <summary>
/// Decides which chains a design of ProteinMPNN or LigandMPNN is for: those that it names, or else the only ones that fit.
/// </summary>
internal sealed class MpnnMatching(MpnnDesign design, IReadOnlyList<PlannedResidue> residues)
{
    private const int MostListed = 8;

    private readonly Threading _threading = new(design.FileName);
    private readonly List<MpnnChain> _chains = [.. residues
        .GroupBy(residue => residue.IdInFile.Chain)
        .OrderBy(chain => chain.Key, StringComparer.Ordinal)
        .Select(chain => new MpnnChain(chain.Key, [.. chain]))];

    // The native record tells the chains and their residues where there is one, and otherwise the design itself must.
    private readonly FastaRecord _guide = design.Native ?? design.Record;

    /// <exception cref="InputException">The design is malformed, or fits no chains, or more than one choice of them.</exception>
    public Threading Thread()
    {
        if ((design.Native?.Fault ?? design.Record.Fault) is { } fault)
        {
            throw fault;
        }

        string[] guides = _guide.Letters.ToUpperInvariant().Split('/');
        string[] parts = design.Record.Letters.ToUpperInvariant().Split('/');
        if (!parts.Select(part => part.Length).SequenceEqual(guides.Select(guide => guide.Length)))
        {
            throw Fault(design.Record, $"{design.Record} has {Lengths(parts)} letters, but the native record has {Lengths(guides)}");
        }

        if (design.Record.HasGap)
        {
            throw Fault(design.Record, $"{design.Record} has a gap, and a design needs a letter for each residue");
        }

        // A nucleic acid is written as X throughout.
        int[] designed = [.. Enumerable.Range(0, parts.Length).Where(part => parts[part].Any(letter => letter != 'X'))];
        MpnnChain[] chains = design.Says.Chains is { } ids ? Named(ids, guides, designed) : Fitting(guides, designed);
        foreach ((int part, MpnnChain chain) in designed.Zip(chains))
        {
            Assign(parts[part], chain, Slots(guides[part], chain) ?? throw Misfit(guides[part], chain));
        }

        return _threading;
    }

    private static string Lengths(string[] parts) => string.Join(" + ", parts.Select(part => part.Length));

    private PlannedResidue?[]? Slots(string letters, MpnnChain chain) => design.Native is null
        ? chain.SlotsOfDesign(letters, design.Says.Program)
        : chain.SlotsOfNative(letters, design.Says.Program);

    private MpnnChain[] Named(string[] ids, string[] guides, int[] designed)
    {
        if (ids.Distinct().Count() != guides.Length || ids.Length != guides.Length)
        {
            throw Fault(_guide, $"designed_chains must name each of the {guides.Length} chains of {_guide} once");
        }

        MpnnChain Find(string id) => _chains.Find(chain => chain.Id == id)
            ?? _chains.Find(chain => chain.Id.Equals(id, StringComparison.OrdinalIgnoreCase) && !ids.Contains(chain.Id))
            ?? throw Fault(_guide, $"{_guide} names chain {Latin1Text.Quote(id)}, but the structure's protein is {Sizes()}");
        return Array.ConvertAll(designed, part => Find(ids[part]));
    }

    private MpnnChain[] Fitting(string[] guides, int[] designed)
    {
        List<MpnnChain> proteins = _chains.FindAll(chain => chain.AminoAcids > 0);
        bool Fits(int item, int place) => Slots(guides[designed[item]], proteins[place]) is not null;
        if (Subsequence.Find(designed.Length, proteins.Count, Fits) is not var (earliest, latest))
        {
            return designed.Length == proteins.Count
                ? [.. proteins]
                : throw Fault(_guide, $"{_guide}, with {Lengths(guides)} letters, fits no chains of the structure, which has {Sizes()}");
        }

        string Ids(int[] places) => $"[{string.Join(", ", places.Select(place => $"'{proteins[place].Id}'"))}]";
        if (!earliest.SequenceEqual(latest))
        {
            throw Fault(
                _guide,
                $"{_guide} fits the chains {Ids(earliest)} as well as {Ids(latest)}; "
                + $"say which by adding a field such as designed_chains={Ids(earliest)} to its header");
        }

        if (earliest.Length < proteins.Count)
        {
            _threading.Warn($"the design goes to the only chains that it fits, and the others keep their sequences: {Ids(earliest)}");
        }

        return Array.ConvertAll(earliest, place => proteins[place]);
    }

    private void Assign(string letters, MpnnChain chain, PlannedResidue?[] slots)
    {
        int unbuilt = 0;
        foreach ((PlannedResidue? residue, char letter) in slots.Zip(letters))
        {
            if (residue is { IsPeptide: true })
            {
                _threading.Assign(residue, letter, design.Record);
            }
            else if (letter != 'X' && letter != residue?.Letter)
            {
                unbuilt++;
            }
        }

        IEnumerable<Residue> undesigned = slots.Zip(letters)
            .Where(at => at is ({ IsPeptide: true, Original: not null }, 'X'))
            .Select(at => at.First!.Source);
        _threading.WarnOf("left with their type, since the design has X there", undesigned);
        if (unbuilt > 0)
        {
            _threading.Warn($"letters of the design for {chain} that are not built, having no residue of the chain to go on: {unbuilt}");
        }

        if (chain.AminoAcids - slots.Count(residue => residue is { IsPeptide: true }) is > 0 and int unread)
        {
            _threading.Warn($"residues of {chain} that keep their type, because the design program did not read them: {unread}");
        }
    }

    private InputException Misfit(string letters, MpnnChain chain) => Fault(_guide, design.Native is null
        ? $"{_guide} has {letters.Length} letters for {chain}, which has {chain.AminoAcids} residues"
        : $"the designs are for another structure: {_guide} must be this one's sequence, "
            + $"but {chain.Difference(letters, design.Says.Program)}");

    private string Sizes() => string.Join(
        ", ", _chains.Where(chain => chain.AminoAcids > 0).Take(MostListed).Select(chain => $"{chain} of {chain.AminoAcids} residues"));

    private InputException Fault(FastaRecord record, string cause) => new(design.FileName, record.Line, cause);
}
