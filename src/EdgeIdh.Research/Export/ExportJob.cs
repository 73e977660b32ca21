using EdgeIdh.Formats;

namespace EdgeIdh.Research.Export;

/// <summary>What each format's writer is given.</summary>
/// <param name="Name">The start of every file's name.</param>
/// <param name="Start">The clock at the first sample, already shifted if it is to be.</param>
internal sealed record ExportJob(string Name, SignalSurvey Survey, Findings Findings, ClockTime? Start, OutputFolder Folder, List<string> Notes, CancellationToken Cancellation)
{
    public List<string> FileNames { get; } = [];

    public Stream Create(string suffix)
    {
        FileNames.Add(Name + suffix);
        return new BufferedStream(Folder.Create(Name + suffix), 1 << 16);
    }

    /// <summary>Says how far a format moved each channel's values, where that is more than the rounding of a double.</summary>
    public void NoteErrors(string format, IReadOnlyList<double> largestErrors, string remedy)
    {
        string[] moved = [.. Survey.Channels.Zip(largestErrors)
            .Where(each => each.Second > 1e-9 * each.First.Magnitude).Select(each => $"{each.First.Channel.Name} by up to {each.Second:G2} {each.First.Channel.Unit}".TrimEnd())];
        if (moved.Length > 0)
            Notes.Add($"{format} rounds {string.Join(", ", moved.Take(8))}{(moved.Length > 8 ? $" and {moved.Length - 8} more" : "")}. {remedy}");
    }
}
