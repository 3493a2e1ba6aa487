namespace Slam.Core;

/// <summary>A Newton direction for a few non-negative variables, computed on the stack.</summary>
internal static class ActiveSetStep
{
    /// <summary>
    /// Solves curvature × direction = gradient over the variables that may move, and returns gradient · direction.
    /// <paramref name="exact"/> is false if a variable had to be held at zero against its gradient.
    /// </summary>
    public static double Solve(
        ReadOnlySpan<double> x,
        int held,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> curvature,
        Span<double> direction,
        out bool exact
    )
    {
        // Positive variables come first, so that one at zero enters only if it adds a new direction.
        Span<int> free = stackalloc int[x.Length];
        var count = 0;
        for (var pass = 0; pass < 2; pass++)
        {
            for (var c = 0; c < x.Length; c++)
            {
                if (c != held && (pass == 0 ? x[c] > 0 : x[c] == 0 && gradient[c] > 0))
                {
                    free[count++] = c;
                }
            }
        }

        for (exact = true; ; exact = false)
        {
            var gain = SolveOver(free[..count], gradient, curvature, direction);
            var blocked = count - 1;
            while (blocked >= 0 && !(x[free[blocked]] == 0 && direction[free[blocked]] < 0))
            {
                blocked--;
            }

            if (blocked < 0)
            {
                return gain;
            }

            free[(blocked + 1)..count--].CopyTo(free[blocked..]);
        }
    }

    // Gaussian elimination. A variable whose effect the earlier ones already have stays where it is.
    private static double SolveOver(
        ReadOnlySpan<int> free,
        ReadOnlySpan<double> gradient,
        ReadOnlySpan<double> curvature,
        Span<double> direction
    )
    {
        var (n, width, all) = (free.Length, free.Length + 1, gradient.Length);
        Span<double> system = stackalloc double[n * width];
        for (var a = 0; a < n; a++)
        {
            system[(a * width) + n] = gradient[free[a]];
            for (var b = a; b < n; b++)
            {
                system[(a * width) + b] = curvature[(free[a] * all) + free[b]];
            }
        }

        for (var a = 0; a < n; a++)
        {
            var row = system.Slice(a * width, width);
            row[a] = row[a] > 1e-13 * curvature[(free[a] * all) + free[a]] ? 1 / row[a] : 0;
            for (var b = a + 1; b < n; b++)
            {
                for (var c = b; c <= n; c++)
                {
                    system[(b * width) + c] -= row[b] * row[a] * row[c];
                }
            }
        }

        direction.Clear();
        var gain = 0.0;
        for (var a = n - 1; a >= 0; a--)
        {
            var row = system.Slice(a * width, width);
            var rest = row[n];
            for (var b = a + 1; b < n; b++)
            {
                rest -= row[b] * direction[free[b]];
            }

            direction[free[a]] = rest * row[a];
            gain += row[n] * row[n] * row[a];
        }

        return gain;
    }
}
