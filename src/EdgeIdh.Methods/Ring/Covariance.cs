using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The twelve parameters' covariance, by rows. It is only ever written a whole vector at a time, since a processor
/// stalls when it loads a vector of which one number was just stored.
/// </summary>
[InlineArray(Waves.Parameters)]
internal struct Covariance
{
    private Waves _row;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Waves Times(Waves vector) =>
        Times(vector.Alpha, 0) + Times(vector.Sigma, 4) + Times(vector.Gamma, 8);

    /// <summary>P ← P − uuᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SubtractSquare(in Waves u)
    {
        Waves minus = u * -1;
        ref Waves row = ref _row;
        for (int i = 0; i < Waves.Parameters; i++, row = ref Unsafe.Add(ref row, 1))
            row = row.Plus(minus, Waves.At(ref Unsafe.AsRef(in u), i));
    }

    /// <remarks>Written out, since the compiler would keep a loop and work out each lane's mask afresh.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToDiagonal(Waves diagonal)
    {
        AddToDiagonal(diagonal, 0);
        AddToDiagonal(diagonal, 1);
        AddToDiagonal(diagonal, 2);
        AddToDiagonal(diagonal, 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Spread(Vector256<double> lanes, long lane) => Vector256.IsHardwareAccelerated
        ? Vector256.Shuffle(lanes, Vector256.Create(lane))
        : Vector256.Create(lanes[(int)lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Waves Times(Vector256<double> weights, int first) =>
        (this[first] * Spread(weights, 0))
            .Plus(this[first + 1], Spread(weights, 1))
            .Plus(this[first + 2], Spread(weights, 2))
            .Plus(this[first + 3], Spread(weights, 3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddToDiagonal(in Waves diagonal, int wave)
    {
        Vector256<double> lane = Vector256.Equals(Vector256<long>.Indices, Vector256.Create((long)wave)).AsDouble();
        this[wave].Alpha += diagonal.Alpha & lane;
        this[4 + wave].Sigma += diagonal.Sigma & lane;
        this[8 + wave].Gamma += diagonal.Gamma & lane;
    }
}
