namespace EdgeIdh.Hardware.Cuffs;

/// <summary>What to say to a PAR module and when, and which answers are new measurements. It does no I/O.</summary>
/// <param name="leastIntervalS">The arm's rest between one measurement's end and the next that is asked for.</param>
internal sealed class ParDialogue(double leastIntervalS, Action<CuffResult> report)
{
    private const double CommandGapS = 1.2, StatusEveryS = 3, SilentAfterS = 15, LongestMeasurementS = 180;

    // An arm that cannot be measured needs a nurse, not to be squeezed without end.
    private const int MostFailuresInARow = 3;

    private readonly Queue<ParCommand> _toSend = new();
    private Phase _phase;
    private double _sentS = double.NegativeInfinity, _restingSinceS = double.NegativeInfinity, _heardS, _beganS;
    private bool _wanted, _inflated;
    private int _failures;

    private enum Phase
    {
        Idle,
        Measuring,
        AwaitingResult,
    }

    public bool HasHeard { get; private set; }

    public bool IsSilent { get; private set; }

    public void Request() => _wanted = _failures < MostFailuresInARow;

    public void Forget()
    {
        _wanted = false;
        _failures = 0;
        _toSend.Clear();
    }

    public void Hear(ParFrame frame, double nowS)
    {
        _heardS = nowS;
        HasHeard = true;
        IsSilent = false;
        switch (frame)
        {
            case ParFrame.Inflated:
                // The module's own key or timer may have started it.
                if (_phase == Phase.Idle)
                    _beganS = nowS;
                _phase = Phase.Measuring;
                _inflated = true;
                _toSend.Clear();
                break;
            case ParFrame.Ended when _phase == Phase.Measuring:
                _phase = Phase.AwaitingResult;
                break;
            case ParFrame.Status status when _phase == Phase.AwaitingResult && (status.IsStandby || status.IsError):
                Finish(ResultOf(status), nowS);
                break;
        }
    }

    /// <returns>The command to send now, if any.</returns>
    public ParCommand? Step(double nowS)
    {
        IsSilent = nowS - _heardS >= SilentAfterS;
        if (_phase != Phase.Idle && (IsSilent || nowS - _beganS >= LongestMeasurementS))
            Finish(new CuffResult.Failed("The cuff did not finish its measurement."), nowS);
        if (_phase == Phase.Measuring || nowS - _sentS < CommandGapS)
            return null;

        bool isFree = HasHeard && _phase == Phase.Idle && _toSend.Count == 0;
        bool hasRested = nowS - _restingSinceS >= leastIntervalS;
        if (IsSilent)
            _toSend.Clear();
        else if (_wanted && isFree && hasRested)
            Array.ForEach([ParCommand.AdultMode, ParCommand.ManualMode, ParCommand.Start], _toSend.Enqueue);

        if (!_toSend.TryDequeue(out ParCommand command))
        {
            if (_phase != Phase.AwaitingResult && nowS - _sentS < StatusEveryS)
                return null;
            command = ParCommand.AskStatus;
        }

        _sentS = nowS;
        if (command == ParCommand.Start)
        {
            _phase = Phase.Measuring;
            _beganS = nowS;
        }

        return command;
    }

    private CuffResult ResultOf(ParFrame.Status status) =>
        _inflated && status is { IsStandby: true, Trouble: null, SystolicMmHg: { } systolicMmHg }
            ? CuffResult.Of(systolicMmHg, status.DiastolicMmHg)
            : new CuffResult.Failed(status.Trouble ?? "The cuff gave no reading.");

    private void Finish(CuffResult result, double nowS)
    {
        _phase = Phase.Idle;
        _inflated = false;
        _wanted = false;
        _restingSinceS = nowS;
        _failures = result is CuffResult.Failed ? _failures + 1 : 0;
        report(result);
    }
}
