using System.Runtime.Intrinsics;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// Places four Gaussians on a residual's plainest peaks, inside the constraints, for the filter to start from.
/// </summary>
internal static class FirstGuess
{
    private const double LeastHeight = 0.002;
    private const double LeastDistanceRad = 0.3;
    private const double WidthsPerHalfHeight = 2.355;

    public static Waves From(ReadOnlySpan<double> residual, RingSettings settings)
    {
        List<Wave> waves = [];
        foreach ((Wave wave, _) in Peaks(residual).OrderByDescending(peak => peak.Weight))
        {
            bool standsApart = waves.All(taken => Distance(taken.CentreRad, wave.CentreRad) >= LeastDistanceRad);
            double widthRad = Math.Clamp(wave.WidthRad, 0.03, Math.Max(0.03, settings.WidestWaveRad));
            if (waves.Count < Waves.Count && standsApart)
                waves.Add(wave with { WidthRad = widthRad });
        }

        while (waves.Count < Waves.Count)
            waves.Add(Filler(residual, waves));

        waves.Sort((a, b) => a.CentreRad.CompareTo(b.CentreRad));
        double[] centres = [.. waves.Select(wave => wave.CentreRad)];
        double[] widths =
            [.. waves.Select(wave => Math.Clamp(wave.WidthRad, settings.NarrowestWaveRad, settings.WidestWaveRad))];
        for (int i = 0; i < Waves.Count; i++)
        {
            // Only the part of each width above the lower limit can give way.
            int next = (i + 1) % Waves.Count;
            double least = settings.NarrowestWaveRad;
            double room = 0.95 * Ahead(centres[i], centres[next]) / 2 - 2 * least;
            double wanted = widths[i] + widths[next] - 2 * least;
            double share = wanted > room ? room / wanted : 1;
            widths[i] = least + (widths[i] - least) * share;
            widths[next] = least + (widths[next] - least) * share;
        }

        double[] heights = [.. waves.Select(wave => wave.Height)];
        return new Waves(Vector256.Create(heights), Vector256.Create(widths), Vector256.Create(centres));
    }

    /// <summary>Each peak, weighted by its prominence times its width at half that prominence.</summary>
    private static List<(Wave Wave, double Weight)> Peaks(ReadOnlySpan<double> r)
    {
        List<(Wave, double)> peaks = [];
        int n = r.Length;
        for (int i = 0; i < n; i++)
        {
            if (r[i] <= At(r, i - 1) || r[i] < At(r, i + 1))
                continue;

            double prominence = r[i] - Math.Max(LowestBeforeHigher(r, i, -1), LowestBeforeHigher(r, i, 1));
            if (prominence < LeastHeight)
                continue;

            int left = i;
            int right = i;
            while (At(r, left - 1) > r[i] - prominence / 2)
                left--;
            while (At(r, right + 1) > r[i] - prominence / 2)
                right++;
            double widthRad = Math.Tau * (right - left + 1) / n;
            double centreRad = Ahead(0, Math.PI * (left + right) / n);
            peaks.Add((new Wave(r[i], widthRad / WidthsPerHalfHeight, centreRad), prominence * widthRad));
        }

        return peaks;
    }

    // Flat tops are level only to rounding, which must not decide which of two is the higher.
    private static double LowestBeforeHigher(ReadOnlySpan<double> r, int peak, int direction)
    {
        double lowest = r[peak];
        for (int step = 1; step < r.Length && At(r, peak + direction * step) <= r[peak] + 1e-9; step++)
            lowest = Math.Min(lowest, At(r, peak + direction * step));
        return lowest;
    }

    /// <summary>One more wave: where most is unexplained, or else in the widest free gap.</summary>
    private static Wave Filler(ReadOnlySpan<double> r, List<Wave> waves)
    {
        (int Index, double Value) unexplained = (-1, 0.005), freest = (0, double.NegativeInfinity);
        for (int j = 0; j < r.Length; j++)
        {
            double phaseRad = Math.Tau * j / r.Length;
            double rest = r[j];
            double clearanceRad = Math.Tau;
            foreach (Wave wave in waves)
            {
                double distanceRad = Distance(wave.CentreRad, phaseRad);
                rest -= wave.Height * Math.Exp(-0.5 * distanceRad * distanceRad / (wave.WidthRad * wave.WidthRad));
                clearanceRad = Math.Min(clearanceRad, distanceRad - 2 * wave.WidthRad);
            }

            if (clearanceRad > 0.2 && rest > unexplained.Value + 1e-9)
                unexplained = (j, rest);
            if (clearanceRad > freest.Value + 1e-9)
                freest = (j, clearanceRad);
        }

        int index = unexplained.Index >= 0 ? unexplained.Index : freest.Index;
        return new Wave(Math.Max(r[index], LeastHeight), 0.1, Math.Tau * index / r.Length);
    }

    /// <summary>An index may lie up to one turn outside the cycle.</summary>
    private static double At(ReadOnlySpan<double> cycle, int index)
    {
        if (index < 0)
            return cycle[index + cycle.Length];
        return cycle[index >= cycle.Length ? index - cycle.Length : index];
    }

    private static double Ahead(double fromRad, double toRad) =>
        toRad - fromRad - Math.Tau * Math.Floor((toRad - fromRad) / Math.Tau);

    private static double Distance(double aRad, double bRad) => Math.Abs(Math.IEEERemainder(aRad - bRad, Math.Tau));

    private readonly record struct Wave(double Height, double WidthRad, double CentreRad);
}
