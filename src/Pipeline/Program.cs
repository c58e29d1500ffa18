using System.CommandLine;
using SidechainLR.Pipeline;
using SidechainLR.Pipeline.Commands;
using SidechainLR.Pipeline.Terminal;

StartupHeap.Prepare();
using var streams = Streams.Standard();
TimeProvider time = TimeProvider.System;
return CommandLine.Invoke(Root, args, streams);

Command Root() => new("sidechainlr", "Finds and proves the side-chain placement of lowest energy.")
{
    RunCommand.Create(streams, time),
    PackCommand.Create(streams),
    StatusCommand.Create(streams, time),
    QueryCommand.Create(streams),
    VerifyCommand.Create(streams),
    ConvertCommand.Create(streams),
    ShowCommand.Create(streams),
    ExportCommand.Create(streams),
    ReportCommand.Create(streams, time),
    MergeCommand.Create(streams),
    SubmitCommand.Create(streams, time),
    SolveTablesCommand.Create(),
};
