using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SidechainLR.Stages.Store;

/// <summary>A target that is being worked on.</summary>
internal sealed record Flight(string Path, string Phase, DateTime Since);

/// <summary>
/// The targets in flight, in a small file beside the store. <c>status</c> shows it while the run lives; a run that
/// dies leaves it behind, and the next one counts the deaths. It is no table, because an entry must be down before
/// its target is touched, and no core should wait for a commit.
/// </summary>
/// <remarks>Each entry is three fields, each ended by a NUL: path, phase, and start in ticks. An empty path ends the list.</remarks>
internal sealed class FlightLog : IDisposable
{
    public const string Suffix = "-flight";

    private readonly Lock _gate = new();
    private readonly List<Flight> _flights = [];
    private readonly string _path;
    private readonly SafeFileHandle _file;

    /// <summary>Starts an empty log, in place of any that was left behind.</summary>
    public FlightLog(StoreLock held)
    {
        _path = held.StorePath + Suffix;
        try
        {
            File.Delete(_path);
            _file = File.OpenHandle(_path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw StoreException.FromFolder(fault, held.StorePath);
        }
    }

    public static IReadOnlyList<Flight> Read(string storePath)
    {
        var flights = new List<Flight>();
        try
        {
            string[] fields = File.Exists(storePath + Suffix) ? File.ReadAllText(storePath + Suffix).Split('\0') : [];
            for (int i = 0; i + 2 < fields.Length && fields[i].Length > 0 && long.TryParse(fields[i + 2], out long ticks); i += 3)
            {
                flights.Add(new Flight(fields[i], fields[i + 1], new DateTime(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc)));
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The run has just ended.
        }

        return flights;
    }

    public IReadOnlyList<Flight> Snapshot()
    {
        lock (_gate)
        {
            return [.. _flights];
        }
    }

    public void Enter(string path, string phase)
    {
        lock (_gate)
        {
            int index = _flights.FindIndex(flight => flight.Path == path);
            if (index < 0)
            {
                _flights.Add(new Flight(path, phase, DateTime.UtcNow));
                Save();
            }
            else
            {
                _flights[index] = _flights[index] with { Phase = phase };
            }
        }
    }

    public void Leave(string path)
    {
        lock (_gate)
        {
            if (_flights.RemoveAll(flight => flight.Path == path) > 0)
            {
                Save();
            }
        }
    }

    /// <summary>Writes the list out. Arrivals and departures do so at once; a change of phase waits for this call.</summary>
    public void Save()
    {
        lock (_gate)
        {
            var text = new StringBuilder();
            foreach (Flight flight in _flights)
            {
                text.Append(flight.Path).Append('\0').Append(flight.Phase).Append('\0').Append(flight.Since.Ticks).Append('\0');
            }

            try
            {
                RandomAccess.Write(_file, Encoding.UTF8.GetBytes(text.Append('\0').ToString()), fileOffset: 0);
            }
            catch (Exception fault) when (fault is IOException or ObjectDisposedException or ArgumentOutOfRangeException)
            {
                // No answer depends on the log, and the store's next commit reports a full disk.
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _file.Dispose();
            try
            {
                File.Delete(_path);
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                // A log that stays behind is replaced by the next run.
            }
        }
    }
}
