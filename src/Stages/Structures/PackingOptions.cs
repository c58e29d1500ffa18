namespace SidechainLR.Stages.Structures;

/// <summary>Which side chains of a structure to pack, and as what. The default repacks all of them.</summary>
internal sealed record PackingOptions
{
    /// <summary>Residues whose type stays the same keep the input's conformation, unless <see cref="Movable"/> names them.</summary>
    public bool HoldConserved { get; init; }

    /// <summary>A selection such as <c>A:10-20,A:45B,B</c>. Only these residues, and mutated ones, are packed.</summary>
    public string? Movable { get; init; }

    /// <summary>A selection of residues that keep the input's conformation, unless they are mutated.</summary>
    public string? Fixed { get; init; }

    /// <summary>Such as <c>A:45:TRP</c> or <c>a:45:w</c>; an entry may list several, with commas.</summary>
    public IReadOnlyList<string> Mutations { get; init; } = [];

    /// <summary>Whether cysteines may form bridges. Default: true.</summary>
    public bool Disulfides { get; init; } = true;

    /// <summary>The alternate location to use where a residue has it. Default: the label that sorts first.</summary>
    public string? AltLoc { get; init; }

    /// <summary>Equal for options that mean the same under the same energy model. Valid options only.</summary>
    public string Key => string.Join(
        ';',
        $"model={EnergyModel.Revision}",
        $"hold={(HoldConserved ? "conserved" : "")}",
        $"movable={(Movable is null ? "" : Selection.Parse(Movable))}",
        $"fixed={(Fixed is null ? "" : Selection.Parse(Fixed))}",
        $"mutate={string.Join(',', Mutation.ParseAll(Mutations))}",
        $"disulfides={(Disulfides ? "on" : "off")}",
        $"altloc={AltLoc?.ToUpperInvariant()}");

    /// <summary>Checks all that can be checked without a structure.</summary>
    /// <exception cref="ArgumentException">The message is fit to show to the user.</exception>
    public void Validate()
    {
        if (Movable is not null && Fixed is not null)
        {
            throw new ArgumentException("Name either the movable or the fixed residues, not both.");
        }

        if (HoldConserved && Fixed is not null)
        {
            throw new ArgumentException("Naming fixed residues has no effect when all conserved residues are held; name the movable ones instead.");
        }

        if ((Movable ?? Fixed) is { } selection)
        {
            Selection.Parse(selection);
        }

        Mutation.ParseAll(Mutations);
        if (AltLoc is not null && (AltLoc.Length == 0 || !AltLoc.All(char.IsAsciiLetterOrDigit)))
        {
            throw new ArgumentException($"'{AltLoc}' is not the label of an alternate location, such as A or B.");
        }
    }
}

/// <summary>A FASTA file that gives a structure a new sequence.</summary>
/// <param name="FileName">Its name without its folder, for messages.</param>
/// <param name="Content">Its bytes as they were saved.</param>
internal sealed record SequenceFile(string FileName, byte[] Content);
