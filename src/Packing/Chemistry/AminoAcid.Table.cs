using System.Collections.Immutable;
using static SidechainLR.Packing.Chemistry.AtomType;

namespace SidechainLR.Packing.Chemistry;

internal sealed partial class AminoAcid
{
    /// <summary>The 18 with χ angles, then alanine and glycine. Lengths and angles are medians over the training structures.</summary>
    public static ImmutableArray<AminoAcid> All { get; } =
    [
        new(0, "ARG", 'R', (1.531f, 110.6f, 110.1f),
        [
            new("CG", Methylene, "N CA CB", 1.520f, 113.9f, Chi: 1),
            new("CD", PolarMethylene, "CA CB CG", 1.522f, 111.7f, Chi: 2),
            new("NE", GuanidiniumN, "CB CG CD", 1.461f, 111.8f, Chi: 3),
            new("CZ", GuanidiniumC, "CG CD NE", 1.330f, 124.6f, Chi: 4),
            new("NH1", GuanidiniumN, "CD NE CZ", 1.328f, 120.5f),
            new("NH2", GuanidiniumN, "CD NE CZ", 1.327f, 119.8f, Offset: 180),
            new("HE", GuanidiniumH, "NH2 CZ NE", 1, 117.7f),
            new("HH11", GuanidiniumH, "NE CZ NH1", 1, 120f),
            new("HH12", GuanidiniumH, "NE CZ NH1", 1, 120f, Offset: 180),
            new("HH21", GuanidiniumH, "NE CZ NH2", 1, 120f),
            new("HH22", GuanidiniumH, "NE CZ NH2", 1, 120f, Offset: 180),
        ]),
        new(1, "ASN", 'N', (1.531f, 110.6f, 110.4f),
        [
            new("CG", AmideC, "N CA CB", 1.516f, 112.6f, Chi: 1),
            new("OD1", AmideO, "CA CB CG", 1.232f, 120.9f, Chi: 2),
            new("ND2", AmideN, "CA CB CG", 1.328f, 116.4f, Chi: 2, Offset: 180),
            new("HD21", AmideH, "CB CG ND2", 1, 120f),
            new("HD22", AmideH, "CB CG ND2", 1, 120f, Offset: 180),
        ]),
        new(2, "ASP", 'D', (1.532f, 110.6f, 110.2f),
        [
            new("CG", CarboxylC, "N CA CB", 1.519f, 112.9f, Chi: 1),
            new("OD1", CarboxylO, "CA CB CG", 1.250f, 119.0f, Chi: 2),
            new("OD2", CarboxylO, "CA CB CG", 1.250f, 118.1f, Chi: 2, Offset: 180),
        ]),
        new(3, "CYS", 'C', (1.528f, 110.6f, 110.1f),
        [
            new("SG", ThiolS, "N CA CB", 1.806f, 113.7f, Chi: 1),
        ]),
        new(4, "GLN", 'Q', (1.531f, 110.5f, 110.2f),
        [
            new("CG", Methylene, "N CA CB", 1.521f, 113.9f, Chi: 1),
            new("CD", AmideC, "CA CB CG", 1.517f, 112.7f, Chi: 2),
            new("OE1", AmideO, "CB CG CD", 1.233f, 120.9f, Chi: 3),
            new("NE2", AmideN, "CB CG CD", 1.329f, 116.4f, Chi: 3, Offset: 180),
            new("HE21", AmideH, "CG CD NE2", 1, 120f),
            new("HE22", AmideH, "CG CD NE2", 1, 120f, Offset: 180),
        ]),
        new(5, "GLU", 'E', (1.531f, 110.6f, 110.1f),
        [
            new("CG", Methylene, "N CA CB", 1.521f, 113.8f, Chi: 1),
            new("CD", CarboxylC, "CA CB CG", 1.520f, 113.1f, Chi: 2),
            new("OE1", CarboxylO, "CB CG CD", 1.251f, 118.8f, Chi: 3),
            new("OE2", CarboxylO, "CB CG CD", 1.251f, 118.2f, Chi: 3, Offset: 180),
        ]),
        new(6, "HIS", 'H', (1.531f, 110.5f, 110.3f),
        [
            new("CG", JunctionC, "N CA CB", 1.496f, 113.7f, Chi: 1),
            new("ND1", ImidazoleN, "CA CB CG", 1.378f, 122.6f, Chi: 2),
            new("CD2", ImidazoleC, "CA CB CG", 1.354f, 131.2f, Chi: 2, Offset: 180),
            new("CE1", ImidazoleC, "CB CG ND1", 1.322f, 109.3f, Offset: 180),
            new("NE2", ImidazoleN, "CB CG CD2", 1.374f, 107.2f, Offset: 180),
            new("HD1", ImidazoleH, "CB CG ND1", 1, 125.3f),
            new("HE2", ImidazoleH, "CG CD2 NE2", 1, 125.5f, Offset: 180),
        ]),
        new(7, "ILE", 'I', (1.543f, 111.3f, 110.4f),
        [
            new("CG1", Methylene, "N CA CB", 1.532f, 110.3f, Chi: 1),
            new("CG2", Methyl, "CG1 CA CB", 1.528f, 110.7f, Offset: -123.1f),
            new("CD1", Methyl, "CA CB CG1", 1.518f, 114.0f, Chi: 2),
        ]),
        new(8, "LEU", 'L', (1.530f, 110.5f, 110.1f),
        [
            new("CG", Methine, "N CA CB", 1.530f, 116.0f, Chi: 1),
            new("CD1", Methyl, "CA CB CG", 1.522f, 110.4f, Chi: 2),
            new("CD2", Methyl, "CD1 CB CG", 1.523f, 110.5f, Offset: 122.9f),
        ]),
        new(9, "LYS", 'K', (1.531f, 110.6f, 110.2f),
        [
            new("CG", Methylene, "N CA CB", 1.521f, 114.0f, Chi: 1),
            new("CD", Methylene, "CA CB CG", 1.522f, 111.5f, Chi: 2),
            new("CE", PolarMethylene, "CB CG CD", 1.521f, 111.5f, Chi: 3),
            new("NZ", AmineN, "CG CD CE", 1.491f, 111.7f, Chi: 4),
        ]),
        new(10, "MET", 'M', (1.531f, 110.6f, 110.2f),
        [
            new("CG", Methylene, "N CA CB", 1.521f, 113.9f, Chi: 1),
            new("SD", ThioetherS, "CA CB CG", 1.805f, 112.7f, Chi: 2),
            new("CE", Methyl, "CB CG SD", 1.790f, 100.7f, Chi: 3),
        ]),
        new(11, "PHE", 'F', (1.533f, 110.6f, 110.1f),
        [
            new("CG", JunctionC, "N CA CB", 1.503f, 113.8f, Chi: 1),
            new("CD1", AromaticC, "CA CB CG", 1.388f, 120.6f, Chi: 2),
            new("CD2", AromaticC, "CA CB CG", 1.388f, 120.6f, Chi: 2, Offset: 180),
            new("CE1", AromaticC, "CB CG CD1", 1.390f, 120.8f, Offset: 180),
            new("CE2", AromaticC, "CB CG CD2", 1.389f, 120.8f, Offset: 180),
            new("CZ", AromaticC, "CG CD1 CE1", 1.383f, 119.9f),
        ]),
        new(12, "PRO", 'P', (1.533f, 103.2f, 110.7f),
        [
            new("CG", ProlineC, "N CA CB", 1.492f, 104.6f, Chi: 1),
            new("CD", ProlineC, "CA CB CG", 1.503f, 105.6f, Chi: 2),
        ]),
        new(13, "SER", 'S', (1.530f, 110.5f, 109.9f),
        [
            new("OG", HydroxylO, "N CA CB", 1.417f, 110.8f, Chi: 1),
        ]),
        new(14, "THR", 'T', (1.540f, 111.3f, 109.6f),
        [
            new("OG1", HydroxylO, "N CA CB", 1.433f, 109.3f, Chi: 1),
            new("CG2", Methyl, "OG1 CA CB", 1.523f, 111.0f, Offset: -120.7f),
        ]),
        new(15, "TRP", 'W', (1.532f, 110.6f, 110.1f),
        [
            new("CG", JunctionC, "N CA CB", 1.499f, 113.7f, Chi: 1),
            new("CD1", AromaticC, "CA CB CG", 1.368f, 127.1f, Chi: 2),
            new("CD2", JunctionC, "CA CB CG", 1.433f, 126.6f, Chi: 2, Offset: 180),
            new("NE1", IndoleN, "CB CG CD1", 1.376f, 110.1f, Offset: 180),
            new("CE2", JunctionC, "CB CG CD2", 1.411f, 107.2f, Offset: 180),
            new("CE3", AromaticC, "CB CG CD2", 1.399f, 133.9f),
            new("CZ2", AromaticC, "CG CD2 CE2", 1.396f, 122.4f, Offset: 180),
            new("CZ3", AromaticC, "CG CD2 CE3", 1.387f, 118.7f, Offset: 180),
            new("CH2", AromaticC, "CD2 CE2 CZ2", 1.370f, 117.5f),
            new("HE1", AmideH, "CG CD1 NE1", 1, 125.5f, Offset: 180),
        ]),
        new(16, "TYR", 'Y', (1.533f, 110.7f, 110.2f),
        [
            new("CG", JunctionC, "N CA CB", 1.511f, 113.6f, Chi: 1),
            new("CD1", AromaticC, "CA CB CG", 1.391f, 120.9f, Chi: 2),
            new("CD2", AromaticC, "CA CB CG", 1.390f, 120.8f, Chi: 2, Offset: 180),
            new("CE1", AromaticC, "CB CG CD1", 1.388f, 121.1f, Offset: 180),
            new("CE2", AromaticC, "CB CG CD2", 1.387f, 121.1f, Offset: 180),
            new("CZ", JunctionC, "CG CD1 CE1", 1.381f, 119.5f),
            new("OH", PhenolO, "CD1 CE1 CZ", 1.377f, 119.9f, Offset: 180),
        ]),
        new(17, "VAL", 'V', (1.545f, 111.5f, 110.4f),
        [
            new("CG1", Methyl, "N CA CB", 1.525f, 110.8f, Chi: 1),
            new("CG2", Methyl, "CG1 CA CB", 1.525f, 110.4f, Offset: 122.9f),
        ]),
        new(18, "ALA", 'A', (1.524f, 110.4f, 110.4f), []),
        new(19, "GLY", 'G', (1.524f, 110.4f, 110.4f), []),
    ];
}
