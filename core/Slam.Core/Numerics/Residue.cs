using System.Numerics;

namespace Slam.Core;

/// <summary>A number modulo the prime 2^61 − 1, for ranks that rounding cannot blur.</summary>
internal readonly record struct Residue(ulong Value)
    : IAdditionOperators<Residue, Residue, Residue>,
        IMultiplyOperators<Residue, Residue, Residue>,
        IMultiplicativeIdentity<Residue, Residue>
{
    private const int Width = 61;
    private const ulong Prime = (1UL << Width) - 1;

    public static Residue One => new(1);

    public static Residue MultiplicativeIdentity => One;

    /// <summary>A finite double that is not negative, exactly: a whole number times a power of 2, and 2^61 is 1.</summary>
    public static Residue Of(double value)
    {
        var exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new Residue((ulong)Math.ScaleB(value, -exponent))
            * new Residue(1UL << (((exponent % Width) + Width) % Width));
    }

    public static Residue Drawn(ref RandomStream random) => new(random.NextBits() % Prime);

    public static Residue operator +(Residue left, Residue right) => Reduced(left.Value + right.Value);

    public static Residue operator -(Residue left, Residue right) => Reduced(left.Value + Prime - right.Value);

    public static Residue operator *(Residue left, Residue right)
    {
        var high = Math.BigMul(left.Value, right.Value, out var low);
        return Reduced((low & Prime) + ((low >> Width) | (high << (64 - Width))));
    }

    /// <summary>By Fermat's little theorem; division by 0 gives 0.</summary>
    public static Residue operator /(Residue left, Residue right)
    {
        for (var power = Prime - 2; power > 0; power >>= 1, right *= right)
        {
            left = (power & 1) == 1 ? left * right : left;
        }

        return left;
    }

    // A branch here would go either way at random.
    private static Residue Reduced(ulong value) => new(value - Prime + (Prime & (ulong)((long)(value - Prime) >> 63)));
}
