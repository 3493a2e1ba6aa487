using MathNet.Numerics.Distributions;

namespace Slam.Benchmarks;

/// <summary>
/// A survey like TIMSS: the items lie in 14 blocks, each of 14 booklets holds two neighbouring blocks, and the persons
/// take the booklets in turn. The column <c>weight</c> is log-normal and unrelated to the answers.
/// </summary>
/// <param name="Complete">The answers of all persons to all items.</param>
internal sealed record Booklets(DataSet Complete) : DataSet
{
    private const int Blocks = 14;

    public override string Folder(Bench bench)
    {
        var (source, random) = (Complete.Folder(bench), new Random(1));
        var folder = Directory.CreateDirectory(source + "-booklets").FullName;
        var lines = File.ReadAllLines(Path.Combine(source, "responses.csv"));
        string Person(string line, int person)
        {
            var answers = line.Split(',');
            bool IsAsked(int item) => (person + Blocks + 1 - (item * Blocks / answers.Length)) % Blocks < 2;
            return $"{LogNormal.Sample(random, 0, 0.5):F4},"
                + string.Join(',', answers.Select((answer, item) => IsAsked(item) ? answer : ""));
        }

        File.WriteAllLines(
            Path.Combine(folder, "responses.csv"),
            [$"weight,{lines[0]}", .. lines.Skip(1).Select(Person)]
        );
        File.Copy(Path.Combine(source, "q.csv"), Path.Combine(folder, "q.csv"), overwrite: true);
        return folder;
    }
}
