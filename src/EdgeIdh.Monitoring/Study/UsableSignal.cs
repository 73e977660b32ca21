using EdgeIdh.Contracts;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Study;

/// <summary>Adds up the time for which each signal was usable: each row of features with a clean beat.</summary>
public sealed class UsableSignal(SignalLayout layout)
{
    private readonly bool[] _hasCleanBeat = new bool[layout.Channels.Count];
    private readonly double[] _usableS = new double[layout.Channels.Count];

    /// <returns>Null if the session has no such signal.</returns>
    public double? SecondsOf(Role role) => layout.IndexOf(role) < 0 ? null : _usableS[layout.IndexOf(role)];

    public void Add(Output output)
    {
        if (output is BeatRow { Quality: >= Beat.GoodQuality } beat)
            _hasCleanBeat[layout.IndexOf(beat.Source)] = true;
        if (output is not FeatureRow)
            return;

        for (int channel = 0; channel < _usableS.Length; channel++)
            _usableS[channel] += _hasCleanBeat[channel] ? FeatureRow.EveryS : 0;
        Array.Clear(_hasCleanBeat);
    }
}
