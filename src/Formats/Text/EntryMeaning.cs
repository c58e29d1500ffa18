namespace SidechainLR.Formats.Text;

/// <summary>What the numbers in a format's tables stand for.</summary>
internal enum EntryMeaning
{
    /// <summary>The energy itself.</summary>
    Energy,

    /// <summary>The negated energy, in a CFN file that maximises. Either infinity forbids.</summary>
    Reward,

    /// <summary>ln p: the negated energy.</summary>
    LogWeight,

    /// <summary>p: the energy is −ln p.</summary>
    Weight,
}
