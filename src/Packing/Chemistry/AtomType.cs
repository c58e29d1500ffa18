namespace SidechainLR.Packing.Chemistry;

/// <summary>The chemical types that the energy tells apart. The fitted weights are laid out in this order.</summary>
internal enum AtomType : byte
{
    Methylene,
    Methine,
    Methyl,
    PolarMethylene,
    ProlineC,
    AromaticC,
    JunctionC,
    ImidazoleC,
    CarboxylC,
    AmideC,
    GuanidiniumC,
    CarboxylO,
    AmideO,
    HydroxylO,
    PhenolO,
    AmideN,
    GuanidiniumN,
    AmineN,
    ImidazoleN,
    IndoleN,
    ThioetherS,
    ThiolS,
    DisulfideS,
    AmideH,
    GuanidiniumH,
    ImidazoleH,

    // Backbone atoms have three more blocks of five after this one: in the previous, the same and the next residue.
    BackboneN,
    BackboneH,
    BackboneCA,
    BackboneC,
    BackboneO,

    /// <summary>The first of one CB type for each amino acid.</summary>
    Beta = BackboneN + 20,
}

internal static class AtomTypes
{
    public const int HeavySideChainCount = (int)AtomType.AmideH;
    public const int SideChainCount = (int)AtomType.BackboneN;
    public const int BackboneCount = 5;
    public const int Count = (int)AtomType.Beta + 20;

    public static bool IsSideChain(this AtomType type) => type < AtomType.BackboneN;

    public static bool IsBackbone(this AtomType type) => type is >= AtomType.BackboneN and < AtomType.Beta;

    /// <summary>Of the side-chain types.</summary>
    public static bool IsNitrogenOrOxygen(this AtomType type) => type is >= AtomType.CarboxylO and <= AtomType.IndoleN;

    public static bool IsHydrogen(this AtomType type) => type is (>= AtomType.AmideH and <= AtomType.ImidazoleH) or AtomType.BackboneH;
}
