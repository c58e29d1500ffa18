using System.Text;

namespace SidechainLR.Pipeline.Terminal;

/// <summary>Where a command writes: results to <see cref="Out"/>, progress and messages to <see cref="Error"/>.</summary>
internal sealed class Streams(TextWriter output, TextWriter error) : IDisposable
{
    private readonly Lock _gate = new();

    /// <summary>Buffered, and flushed when the command returns.</summary>
    public TextWriter Out => output;

    public TextWriter Error => error;

    /// <summary>Whether messages go to a terminal that can redraw a line.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Bypasses <see cref="Console.Out"/>, whose first use sets up the terminal and whose every write is a system call.</summary>
    public static Streams Standard()
    {
        static StreamWriter Open(Func<Stream> open)
        {
            Stream stream = Stream.Null;
            Tolerate(() => stream = open());
            return new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), bufferSize: 1 << 12);
        }

        return new Streams(Open(Console.OpenStandardOutput), Open(Console.OpenStandardError))
        {
            IsInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };
    }

    public void Say(string message) => Say([message]);

    /// <summary>Writes lines to standard error at once, from any thread. A log that cannot be written stops no work.</summary>
    public void Say(IEnumerable<string> messages)
    {
        lock (_gate)
        {
            Tolerate(() =>
            {
                foreach (string message in messages)
                {
                    error.WriteLine(Wording.Printable(message));
                }

                error.Flush();
            });
        }
    }

    public void Dispose()
    {
        Tolerate(output.Flush);
        Tolerate(error.Flush);
    }

    private static void Tolerate(Action write)
    {
        try
        {
            write();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The stream is closed, or its file can grow no more. There is nowhere left to say so.
        }
    }
}
