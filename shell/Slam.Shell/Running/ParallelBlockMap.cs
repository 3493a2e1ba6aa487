using System.Runtime.ExceptionServices;
using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// Runs the core's blocks on several threads and stops between blocks when cancelled. Thread-safe. A call made while
/// the threads are busy, as from inside a block, runs on the calling thread alone.
/// </summary>
/// <remarks>
/// An EM step can take only tens of microseconds, less than the thread pool needs to wake a thread. So the helpers are
/// dedicated threads that spin briefly between steps before they sleep.
/// </remarks>
public sealed class ParallelBlockMap : BlockMap, IDisposable
{
    private const int SpinsBeforeSleep = 4000;

    private readonly CancellationToken cancellation;
    private readonly object gate = new();
    private Job? current;
    private int sleeping;
    private bool started;
    private volatile bool disposed;

    /// <summary>A map over this many threads, the caller's included; 0 means one for each processor.</summary>
    public ParallelBlockMap(int threads = 0, CancellationToken cancellation = default)
    {
        Threads = Require.InRange(threads, 0, 1024) == 0 ? Environment.ProcessorCount : threads;
        this.cancellation = cancellation;
    }

    /// <summary>The number of threads.</summary>
    public int Threads { get; }

    /// <inheritdoc/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public override void Run(int count, Action<int> block)
    {
        ArgumentNullException.ThrowIfNull(block);
        ObjectDisposedException.ThrowIf(disposed, this);
        var job = new Job(count, block, cancellation);
        var shared = Threads > 1 && count > 1 && Interlocked.CompareExchange(ref current, job, null) is null;
        if (shared)
        {
            WakeHelpers();
        }

        job.Work();
        for (var spinner = default(SpinWait); !job.IsDone; )
        {
            spinner.SpinOnce(sleep1Threshold: 2000);
        }

        if (shared)
        {
            Volatile.Write(ref current, null);
        }

        job.Failure?.Throw();
    }

    /// <summary>Ends the helper threads.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void WakeHelpers()
    {
        if (!started)
        {
            started = true;
            for (var helper = 1; helper < Threads; helper++)
            {
                new Thread(Help) { IsBackground = true, Name = "Slam block map" }.Start();
            }
        }
        else if (Volatile.Read(ref sleeping) > 0)
        {
            lock (gate)
            {
                Monitor.PulseAll(gate);
            }
        }
    }

    private void Help()
    {
        for (var idle = 0; !disposed; idle++)
        {
            if (Volatile.Read(ref current) is { HasWork: true } job)
            {
                job.Work();
                idle = 0;
            }
            else if (idle < SpinsBeforeSleep)
            {
                Thread.SpinWait(2);
            }
            else
            {
                Sleep();
                idle = 0;
            }
        }
    }

    private void Sleep()
    {
        lock (gate)
        {
            Interlocked.Increment(ref sleeping);
            if (!disposed && Volatile.Read(ref current) is not { HasWork: true })
            {
                Monitor.Wait(gate);
            }

            Interlocked.Decrement(ref sleeping);
        }
    }

    private sealed class Job(int count, Action<int> block, CancellationToken cancellation)
    {
        private int claimed;
        private int finished;
        private ExceptionDispatchInfo? failure;

        public bool HasWork => Volatile.Read(ref claimed) < count;

        public bool IsDone => Volatile.Read(ref finished) >= count;

        public ExceptionDispatchInfo? Failure => Volatile.Read(ref failure);

        public void Work()
        {
            for (int index; (index = Interlocked.Increment(ref claimed) - 1) < count; )
            {
                try
                {
                    if (Failure is null)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        block(index);
                    }
                }
                catch (Exception error)
                {
                    Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                }

                Interlocked.Increment(ref finished);
            }
        }
    }
}
