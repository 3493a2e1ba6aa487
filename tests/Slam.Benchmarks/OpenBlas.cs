using System.Runtime.InteropServices;

namespace Slam.Benchmarks;

/// <summary>The system's OpenBLAS. It reads its environment variables when it is loaded.</summary>
internal sealed class OpenBlas
{
    private const int RowMajor = 101;
    private const int Plain = 111;
    private const int Transposed = 112;

    private readonly Gemm gemm;

    public OpenBlas(string path)
    {
        if (!NativeLibrary.TryLoad(path, out var library))
        {
            throw new BenchmarkException($"Cannot load '{path}'. Install OpenBLAS, or give its path with --library.");
        }

        gemm = Marshal.GetDelegateForFunctionPointer<Gemm>(NativeLibrary.GetExport(library, "cblas_dgemm"));
        var configuration = Marshal.GetDelegateForFunctionPointer<Text>(
            NativeLibrary.GetExport(library, "openblas_get_config")
        );
        Configuration = Marshal.PtrToStringAnsi(configuration()) ?? "";
    }

    private delegate void Gemm(
        int order,
        int transposeA,
        int transposeB,
        int m,
        int n,
        int k,
        double alpha,
        ref double a,
        int strideA,
        ref double b,
        int strideB,
        double beta,
        ref double c,
        int strideC
    );

    private delegate nint Text();

    /// <summary>Its version, and the kernels that it chose.</summary>
    public string Configuration { get; }

    /// <summary>One call for each way of storing the matrices of an m x k by k x n product in doubles.</summary>
    public IEnumerable<Action> Products(int m, int n, int k)
    {
        var (a, b, c) = (Filled(m * k), Filled(k * n), Filled(m * n));
        int[] storages = [Plain, Transposed];
        return from shape in new[] { (M: m, N: n, A: a, B: b), (M: n, N: m, A: b, B: a) }
            from first in storages
            from second in storages
            let strideA = first == Plain ? k : shape.M
            let strideB = second == Plain ? shape.N : k
            select (Action)(
                () =>
                    gemm(
                        RowMajor,
                        first,
                        second,
                        shape.M,
                        shape.N,
                        k,
                        1,
                        ref shape.A[0],
                        strideA,
                        ref shape.B[0],
                        strideB,
                        0,
                        ref c[0],
                        shape.N
                    )
            );
    }

    private static double[] Filled(int length) => [.. new Core.RandomKey(length).Uniforms().Take(length)];
}
