using SidechainLR.Formats.Inputs;

namespace SidechainLR.Stages.Targets;

/// <summary>A reader's verdict, with the fingerprint of the content that it is about.</summary>
internal sealed class ContentException(InputException fault, Fingerprint? fingerprint) : Exception(fault.Message, fault)
{
    public InputException Fault => fault;

    public Fingerprint? Fingerprint => fingerprint;
}
