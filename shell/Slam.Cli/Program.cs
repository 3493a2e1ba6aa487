using System.CommandLine;

return new RootCommand("Cognitive diagnosis: which skill patterns exist, and what precedes what.").Parse(args).Invoke();
