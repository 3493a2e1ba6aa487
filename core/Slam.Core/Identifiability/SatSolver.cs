namespace Slam.Core;

/// <summary>
/// A small satisfiability solver that learns a clause from each conflict and takes more clauses between solves. It
/// counts steps instead of time, so its answers repeat on any machine. A literal is a number; ^ 1 negates it.
/// </summary>
internal sealed class SatSolver
{
    public const int True = 0;
    public const int False = 1;

    // Making a clause or a variable costs about as much as looking at this many clauses.
    private const int AllocationSteps = 8;

    private readonly Budget budget;
    private readonly List<int> trail = [];
    private readonly List<int> decisions = [];
    private Variable[] variables = new Variable[64];
    private List<int[]>?[] watchers = new List<int[]>?[128];
    private sbyte[] values = new sbyte[128];
    private int count;
    private int propagated;
    private bool contradicted;

    // Decisions follow a queue in which the variables of each conflict move to the front.
    private int front;
    private int cursor;
    private long stamp;

    public SatSolver(Budget budget)
    {
        this.budget = budget;
        Assign(NewLiteral(true), null);
    }

    /// <summary>A new variable, which is first tried with the guessed value.</summary>
    public int NewLiteral(bool guess)
    {
        budget.Spend(AllocationSteps);
        if (count == variables.Length)
        {
            Array.Resize(ref variables, 2 * count);
            Array.Resize(ref watchers, 4 * count);
            Array.Resize(ref values, 4 * count);
        }

        variables[count].Phase = guess;
        Enqueue(count);
        cursor = count;
        return 2 * count++;
    }

    /// <summary>The literal's value in the solution just found.</summary>
    public bool IsTrue(int literal) => values[literal] > 0;

    /// <summary>Requires one of these distinct literals to be true.</summary>
    public void Add(params ReadOnlySpan<int> literals)
    {
        Backtrack(0);
        budget.Spend(AllocationSteps + literals.Length);
        var open = 0;
        foreach (var literal in literals)
        {
            if (values[literal] > 0)
            {
                return;
            }

            open += values[literal] == 0 ? 1 : 0;
        }

        var clause = new int[open];
        foreach (var literal in literals)
        {
            if (values[literal] == 0)
            {
                clause[--open] = literal;
            }
        }

        contradicted |= clause.Length == 0;
        if (clause.Length == 1)
        {
            Assign(clause[0], null);
        }

        Watch(clause);
    }

    /// <summary>Whether the clauses can all be true.</summary>
    public Verdict Solve()
    {
        for (int conflicts = 0, restartAt = 50; !contradicted; )
        {
            if (!budget.Spend(1))
            {
                return Verdict.Unknown;
            }

            if (Propagate() is not { } conflict)
            {
                if (!Decide())
                {
                    return Verdict.Holds;
                }
            }
            else if (decisions.Count == 0)
            {
                contradicted = true;
            }
            else
            {
                Learn(conflict);
                if (++conflicts == restartAt)
                {
                    restartAt += 50 + (restartAt / 8);
                    Backtrack(0);
                }
            }
        }

        return Verdict.Fails;
    }

    private bool Decide()
    {
        while (cursor != 0 && values[2 * cursor] != 0)
        {
            cursor = variables[cursor].Older;
            budget.Spend(1);
        }

        if (cursor != 0)
        {
            decisions.Add(trail.Count);
            Assign((2 * cursor) + (variables[cursor].Phase ? 0 : 1), null);
        }

        return cursor != 0;
    }

    // Each clause watches its first two literals and is looked at only when one of them turns false.
    private int[]? Propagate()
    {
        while (propagated < trail.Count)
        {
            var falsified = trail[propagated++] ^ 1;
            var clauses = watchers[falsified];
            budget.Spend(1 + (clauses?.Count ?? 0));
            for (var i = (clauses?.Count ?? 0) - 1; i >= 0; i--)
            {
                var clause = clauses![i];
                (clause[0], clause[1]) = (clause[0] ^ clause[1] ^ falsified, falsified);
                if (values[clause[0]] > 0)
                {
                    continue;
                }

                var next = 2;
                while (next < clause.Length && values[clause[next]] < 0)
                {
                    next++;
                }

                budget.Spend(next >> 2);
                if (next < clause.Length)
                {
                    (clause[1], clause[next]) = (clause[next], falsified);
                    (watchers[clause[1]] ??= []).Add(clause);
                    clauses[i] = clauses[^1];
                    clauses.RemoveAt(clauses.Count - 1);
                }
                else if (values[clause[0]] < 0)
                {
                    return clause;
                }
                else
                {
                    Assign(clause[0], clause);
                }
            }
        }

        return null;
    }

    // Resolves back to the first literal through which all of this level's part of the conflict passes.
    private void Learn(int[] conflict)
    {
        List<int> learnt = [0],
            met = [];
        var (position, open) = (trail.Count, 0);
        for (var clause = conflict; ; clause = variables[trail[position] >> 1].Reason!)
        {
            budget.Spend(AllocationSteps + clause.Length);
            foreach (var literal in clause)
            {
                ref var variable = ref variables[literal >> 1];
                if (!variable.Seen && variable.Level > 0)
                {
                    variable.Seen = true;
                    met.Add(literal >> 1);
                    if (variable.Level == decisions.Count)
                    {
                        open++;
                    }
                    else
                    {
                        learnt.Add(literal);
                    }
                }
            }

            do
            {
                position--;
            } while (!variables[trail[position] >> 1].Seen);

            if (--open == 0)
            {
                break;
            }
        }

        int[] result =
        [
            trail[position] ^ 1,
            .. learnt.Skip(1).Where(IsNeeded).OrderByDescending(l => variables[l >> 1].Level),
        ];
        budget.Spend(AllocationSteps * met.Count);
        met.Sort((a, b) => variables[a].Stamp.CompareTo(variables[b].Stamp));
        foreach (var variable in met)
        {
            variables[variable].Seen = false;
            MoveToFront(variable);
        }

        Backtrack(result.Length == 1 ? 0 : variables[result[1] >> 1].Level);
        Watch(result);
        Assign(result[0], result);
    }

    private bool IsNeeded(int literal) =>
        variables[literal >> 1].Reason is not { } reason
        || Array.Exists(reason, other => variables[other >> 1] is { Seen: false, Level: > 0 });

    private void Watch(int[] clause)
    {
        if (clause.Length > 1)
        {
            (watchers[clause[0]] ??= []).Add(clause);
            (watchers[clause[1]] ??= []).Add(clause);
        }
    }

    private void Assign(int literal, int[]? reason)
    {
        (values[literal], values[literal ^ 1]) = (1, -1);
        ref var variable = ref variables[literal >> 1];
        (variable.Level, variable.Reason, variable.Phase) = (decisions.Count, reason, (literal & 1) == 0);
        trail.Add(literal);
    }

    private void Backtrack(int level)
    {
        if (level >= decisions.Count)
        {
            return;
        }

        propagated = decisions[level];
        for (var i = propagated; i < trail.Count; i++)
        {
            values[trail[i]] = values[trail[i] ^ 1] = 0;
            cursor = variables[trail[i] >> 1].Stamp > variables[cursor].Stamp ? trail[i] >> 1 : cursor;
        }

        trail.RemoveRange(propagated, trail.Count - propagated);
        decisions.RemoveRange(level, decisions.Count - level);
    }

    private void MoveToFront(int variable)
    {
        if (variable != front)
        {
            var (older, newer) = (variables[variable].Older, variables[variable].Newer);
            (variables[older].Newer, variables[newer].Older) = (newer, older);
            Enqueue(variable);
        }
    }

    private void Enqueue(int variable)
    {
        (variables[variable].Older, variables[variable].Stamp) = (front, stamp++);
        variables[front].Newer = variable;
        front = variable;
    }

    private struct Variable
    {
        public int[]? Reason;
        public long Stamp;
        public int Level;
        public int Older;
        public int Newer;
        public bool Phase;
        public bool Seen;
    }
}
