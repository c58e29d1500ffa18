using System.ComponentModel;

namespace SidechainLR.Pipeline.Tests.Support;

/// <summary>
/// Runs the executable as a user whom permissions bind: the current one or, for root, nobody. Skips the test if there is none.
/// </summary>
internal sealed class Guest
{
    private readonly Workspace _workspace;

    public Guest(Workspace workspace)
    {
        _workspace = workspace;
        workspace.Shell("chmod -R a+rwX .").Expect(0);
        try
        {
            Skip.If(Run("--version").ExitCode != 0, "the user nobody cannot run the executable");
        }
        catch (Win32Exception fault)
        {
            throw new SkipException($"the user nobody cannot run the executable: {fault.Message}");
        }
    }

    public Finished Run(params string[] arguments) =>
        _workspace.StartProgram(Workspace.Executable, arguments, Environment.IsPrivilegedProcess ? "nobody" : null).Wait();
}
