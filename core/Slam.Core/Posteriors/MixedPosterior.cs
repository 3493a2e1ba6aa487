using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>A weighted mean of posteriors. The weights are equal, as for draws of the parameters, unless a subclass sets them.</summary>
internal class MixedPosterior(IPosterior[] parts) : IPosterior
{
    public int Count => parts.Sum(part => part.Count);

    public double Heaviest => parts.Select((part, at) => Weights[at] * part.Heaviest).Max();

    public virtual double LogEvidence
    {
        get
        {
            var top = parts.Max(part => part.LogEvidence);
            return top + Math.Log(Mean(part => Math.Exp(part.LogEvidence - top)));
        }
    }

    public virtual double? Careless => null;

    public IEnumerable<WeightedState> States =>
        parts.SelectMany((part, at) => part.States.Select(own => own with { Mass = Weights[at] * own.Mass }));

    protected double[] Weights { get; } = Array.ConvertAll(parts, _ => 1.0 / parts.Length);

    protected IPosterior[] Parts => parts;

    public WeightedState this[int state]
    {
        get
        {
            var at = 0;
            for (; state >= parts[at].Count; at++)
            {
                state -= parts[at].Count;
            }

            var own = parts[at][state];
            return own with { Mass = Weights[at] * own.Mass };
        }
    }

    public virtual void Load(Responses responses, int person)
    {
        foreach (var part in parts)
        {
            part.Load(responses, person);
        }
    }

    public void Separate(int part) => Array.ForEach(parts, own => own.Separate(part));

    public void Mastery(Span<double> mastery)
    {
        Span<double> own = stackalloc double[mastery.Length];
        mastery.Clear();
        for (var at = 0; at < parts.Length; at++)
        {
            parts[at].Mastery(own);
            TensorPrimitives.MultiplyAdd(own, Weights[at], mastery, mastery);
        }

        TensorPrimitives.Min(mastery, 1, mastery);
    }

    public bool Change(Span<double> gained, Span<double> lost)
    {
        var (up, down, has) = (new double[gained.Length], new double[lost.Length], true);
        gained.Clear();
        lost.Clear();
        for (var at = 0; at < parts.Length && (has = parts[at].Change(up, down)); at++)
        {
            TensorPrimitives.MultiplyAdd(up, Weights[at], gained, gained);
            TensorPrimitives.MultiplyAdd(down, Weights[at], lost, lost);
        }

        TensorPrimitives.Min(gained, 1, gained);
        TensorPrimitives.Min(lost, 1, lost);
        return has;
    }

    /// <summary>The best of the modes on which the parts put most weight.</summary>
    public PosteriorMode Mode()
    {
        var (chance, best) = parts
            .Select((part, at) => (Mode: part.Mode(), Weight: Weights[at]))
            .GroupBy(one => one.Mode.Pattern)
            .OrderByDescending(same => same.Sum(one => one.Weight * one.Mode.ClassPosterior))
            .Take(4)
            .Select(same => (Chance: Of(same.Key), Mode: same.Select(one => one.Mode).MinBy(mode => mode.Ties)))
            .MaxBy(one => one.Chance);
        var whole = Mean(part => part.Hits(best.Pattern).Whole);
        return best with { Posterior = whole, ClassPosterior = best.ClassPosterior > best.Posterior ? chance : whole };
    }

    public double Of(AttributePattern pattern) => Mean(part => part.Of(pattern));

    public (double Whole, double InClass) Hits(AttributePattern pattern)
    {
        var (whole, inClass) = (0.0, 0.0);
        for (var at = 0; at < parts.Length; at++)
        {
            var own = parts[at].Hits(pattern);
            (whole, inClass) = (whole + (Weights[at] * own.Whole), inClass + (Weights[at] * own.InClass));
        }

        return (whole, inClass);
    }

    public double Right(int item) => AllRight(item, item);

    public virtual double AllRight(int first, int last) =>
        Mean(part => first == last ? part.Right(first) : part.AllRight(first, last));

    public void Dispose() => Array.ForEach(parts, part => part.Dispose());

    private double Mean(Func<IPosterior, double> chance)
    {
        var sum = 0.0;
        for (var at = 0; at < parts.Length; at++)
        {
            sum += Weights[at] * chance(parts[at]);
        }

        return Math.Min(sum, 1);
    }
}
