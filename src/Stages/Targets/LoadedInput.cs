using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;

namespace SidechainLR.Stages.Targets;

/// <summary>An input with its energies, ready to solve.</summary>
/// <param name="Fingerprint">Of the very bytes that were parsed.</param>
/// <param name="Named">Its energies, with the names of its positions and rotamers.</param>
/// <param name="Packing">For a structure, what builds and writes its models.</param>
internal sealed record LoadedInput(Fingerprint Fingerprint, NamedEnergySet Named, PackingProblem? Packing);
