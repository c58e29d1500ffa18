namespace SidechainLR.Packing;

/// <summary>A structure or its sequence cannot be packed. The message gives the place and the cause.</summary>
public sealed class PackingException : Exception
{
    internal PackingException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
