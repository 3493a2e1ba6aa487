using System.CommandLine;
using Slam.Benchmarks;

var root = new RootCommand("Slam's benchmarks. Each prints Markdown. Run them on an otherwise idle machine.");
var types = typeof(BenchmarkCommand).Assembly.GetTypes();
foreach (var type in types.Where(type => type.IsSubclassOf(typeof(BenchmarkCommand))))
{
    root.Add((BenchmarkCommand)Activator.CreateInstance(type)!);
}

return root.Parse(args).Invoke();
