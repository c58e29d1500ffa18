using System.Runtime.InteropServices;
using SidechainLR.Store.Disk;

namespace SidechainLR.Stages.Files;

/// <summary>Tells passing faults of the file system from lasting ones, and puts both into words.</summary>
internal static class FileFaults
{
    private const int NoSuchFile = 2;
    private const int NotAFolder = 20;
    private const int Retries = 3;

    /// <summary>Repeats a read three times, over a third of a second, while it fails in a way that may pass.</summary>
    public static T Retry<T>(Func<T> read, CancellationToken cancellation) =>
        Retrying.Run(read, (fault, failures) => failures <= Retries && IsTransient(fault), cancellation);

    public static bool IsFileFault(Exception fault) => fault is IOException or UnauthorizedAccessException;

    public static bool IsAbsence(Exception fault) => fault is FileNotFoundException or DirectoryNotFoundException;

    /// <summary>The cause, without the path that .NET's messages repeat.</summary>
    public static string Describe(Exception fault) => fault switch
    {
        UnauthorizedAccessException => "permission denied",
        _ when IsAbsence(fault) => "no such file or folder",

        // On Unix, the code of a system error is its errno.
        IOException { HResult: > 0 and < 256 } => Uncapitalise(Marshal.GetPInvokeErrorMessage(fault.HResult)),
        _ => Uncapitalise(fault.Message.TrimEnd('.')),
    };

    private static bool IsTransient(Exception fault)
    {
        int linkLoop = OperatingSystem.IsLinux() ? 40 : 62;
        return fault is IOException and not (NotAFileException or PathTooLongException or EndOfStreamException)
            && !IsAbsence(fault) && fault.HResult is not (NoSuchFile or NotAFolder) && fault.HResult != linkLoop;
    }

    private static string Uncapitalise(string text) =>
        text.Length > 1 && char.IsLower(text[1]) ? char.ToLowerInvariant(text[0]) + text[1..] : text;
}
