using EdgeIdh.Contracts;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Research.Study;

/// <param name="IntervalS">Since the same signal's beat before; NaN if that is no neighbour.</param>
/// <param name="Shape">At each of <see cref="BeatShapes.OffsetsMs"/>; null for an ECG's, or an unclean beat.</param>
internal sealed record ShapedBeat(Role Source, Beat Beat, double IntervalS, float[]? Shape);

internal static class BeatTable
{
    public static TableDefinition<ShapedBeat> Define()
    {
        TableDefinition<ShapedBeat> table = new TableDefinition<ShapedBeat>("beats")
            .Number("time_s", row => row.Beat.TimeS, "The pulse's peak, or an ECG's R peak, from the session's start.")
            .Text("source", row => row.Source.Name(), "The signal that it was found in: ring, ppg, ecg or abp.")
            .Number("quality", row => row.Beat.Quality, $"From 0 to 1. A beat is clean from {Beat.GoodQuality} up.")
            .Number("interval_s", row => row.IntervalS, "Since the same signal's beat before.")
            .Number("height", row => row.Beat.Size.Height, "From foot to peak, in the signal's own unit.")
            .Number("foot", row => row.Beat.Size.Foot, "The level from which the pulse rises.")
            .Number("mean", row => row.Beat.Size.Mean, "The signal's mean since the beat before.")
            .Number("rise_s", row => row.Beat.RiseS, "When the pulse rose most steeply.");

        foreach ((int point, int offsetMs) in BeatShapes.OffsetsMs.Index())
        {
            table.Number(
                $"shape_{offsetMs}_ms",
                row => row.Shape is { } shape ? Math.Round(shape[point], 3) : null,
                $"A clean pulse {offsetMs} ms after its steepest rise, where its foot is 0 and its peak is 1.");
        }

        return table;
    }
}
