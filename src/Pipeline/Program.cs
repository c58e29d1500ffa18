using System.CommandLine;

return new RootCommand("Finds and proves the side-chain placement of lowest energy.").Parse(args).Invoke();
