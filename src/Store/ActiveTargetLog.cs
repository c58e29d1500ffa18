using System.Text;
using Microsoft.Win32.SafeHandles;

namespace SidechainLR.Store;

/// <summary>A target that is being worked on.</summary>
internal sealed record ActiveTarget(string Path, string Phase, DateTime Since);

/// <summary>
/// The targets being worked on, in a small file beside the store. <c>status</c> shows it while the run lives; a run that
/// dies leaves it behind, and the next one counts a crash against each. It is no table, because an entry must be down before
/// its target is touched, and no core should wait for a commit.
/// </summary>
/// <remarks>Each entry is three fields, each ended by a NUL: path, phase, and start in ticks. An empty path ends the list.</remarks>
internal sealed class ActiveTargetLog : IDisposable
{
    public const string Suffix = "-flight";

    private readonly Lock _gate = new();
    private readonly List<ActiveTarget> _targets = [];
    private readonly string _path;
    private readonly TimeProvider _time;
    private readonly SafeFileHandle _file;

    /// <summary>Starts an empty log, in place of any that was left behind.</summary>
    public ActiveTargetLog(StoreLock held, TimeProvider time)
    {
        _time = time;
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

    public static IReadOnlyList<ActiveTarget> Read(string storePath)
    {
        var targets = new List<ActiveTarget>();
        try
        {
            string[] fields = File.Exists(storePath + Suffix) ? ReadText(storePath + Suffix).Split('\0') : [];
            for (int i = 0; i + 2 < fields.Length && fields[i].Length > 0 && long.TryParse(fields[i + 2], out long ticks); i += 3)
            {
                var since = new DateTime(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);
                targets.Add(new ActiveTarget(fields[i], fields[i + 1], since));
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The run has just ended.
        }

        return targets;
    }

    public IReadOnlyList<ActiveTarget> Snapshot()
    {
        lock (_gate)
        {
            return [.. _targets];
        }
    }

    public void Enter(string path, string phase)
    {
        lock (_gate)
        {
            int index = _targets.FindIndex(target => target.Path == path);
            if (index < 0)
            {
                _targets.Add(new ActiveTarget(path, phase, _time.GetUtcNow().UtcDateTime));
                Save();
            }
            else
            {
                _targets[index] = _targets[index] with { Phase = phase };
            }
        }
    }

    public void Leave(string path)
    {
        lock (_gate)
        {
            if (_targets.RemoveAll(target => target.Path == path) > 0)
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
            foreach (ActiveTarget target in _targets)
            {
                text.Append(target.Path).Append('\0').Append(target.Phase).Append('\0').Append(target.Since.Ticks).Append('\0');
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

    // On Windows a reader must allow what the run, which has the file open, does to it.
    private static string ReadText(string path)
    {
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        return reader.ReadToEnd();
    }
}
