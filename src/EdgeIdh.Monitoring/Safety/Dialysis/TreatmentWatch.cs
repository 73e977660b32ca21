using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Monitoring.Safety.Dialysis;

/// <summary>A session's weights and fluid: what the nurse has entered, and what its machine shows.</summary>
internal sealed class TreatmentWatch(AlarmBoard board)
{
    public Treatment Entered { get; private set; } = Treatment.None;

    public MachineWatch Machine { get; private set; } = new(board, source: null);

    /// <returns>The event for it, or null if nothing has changed.</returns>
    public TreatmentStated? Enter(Treatment treatment, double timeS)
    {
        if (treatment == Entered)
            return null;

        Entered = treatment;
        return TreatmentStated.Of(timeS, treatment);
    }

    /// <summary>
    /// A technician may try a machine on a chair whose signals are simulated. The two totals must not be mixed, so the
    /// machine takes over for good.
    /// </summary>
    public void Hear(MachineMark mark)
    {
        bool isLive = MachineWatch.IsLiveSource(mark.By);
        if (isLive != Machine.IsLive)
        {
            if (Machine.HasSpoken && (Machine.IsLive || mark.Values.IsEmpty()))
                return;
            Machine = new MachineWatch(board, mark.By);
        }

        Machine.Hear(mark);
    }

    public FluidState StateAt(double timeS) => Machine.StateAt(timeS, Entered);

    /// <inheritdoc cref="MachineWatch.Account"/>
    public MachineAccounted? Account(double timeS) => Machine.Account(timeS, Entered);
}
