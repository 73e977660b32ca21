namespace EdgeIdh.Hardware.Sampling;

/// <summary>Turns one input's codes into units. A railed or frozen input gives missing samples, then a fault.</summary>
internal sealed class InputWatch(Input input, double rateHz)
{
    // Long enough for the ring's amplifier to come off its rail after a knock.
    private const double FaultAfterS = 10, MendedAfterS = 1;

    private readonly long _faultAfter = (long)(FaultAfterS * rateHz), _mendedAfter = (long)(MendedAfterS * rateHz);
    private double _last = double.NaN;
    private long _unchanged, _outOfRange, _sound;

    public string? Fault { get; private set; }

    public double ToUnits(double code)
    {
        _unchanged = code == _last ? _unchanged + 1 : 0;
        _last = code;
        _outOfRange = input.IsInRange(code) ? 0 : _outOfRange + 1;
        _sound = _outOfRange == 0 && _unchanged < _faultAfter ? _sound + 1 : 0;

        if (_sound >= _mendedAfter)
            Fault = null;
        else if (_outOfRange >= _faultAfter)
            Fault ??= Sentence(double.IsNaN(code) ? "gives no samples" : "is at the end of its range");
        else if (_outOfRange == 0 && _unchanged >= _faultAfter)
            Fault ??= Sentence("is frozen");
        return _sound > 0 ? input.Steps.ToUnits(code) : double.NaN;
    }

    private string Sentence(string state) =>
        $"The {input.Channel.Name.Replace('_', ' ')} input ({input.Terminal}) {state}: check the sensor and its cable.";
}
