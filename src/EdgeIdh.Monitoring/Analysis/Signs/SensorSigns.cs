using EdgeIdh.Methods;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Analysis.Signs;

/// <summary>
/// Every sign of a session: each method's, the size of the ring's pulse, and the heart rate. A method's sign counts
/// only while its role is to alarm.
/// </summary>
internal sealed class SensorSigns
{
    // The heart speeds up as the body defends its pressure, and for many other reasons, so it never calls the cuff.
    private const double RateRatioOfNote = 1.08;

    private const double StrongFrom = 1.5;

    private readonly (Fenced<IMethod> Method, SignTrack Track)[] _methods;
    private readonly (RingSize Size, SignTrack Track)? _ring;
    private readonly SignTrack _rate = new();
    private readonly StartingLevel _startBpm = new();
    private readonly SignTrack[] _all;

    public SensorSigns(SignalLayout layout, MonitorSettings settings, RunningMethods methods)
    {
        bool MayAlarm(MethodDefinition method) => settings.RoleOf(method.Name) == MethodRole.Alarm;

        _methods = [.. methods.Running(MayAlarm).Select(method => (method, new SignTrack()))];
        List<SignTrack> callers = [.. _methods.Select(each => each.Track)];
        if (layout.IndexOf(Role.Ring) >= 0 && MayAlarm(RingMethod.Definition))
        {
            _ring = (new RingSize(layout.RateHz), new SignTrack());
            callers.Add(_ring.Value.Track);
        }

        Callers = callers;
        _all = [.. callers, _rate];
    }

    /// <summary>Those that may ask for a reading.</summary>
    public IReadOnlyList<SignTrack> Callers { get; }

    /// <summary>Whether any has been well past worth a reading for some minutes.</summary>
    public bool IsAnyStrong => Array.Exists(_all, track => track.Lasting >= StrongFrom);

    /// <summary>Those of note, strongest first, as a sentence. Null with none, which is no reassurance.</summary>
    public string? InWords { get; private set; }

    public void Add(Role role, Beat beat)
    {
        if (role == Role.Ring)
            _ring?.Size.Add(beat);
    }

    /// <summary>Call at each row, once the methods have written it.</summary>
    public void Step(double timeS, double? heartRateBpm)
    {
        foreach ((Fenced<IMethod> method, SignTrack track) in _methods)
            track.Add(timeS, method.Ask(static method => method.Sign));
        _ring?.Track.Add(timeS, _ring.Value.Size.Step(timeS));
        _rate.Add(timeS, heartRateBpm is { } bpm ? SignOfRate(bpm) : null);
        InWords = Array.Exists(_all, IsOfNote) ? Describe() : null;
    }

    private static bool IsOfNote(SignTrack track) => track.Lasting >= 1;

    private string Describe()
    {
        IEnumerable<SignTrack> strongestFirst = _all.Where(IsOfNote).OrderByDescending(track => track.Lasting);
        return Sentence.Of(string.Join("; ", strongestFirst.Select(track => track.Reason)));
    }

    private Sign SignOfRate(double bpm)
    {
        _startBpm.Add(bpm);
        double strength = Math.Log(bpm / _startBpm.Mean) / Math.Log(RateRatioOfNote);
        return new Sign(strength, $"heart rate {bpm:0}, from {_startBpm.Mean:0} at the start");
    }
}
