using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A replicated simulation over designs and methods. Every method sees the same data sets, and a data set depends only
/// on the seed, the cell's name and the replication's number. Immutable; equal by content.
/// </summary>
public sealed record Study
{
    private Study(string name, ValueList<StudyCell> cells, ValueList<StudyMethod> methods) =>
        (Name, Cells, Methods) = (name, cells, methods);

    /// <summary>A short name, such as <c>table1</c>.</summary>
    public string Name { get; }

    /// <summary>What the study shows, in a sentence.</summary>
    public string Description { get; private init; } = "";

    /// <summary>The designs. They have distinct names and the same factors.</summary>
    public ValueList<StudyCell> Cells
    {
        get;
        private init => field = Checked(value);
    }

    /// <summary>The methods, with distinct names.</summary>
    public ValueList<StudyMethod> Methods
    {
        get;
        private init => field = Checked(value);
    }

    /// <summary>The number of data sets in each cell; the paper's 200 unless set.</summary>
    public int Replications { get; private init; } = 200;

    /// <summary>The seed of the data and of the methods' random choices.</summary>
    public long Seed { get; private init; } = FitSettings.Default.Seed;

    /// <summary>The study of these methods on these cells.</summary>
    public static Study From(string name, IEnumerable<StudyCell> cells, IEnumerable<StudyMethod> methods) =>
        new(name, ValueList.From(cells), ValueList.From(methods));

    /// <summary>This study with another description.</summary>
    public Study WithDescription(string description) => this with { Description = description };

    /// <summary>This study with other cells.</summary>
    public Study WithCells(IEnumerable<StudyCell> cells) => this with { Cells = ValueList.From(cells) };

    /// <summary>This study with other methods.</summary>
    public Study WithMethods(IEnumerable<StudyMethod> methods) => this with { Methods = ValueList.From(methods) };

    /// <summary>This study with another number of replications. The first ones keep their data.</summary>
    public Study WithReplications(int replications) =>
        this with
        {
            Replications = Require.InRange(replications, 1, 1_000_000),
        };

    /// <summary>This study with another seed.</summary>
    public Study WithSeed(long seed) => this with { Seed = seed };

    /// <summary>
    /// This study on the cells that have, for each factor named here, one of the levels given for it.
    /// </summary>
    public Study WithLevels(IEnumerable<StudyFactor> levels)
    {
        var wanted = ValueList.From(levels);
        var known = ValueList.From(Cells.SelectMany(cell => cell.Factors).Distinct());
        var unknown = wanted.FirstOrDefault(level => !known.Contains(level));
        Require.That(
            unknown is null,
            nameof(levels),
            $"No cell has {unknown}. The levels are {string.Join(", ", known)}."
        );
        var byFactor = wanted.ToLookup(level => level.Name);
        StudyCell[] kept = [.. Cells.Where(cell => byFactor.All(factor => factor.Any(cell.Factors.Contains)))];
        Require.That(kept.Length > 0, nameof(levels), $"No cell has all of {string.Join(", ", wanted)}.");
        return WithCells(kept);
    }

    /// <summary>The data set of one replication, numbered from 0, with its truth.</summary>
    public Simulation DataOf(StudyCell cell, int replication)
    {
        Require.That(
            !cell.Population.IsAvailable,
            nameof(cell),
            $"Its population is no list. Use {nameof(PopulationDataOf)}."
        );
        return cell.Design.Draw(KeyOf(cell, replication).Split(0));
    }

    /// <summary>The same for a cell that has a <see cref="StudyCell.Population"/>.</summary>
    public PopulationSimulation PopulationDataOf(StudyCell cell, int replication)
    {
        Require.That(cell.Population.IsAvailable, nameof(cell), $"Its population is a list. Use {nameof(DataOf)}.");
        var key = KeyOf(cell, replication);
        return cell.Population.Value.Draw(key.Split(0)).Under(cell.Departure, key.Split(2));
    }

    /// <summary>The method's settings with the seed of one replication, which is independent of the data's.</summary>
    internal FitSettings SettingsOf(StudyMethod method, StudyCell cell, int replication) =>
        method.Settings.WithSeed(KeyOf(cell, replication).Split(1).Split(method.Settings.Seed).Seed);

    private static ValueList<StudyCell> Checked(ValueList<StudyCell> cells)
    {
        Require.That(
            cells.Count > 0
                && cells.DistinctBy(cell => cell.Name).Count() == cells.Count
                && cells.DistinctBy(cell => ValueList.From(cell.Factors.Select(factor => factor.Name))).Count() == 1,
            nameof(cells),
            "Give at least one cell, all with the same factors and no two with the same levels."
        );
        return cells;
    }

    private static ValueList<StudyMethod> Checked(ValueList<StudyMethod> methods)
    {
        Require.That(
            methods.Count > 0 && methods.DistinctBy(method => method.Name).Count() == methods.Count,
            nameof(methods),
            "Give at least one method, and no name twice."
        );
        return methods;
    }

    private RandomKey KeyOf(StudyCell cell, int replication) =>
        cell
            .Name.Aggregate(new RandomKey(Seed), (key, letter) => key.Split(letter))
            .Split(Require.InRange(replication, 0, int.MaxValue));
}
