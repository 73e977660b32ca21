using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>Whether one part of the analysis has thrown.</summary>
/// <param name="part">In words, such as "the ring method".</param>
/// <param name="raises">The alarm that only this part raises and ends.</param>
internal sealed class Fence(string part, Alarm? raises = null)
{
    public string Part => part;

    public Alarm? Raises => raises;

    public Exception? Failure { get; private set; }

    public bool IsReported { get; set; }

    public void Fail(Exception error) => Failure ??= error;
}

/// <summary>
/// Puts each part of the analysis behind a fence, and raises <c>method_fault</c> for those that throw.
/// </summary>
internal sealed class FaultWatch(AlarmBoard board, Action<Output> emit)
{
    private readonly List<Fence> _fences = [];

    /// <inheritdoc cref="Fence"/>
    public Fenced<T> Make<T>(string part, Func<T> create, Alarm? raises = null) where T : class
    {
        var fence = new Fence(part, raises);
        _fences.Add(fence);
        T? made = new Fenced<Func<T>>(create, fence).Ask(static create => create());
        return new Fenced<T>(made, fence);
    }

    /// <summary>
    /// Announces new failures, in the order that the parts were made. Call it only at a tick or a command: between
    /// those, which part throws first depends on how the samples were cut.
    /// </summary>
    /// <param name="raisesAlarm">False for a session that has ended, whose alarms nobody could acknowledge.</param>
    public void Report(bool raisesAlarm = true)
    {
        foreach (Fence fence in _fences)
        {
            if (fence.Failure is null || fence.IsReported)
                continue;

            fence.IsReported = true;
            emit(new MethodFailed(board.TimeS, fence.Part, fence.Failure));
            if (raisesAlarm)
                RaiseAlarm(fence);
        }
    }

    private void RaiseAlarm(Fence failed)
    {
        if (failed.Raises is { } orphan)
            board.Release(orphan, $"This is no longer known, since {failed.Part} has failed.");

        string parts = string.Join(" and ", _fences.Where(fence => fence.IsReported).Select(fence => fence.Part));
        string reason = $"A fault in the software has stopped {parts} for the rest of this session. "
            + "Cuff readings and the low pressure alarm still work. Tell a technician.";
        board.Set(Alarm.MethodFault, reason, isNews: true);
    }
}
