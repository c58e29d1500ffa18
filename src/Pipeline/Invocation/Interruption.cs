using System.Runtime.InteropServices;

namespace SidechainLR.Pipeline.Invocation;

/// <summary>Turns SIGINT and SIGTERM into cancellation, and ends the process if it has not stopped by itself in time.</summary>
internal sealed class Interruption : IDisposable
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1.7);

    private readonly CancellationTokenSource _source = new();
    private readonly List<PosixSignalRegistration> _registrations;
    private int _exitCode;

    public Interruption()
    {
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Stop(signal, ExitCodes.Interrupted)),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Stop(signal, ExitCodes.Terminated)),
        ];
        if (!OperatingSystem.IsWindows())
        {
            // A write past 'ulimit -f' then fails like one to a full disk, where it would kill the process.
            _registrations.Add(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
        }
    }

    /// <summary>Raised just before the process is ended by force, which only a stuck disk or a locked store leads to.</summary>
    public event Action? GivingUp;

    public CancellationToken Token => _source.Token;

    /// <summary>130 or 143 once a signal has come.</summary>
    public int? ExitCode => Volatile.Read(ref _exitCode) is not 0 and int code ? code : null;

    public void Dispose() => _registrations.ForEach(registration => registration.Dispose());

    private void Stop(PosixSignalContext signal, int exitCode)
    {
        signal.Cancel = true;
        if (Interlocked.CompareExchange(ref _exitCode, exitCode, 0) != 0)
        {
            return;
        }

        new Thread(() =>
        {
            Thread.Sleep(Grace);
            GivingUp?.Invoke();
            Environment.Exit(exitCode);
        })
        { IsBackground = true }.Start();
        _source.Cancel();
    }
}
