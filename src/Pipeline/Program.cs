using System.CommandLine;
using SidechainLR.Pipeline;
using SidechainLR.Pipeline.Commands;
using SidechainLR.Pipeline.Terminal;

StartupHeap.Prepare();
using var streams = Streams.Standard();
TimeProvider time = TimeProvider.System;
var root = new Command("sidechainlr", "Finds and proves the side-chain placement of lowest energy.")
{
    RunCommand.Create(streams, time),
    StatusCommand.Create(streams, time),
    QueryCommand.Create(streams),
    VerifyCommand.Create(streams),
    ConvertCommand.Create(streams),
    ShowCommand.Create(streams),
    ExportCommand.Create(streams),
    ReportCommand.Create(streams, time),
    MergeCommand.Create(streams),
    SubmitCommand.Create(streams, time),
};
return CommandLine.Invoke(root, args, streams);
