using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>The buffers of one thread, kept from step to step.</summary>
internal sealed class Workspace(RotamerNetwork network)
{
    public RotamerNetwork Network => network;

    /// <summary>Rates a held conformation, or gives the other opinions, while <see cref="Network"/> still holds its batch.</summary>
    public RotamerNetwork SpareNetwork => field ??= new RotamerNetwork();

    public Opinions Opinions => field ??= new Opinions();

    public List<TypedAtom> Scratch { get; } = [];
}
