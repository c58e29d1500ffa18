using System.Net.NetworkInformation;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Cluster;

/// <summary>A real one-node Slurm on loopback, started by the first test that needs it.</summary>
public sealed class LocalSlurm : IDisposable
{
    private const string Script = "tools/local_slurm.sh";

    private readonly Workspace _state = new();
    private bool _started;

    /// <summary>Points Slurm's commands at this cluster, and at no other.</summary>
    internal string Setting => $"SLURM_CONF={_state["slurm.conf"]}";

    public void Dispose()
    {
        if (_started)
        {
            try
            {
                Clear();
            }
            finally
            {
                Stop();
            }
        }

        _state.Dispose();
    }

    /// <summary>Skips the calling test where Slurm cannot be started.</summary>
    internal void Start()
    {
        if (_started)
        {
            Clear();
            return;
        }

        string script = TestData.Shared(Script);
        Skip.IfNot(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "starting Slurm needs root on Linux");
        Array.ForEach(["slurmctld", "slurmd", "munged", "sbatch"], program => Programs.Require(program));
        Skip.If(
            IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(port => port.Port is 6817 or 6818),
            "another Slurm holds the ports");
        Finished start = _state.StartProgram("bash", [script, "start", _state.Root]).Wait();
        _started = start.ExitCode == 0;
        if (!_started)
        {
            Stop();
        }

        start.Expect(0);
    }

    internal string Call(params string[] words) => _state.StartProgram("env", [Setting, .. words]).Wait().Expect(0).Output.Trim();

    private void Clear()
    {
        Call("scancel", "--partition=main");
        Workspace.Await(() => Call("squeue", "--noheader") == "");
    }

    private void Stop()
    {
        string[] daemons = [.. Directory.GetFiles(_state.Root, "*.started").Select(file => File.ReadAllText(file).Trim())];
        _state.StartProgram("bash", [TestData.Shared(Script), "stop", _state.Root]).Wait().Expect(0);

        // A process that has ended has no executable, even before it is reaped.
        Workspace.Await(() => daemons.All(id => new FileInfo($"/proc/{id}/exe").LinkTarget is null));
    }
}
