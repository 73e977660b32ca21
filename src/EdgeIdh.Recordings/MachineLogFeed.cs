using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Monitoring.Inputs;

namespace EdgeIdh.Recordings;

/// <summary>Adds the weights and the machine's values of a cuff file to a feed.</summary>
internal sealed class MachineLogFeed(ISessionFeed inner, MachineLog log) : InterleavedFeed(inner)
{
    // A log has a row only when something changes. A machine would have gone on reporting in between.
    private const double RepeatEveryS = 30;

    private readonly IEnumerator<TimedEntry> _entries = EntriesOf(log).GetEnumerator();

    protected override TimedEntry? TakeNext() => _entries.MoveNext() ? _entries.Current : null;

    private static IEnumerable<TimedEntry> EntriesOf(MachineLog log)
    {
        Treatment weights = log.Weights;
        var entered = new CorrectTreatmentCommand(weights.WeightKg, weights.TargetWeightKg, weights.WeightAfterKg);
        if (weights != Treatment.None)
            yield return new TimedEntry(0, entered);

        for (int i = 0; i < log.States.Count; i++)
        {
            (double fromS, MachineValues values) = log.States[i];
            double untilS = i + 1 < log.States.Count ? log.States[i + 1].TimeS : fromS;
            double timeS = Math.Max(0, fromS);
            do
            {
                yield return new TimedEntry(timeS, new MachineMark(values, timeS) { By = MachineMark.ByLog });
                timeS += RepeatEveryS;
            }
            while (timeS < untilS);
        }
    }
}
