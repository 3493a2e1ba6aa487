using Slam.Cli;

using var interruption = new Interruption();
return SlamTool.Run(args, Terminal.FromConsole(), interruption.Token);
