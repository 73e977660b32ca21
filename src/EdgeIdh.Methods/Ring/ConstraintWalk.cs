using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// Keeps a Kalman step inside the sixteen constraints c·x ≥ d. It moves until it meets one, holds that one, projects
/// the rest of the step along it in the covariance's metric, and goes on. The paper's single projection can stall; this
/// cannot, and it ends within seventeen passes because each holds a new row.
/// Rows 0–3 are α ≥ 0; 4–7 and 8–11 bound σ below and above; 12–15 are γᵢ₊₁ − γᵢ ≥ 2(σᵢ + σᵢ₊₁), round the circle.
/// </summary>
internal sealed class ConstraintWalk(RingSettings settings)
{
    /// <summary>
    /// A slack under this is rounding, and counts as none: the last bit must not choose which row is held first.
    /// </summary>
    public const double Touching = 1e-12;

    private const int RowCount = 16;

    private readonly Vector256<double> _narrowest = Vector256.Create(settings.NarrowestWaveRad);
    private readonly Vector256<double> _widest = Vector256.Create(settings.WidestWaveRad);
    private readonly Held[] _held = new Held[RowCount];

    /// <summary>Turns the free gain into the gain to apply. The step is the gain times the scale.</summary>
    [SkipLocalsInit]
    public void Limit(
        in Waves from, in Covariance covariance, in Waves crossCovariance, double scale, ref StateVector gain)
    {
        Rows slack = SlackAt(from);
        StateVector walked = default;
        uint heldRows = 0;
        uint touching = Touched(slack);
        int heldCount = 0;
        while (true)
        {
            uint crossed = Crossed(slack, gain.Waves * scale) & ~heldRows;
            if (crossed == 0)
                break;

            // Nearly always the row is one that the last step ended on, so there is no way to go before it.
            int row = BitOperations.TrailingZeroCount(crossed & touching);
            if (row >= RowCount)
            {
                row = Approach(from, crossed, scale, ref walked, ref gain);
                slack = SlackAt(from.Plus(walked.Waves, scale));
                touching = Touched(slack);
            }

            heldRows |= 1u << row;
            ref Held held = ref _held[heldCount];

            // It is nearly always the last step's row. Asking lets the processor guess so, and start before the gain is known.
            if (held.Row != row)
                held.Row = row;
            if (!TryHold(covariance, crossCovariance, heldCount, ref held))
                continue;

            double along = -RowTimes(held.Row, gain.Waves) * held.PerLength;
            gain = new StateVector(gain.Z + held.PushZ * along, gain.Waves.Plus(held.Push, along));
            heldCount++;
        }

        gain = new StateVector(walked.Z + gain.Z, walked.Waves + gain.Waves);
    }

    /// <summary>
    /// Moves as much of the remaining gain to what is walked as it takes to meet one of the rows that it crosses.
    /// </summary>
    /// <returns>That row.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Approach(in Waves from, uint crossed, double scale, ref StateVector walked, ref StateVector remaining)
    {
        Rows slack = SlackAt(from.Plus(walked.Waves, scale));
        Waves step = remaining.Waves * scale;
        ReadOnlySpan<Vector256<double>> fractions =
        [
            -slack.Height / step.Alpha,
            -slack.Narrowness / step.Sigma,
            slack.Wideness / step.Sigma,
            -slack.Spacing / Spacing(step),
        ];
        int first = BitOperations.TrailingZeroCount(crossed);
        double fraction = 1;
        for (; crossed != 0; crossed &= crossed - 1)
        {
            int row = BitOperations.TrailingZeroCount(crossed);
            if (fractions[row >> 2][row & 3] < fraction)
            {
                first = row;
                fraction = fractions[row >> 2][row & 3];
            }
        }

        walked = new StateVector(walked.Z + remaining.Z * fraction, walked.Waves.Plus(remaining.Waves, fraction));
        remaining = new StateVector(remaining.Z * (1 - fraction), remaining.Waves * (1 - fraction));
        return first;
    }

    /// <summary>
    /// Finds the direction in which a row pushes back: P·c, less what would disturb the rows already held
    /// (Gram-Schmidt, done again if so much cancelled that rounding matters). False if those rows imply this one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryHold(in Covariance covariance, in Waves crossCovariance, int heldCount, ref Held held)
    {
        int row = held.Row;
        int wave = row & 3;
        int next = (wave + 1) & 3;
        held.PushZ = RowTimes(row, crossCovariance);
        held.Push = (row >> 2) switch
        {
            0 => covariance[wave],
            1 => covariance[4 + wave],
            2 => covariance[4 + wave] * -1,
            _ => covariance[8 + next] - covariance[8 + wave] - (covariance[4 + wave] + covariance[4 + next]) * 2,
        };

        double freeLength = RowTimes(row, held.Push);
        double length = freeLength;
        for (int pass = 0; heldCount > 0 && pass < (length < 1e-2 * freeLength ? 2 : 1); pass++)
        {
            foreach (ref readonly Held other in _held.AsSpan(0, heldCount))
            {
                double along = -RowTimes(other.Row, held.Push) * other.PerLength;
                held.Push = held.Push.Plus(other.Push, along);
                held.PushZ += other.PushZ * along;
            }

            length = RowTimes(row, held.Push);
        }

        held.PerLength = 1 / length;
        return length > 1e-12 * freeLength;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RowTimes(int row, in Waves vector)
    {
        ref Waves v = ref Unsafe.AsRef(in vector);
        int wave = row & 3;
        int next = (wave + 1) & 3;
        if (row < 8)
            return Waves.At(ref v, row);
        if (row < 12)
            return -Waves.At(ref v, 4 + wave);

        double centresApart = Waves.At(ref v, 8 + next) - Waves.At(ref v, 8 + wave);
        return centresApart - 2 * (Waves.At(ref v, 4 + wave) + Waves.At(ref v, 4 + next));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Rows SlackAt(in Waves position) => new(
        WithoutRounding(position.Alpha),
        WithoutRounding(position.Sigma - _narrowest),
        WithoutRounding(_widest - position.Sigma),
        WithoutRounding(Spacing(position) + Vector256.Create(0, 0, 0, Math.Tau)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Crossed(in Rows slack, in Waves step) => Lanes(
        Vector256.LessThan(slack.Height, -step.Alpha),
        Vector256.LessThan(slack.Narrowness, -step.Sigma),
        Vector256.LessThan(slack.Wideness, step.Sigma),
        Vector256.LessThan(slack.Spacing, -Spacing(step)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Touched(in Rows slack) => Lanes(
        Vector256.IsZero(slack.Height),
        Vector256.IsZero(slack.Narrowness),
        Vector256.IsZero(slack.Wideness),
        Vector256.IsZero(slack.Spacing));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Spacing(in Waves waves)
    {
        Vector256<double> half = waves.Sigma + waves.Sigma;
        Vector256<double> start = waves.Gamma - half;

        // NEON has 256-bit vectors only as two halves, and would shuffle across them in a loop.
        Vector256<double> nextStart = Vector256.IsHardwareAccelerated
            ? Vector256.Shuffle(start, Vector256.Create(1L, 2, 3, 0))
            : Vector256.Create(start[1], start[2], start[3], start[0]);
        return nextStart - (waves.Gamma + half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> WithoutRounding(Vector256<double> slack) =>
        slack & Vector256.GreaterThanOrEqual(slack, Vector256.Create(Touching));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Lanes(Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d) =>
        a.ExtractMostSignificantBits()
        | (b.ExtractMostSignificantBits() << 4)
        | (c.ExtractMostSignificantBits() << 8)
        | (d.ExtractMostSignificantBits() << 12);

    /// <summary>A number for each of the sixteen rows.</summary>
    private readonly struct Rows(
        Vector256<double> height, Vector256<double> narrowness, Vector256<double> wideness, Vector256<double> spacing)
    {
        public readonly Vector256<double> Height = height;
        public readonly Vector256<double> Narrowness = narrowness;
        public readonly Vector256<double> Wideness = wideness;
        public readonly Vector256<double> Spacing = spacing;
    }

    private struct Held
    {
        public Waves Push;
        public double PushZ;
        public double PerLength;
        public int Row;
    }
}
