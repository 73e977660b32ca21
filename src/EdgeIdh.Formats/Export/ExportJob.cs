using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Export;

/// <summary>Words at a time of the recording, or over a span of it.</summary>
public readonly record struct Annotation(double OnsetS, string Text, double? DurationS = null);

public readonly record struct BeatMark(double TimeS, bool IsGood);

/// <summary>What is written beside the samples. It has already lost whatever is not to be shared.</summary>
public sealed record ExportedSession
{
    /// <summary>The clock at the first sample.</summary>
    public ClockTime? Start { get; init; }

    public string? PatientCode { get; init; }

    public bool IsSimulated { get; init; }

    public required IReadOnlyList<CuffReading> Readings { get; init; }

    public required IReadOnlyList<Annotation> Alarms { get; init; }

    public required IReadOnlyDictionary<Role, List<BeatMark>> Beats { get; init; }
}

/// <summary>What each format's writer is given.</summary>
/// <param name="Name">The start of every file's name.</param>
/// <param name="CreateFile">Makes a file of the given name.</param>
/// <param name="Notes">Gains what a format could not hold.</param>
public sealed record ExportJob(
    string Name,
    SignalSurvey Survey,
    ExportedSession Session,
    Func<string, Stream> CreateFile,
    List<string> Notes,
    CancellationToken Cancellation)
{
    private const int MostChannelsNamed = 8;

    public List<string> FileNames { get; } = [];

    public Stream Create(string suffix)
    {
        FileNames.Add(Name + suffix);
        return new BufferedStream(CreateFile(Name + suffix), 1 << 16);
    }

    /// <summary>
    /// Says how far a format moved each channel's values, where that is more than a double's rounding.
    /// </summary>
    internal void NoteRounding(string format, IEnumerable<double> largestErrors, string remedy)
    {
        List<string> moved = [];
        foreach ((ChannelSurvey survey, double error) in Survey.Channels.Zip(largestErrors))
        {
            if (error > 1e-9 * survey.Magnitude)
                moved.Add($"{survey.Channel.Name} by up to {error:G2} {survey.Channel.Unit}".TrimEnd());
        }

        if (moved.Count == 0)
            return;

        string others = moved.Count > MostChannelsNamed ? $" and {moved.Count - MostChannelsNamed} more" : "";
        Notes.Add($"{format} rounds {string.Join(", ", moved.Take(MostChannelsNamed))}{others}. {remedy}");
    }
}
