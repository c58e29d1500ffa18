using SidechainLR.Packing.Files;
using SidechainLR.Packing.Options;

namespace SidechainLR.Packing;

/// <summary>Which side chains of a structure to pack, and as what. The default repacks all of them.</summary>
public sealed record PackingOptions
{
    /// <summary>Residues whose type stays the same keep the input's conformation, unless <see cref="Movable"/> names them.</summary>
    public bool HoldConserved { get; init; }

    /// <summary>A selection such as <c>A:10-20,A:45B,B</c>. Only these residues, and mutated ones, are packed.</summary>
    public string? Movable { get; init; }

    /// <summary>A selection of residues that keep the input's conformation, unless they are mutated.</summary>
    public string? Fixed { get; init; }

    /// <summary>Such as <c>A:45:TRP</c> or <c>a:45:w</c>; an entry may list several, with commas.</summary>
    public IReadOnlyList<string> Mutations { get; init; } = [];

    /// <summary>
    /// The input's side chains are evidence, trusted residue by residue as far as they deserve. For predicted models and
    /// templates. Default: their χ angles make no difference.
    /// </summary>
    public bool UseInput { get; init; }

    /// <summary>Whether cysteines may form bridges. Default: true.</summary>
    public bool Disulfides { get; init; } = true;

    /// <summary>The alternate location to use where a residue has it. Default: the label that sorts first.</summary>
    public string? AltLoc { get; init; }

    /// <summary>What becomes of waters that a new side chain overlaps. Default: they are kept.</summary>
    public WaterHandling Waters { get; init; }

    /// <summary>What becomes of a file that has several models. Default: the first is packed.</summary>
    public ModelHandling Models { get; init; }

    /// <summary>
    /// A new sequence for <see cref="Packer"/>: plain letters, or the text of a FASTA file, an alignment or one design.
    /// Default: the input's own.
    /// </summary>
    public string? Sequence { get; init; }

    /// <summary>Bounds the search of <see cref="Packer"/>, which then returns its best packing so far. Default: none.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most threads that <see cref="Packer"/> uses. The result does not depend on it. Default: 1.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>A second file, whose atoms are obstacles and are not written. No store ever sees it, so it is in no key.</summary>
    internal StructureFile? FixedAtoms { get; init; }

    /// <summary>The input's hydrogens are not written. No store ever sees it, so it is in no key.</summary>
    internal bool DropHydrogens { get; init; }

    /// <summary>Equal for options that choose the same residues. A sequence has a hash of its own. Valid options only.</summary>
    internal string Key => string.Join(
        ';',
        $"hold={(HoldConserved ? "conserved" : "")}",
        $"movable={(Movable is null ? "" : Selection.Parse(Movable))}",
        $"fixed={(Fixed is null ? "" : Selection.Parse(Fixed))}",
        $"mutate={string.Join(',', Mutation.ParseAll(Mutations))}",
        $"disulfides={(Disulfides ? "on" : "off")}",
        $"altloc={AltLoc?.ToUpperInvariant()}")
        + (Waters == WaterHandling.Keep ? "" : ";waters=drop-clashing")
        + (Models == ModelHandling.First ? "" : $";models={Models}")
        + (UseInput ? ";use-input" : "");

    /// <summary>Checks all that can be checked without a structure.</summary>
    /// <exception cref="ArgumentException">The message is fit to show to the user.</exception>
    internal void Validate()
    {
        if (Movable is not null && Fixed is not null)
        {
            throw new ArgumentException("Name either the movable or the fixed residues, not both.");
        }

        if (HoldConserved && Fixed is not null)
        {
            throw new ArgumentException(
                "Naming fixed residues has no effect when all conserved residues are held; name the movable ones instead.");
        }

        if ((Movable ?? Fixed) is { } selection)
        {
            Selection.Parse(selection);
        }

        Mutation.ParseAll(Mutations);
        if (!Enum.IsDefined(Models))
        {
            throw new ArgumentException($"{Models} is no way to handle models.");
        }

        if (AltLoc is not null && (AltLoc.Length == 0 || !AltLoc.All(char.IsAsciiLetterOrDigit)))
        {
            throw new ArgumentException($"'{AltLoc}' is not the label of an alternate location, such as A or B.");
        }
    }
}
