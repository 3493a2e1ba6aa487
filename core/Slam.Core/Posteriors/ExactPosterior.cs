namespace Slam.Core;

/// <summary>A posterior over every pattern of a model.</summary>
/// <param name="table">The model.</param>
/// <param name="end">No person from this index on will be asked for.</param>
internal sealed class ExactPosterior(PosteriorTable table, int end = int.MaxValue) : IPosterior
{
    private readonly SlamModel model = table.Model;
    private readonly double[] masses = new double[table.Width];
    private PosteriorTable.Reader? reader;
    private int mode;
    private int ties;

    public int Count => model.Patterns.Count;

    public double Heaviest => masses[mode];

    public ReadOnlySpan<double> Masses => masses;

    public double LogEvidence { get; private set; }

    public WeightedState this[int state] => new(model.Patterns.Items[state].Words, masses[state], 0);

    public void Load(Responses responses, int person)
    {
        if (!ReferenceEquals(reader?.Responses, responses))
        {
            Dispose();
            reader = table.Open(responses, Math.Min(end, responses.PersonCount));
        }

        (mode, ties, LogEvidence) = reader!.Fill(person, masses);
    }

    /// <summary>Takes up a posterior that was found elsewhere.</summary>
    public void Set(ReadOnlySpan<double> posterior)
    {
        posterior.CopyTo(masses);
        var least = System.Numerics.Tensors.TensorPrimitives.Max(posterior) * (1 - 1e-9);
        (mode, ties) = (Array.FindIndex(masses, mass => mass >= least), masses.Count(mass => mass >= least) - 1);
    }

    public void Mastery(Span<double> mastery) => table.Mastery(masses, mastery);

    public PosteriorMode Mode()
    {
        var (chance, members) = (Math.Min(masses[mode], 1), model.MembersOf(mode).Count);
        return new(
            model.Patterns.Items[mode],
            chance / members,
            chance,
            (int)Math.Min(ties + members - 1, int.MaxValue)
        );
    }

    public double Of(AttributePattern pattern) => PlaceOf(pattern) is >= 0 and var l ? masses[l] : 0;

    public (double Whole, double InClass) Hits(AttributePattern pattern)
    {
        var (l, inClass) = (PlaceOf(pattern), 0.0);
        foreach (var other in l < 0 ? [] : table.Alike[l])
        {
            inClass += masses[other];
        }

        return (l < 0 ? 0 : masses[l] / model.MembersOf(l).Count, inClass);
    }

    public double Right(int item) => AllRight(item, item);

    public double AllRight(int first, int last)
    {
        var chance = 0.0;
        for (var l = 0; l < Count; l++)
        {
            var joint = masses[l] > 1e-15 ? masses[l] : 0;
            for (var item = first; joint > 0 && item <= last; item++)
            {
                joint *= model.Items.Flat.Items[model.Measurement.SlotOf(item, model.Patterns[l].Words)];
            }

            chance += joint;
        }

        return chance;
    }

    public void Dispose() => reader?.Release();

    private int PlaceOf(AttributePattern pattern) =>
        pattern.Words == model.Patterns.Items[mode].Words ? mode : table.Places.GetValueOrDefault(pattern, -1);
}
