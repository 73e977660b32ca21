using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Service;

/// <summary>A few seconds of every input's raw codes, taken on the caller's thread for a technician to judge.</summary>
/// <param name="TrueRateHz">Scans for each second of the host's clock.</param>
/// <param name="Failure">Why the converter was not scanning at the end, or null.</param>
internal sealed record Capture(double[][] Codes, long LostScans, double TrueRateHz, string? Failure)
{
    public static Capture Take(Sensors sensors, TimeSpan duration, CancellationToken cancellation)
    {
        var acquisition = new Acquisition(sensors.Converter, sensors.Board);
        List<double>[] codes = [.. sensors.Inputs.Select(_ => new List<double>())];
        TimeProvider time = sensors.Board.Time;
        (long At, long Position)? first = null;
        long lost = 0;
        long since = time.GetTimestamp();
        while (time.GetElapsedTime(since) < duration && !cancellation.IsCancellationRequested)
        {
            sensors.Board.Sleep(acquisition.Poll());
            first ??= acquisition.Buffer.Position > 0 ? acquisition.LastSync : null;
            while (acquisition.Buffer.TryTake(out SampleBlock block))
            {
                lost += block.IsGap ? block.Length : 0;
                for (int c = 0; c < codes.Length && !block.IsGap; c++)
                    codes[c].AddRange(block[c]);
            }
        }

        acquisition.Stop();
        cancellation.ThrowIfCancellationRequested();
        double rateHz = double.NaN;
        if (first is { } from && acquisition.LastSync is { } to)
            rateHz = (to.Position - from.Position) / time.GetElapsedTime(from.At, to.At).TotalSeconds;
        return new Capture([.. codes.Select(list => list.ToArray())], lost, rateHz, acquisition.Failure);
    }
}
