using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>
/// Finds which way up a PPG is: a photodiode's own signal falls as the finger fills. A pulse rises faster than it
/// falls, and spends less time near its top than near its foot. Each second has a vote.
/// </summary>
internal sealed class Polarity(Trace trace)
{
    private const int VotesKept = 16;
    private const int LeastVotes = 2;
    private const double InvertedUnder = -0.15;

    private readonly int _second = trace.Samples(1);
    private readonly int _riseSamples = trace.Samples(0.08);
    private readonly double[] _rises = new double[trace.Samples(2)];
    private long _nextVoteAt = trace.Samples(1.2);
    private double _score;
    private int _votes;
    private int _downInARow;
    private int _sign = 1;

    /// <summary>The index from which the signal was last turned over.</summary>
    public long TurnedAt { get; private set; } = long.MinValue;

    /// <summary>
    /// 1 for a pulse that points up, and -1. It is asked by index so that no cut of the blocks can matter.
    /// </summary>
    public int SignAt(long index) => index >= TurnedAt ? _sign : -_sign;

    /// <summary>Takes the votes that are due up to an index of the smooth trace.</summary>
    public void Advance(long last)
    {
        while (_nextVoteAt <= last)
        {
            Vote(_nextVoteAt);

            // A pulse that is plainly upright needs few checks.
            bool isPlain = _votes == VotesKept && _score > -InvertedUnder && _downInARow == 0;
            _nextVoteAt += isPlain ? 5 * _second : _second;
        }
    }

    private void Vote(long last)
    {
        long first = last - _rises.Length + 1;
        ReadOnlySpan<double> levels = trace.Smooth.Window(first, _rises.Length);
        trace.Smooth.Steps(first, _riseSamples, _rises);
        double vote = Lean(_rises) + 0.5 * Lean(levels);
        if (!double.IsFinite(vote) || trace.MissingS(Math.Max(first, last - _second), last) > 0.1)
            return;

        _votes = Math.Min(_votes + 1, VotesKept);
        _score += (vote - _score) / _votes;
        _downInARow = vote < 0 ? _downInARow + 1 : 0;

        // Movement sways the score too, but not every vote.
        bool isInverted = _score < InvertedUnder && _downInARow >= Math.Min(_votes, 10);
        bool isWrong = _sign > 0 ? isInverted : _score > 0;
        bool hasSettled = TurnedAt < last - 3 * _second;
        if (isWrong && hasSettled && _votes >= LeastVotes)
        {
            _sign = -_sign;
            TurnedAt = last;
        }
    }

    /// <summary>From -1 to 1: how much further values reach above their mean than below it.</summary>
    private static double Lean(ReadOnlySpan<double> values)
    {
        (double lowest, double highest) = Statistics.Extremes(values);
        return highest > lowest ? (highest + lowest - 2 * Statistics.Mean(values)) / (highest - lowest) : double.NaN;
    }
}
