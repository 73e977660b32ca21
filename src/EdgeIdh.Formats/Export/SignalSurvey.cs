using EdgeIdh.Contracts;
using EdgeIdh.Formats.Roles;

namespace EdgeIdh.Formats.Export;

/// <summary>
/// A first pass over a file, for what a header must state: the length, and each channel's range and steps.
/// </summary>
public sealed class SignalSurvey
{
    /// <param name="open">Opens the file afresh for each pass.</param>
    /// <exception cref="BadInputException">The file cannot be read, or holds no samples.</exception>
    public SignalSurvey(string path, InputOptions options, Func<ISignalFile> open, CancellationToken cancellation)
    {
        using ISignalFile file = open();
        Open = () => SignalFiles.Reopen(file, open);
        FrameRateHz = file.FrameRateHz;
        IsRows = file is IRowFile;
        IsCuffLog = file is IRowFile { Kind: RowKind.CuffLog };
        Start = options.Start ?? file.Start;
        DataPaths = [.. file.DataPaths];
        Roles = new RoleMap(path, file, options.Map);
        Channels = [.. file.Channels.Select(channel => new ChannelSurvey(channel))];

        foreach ((double[][] samples, int frames) in new FrameBlocks(file, null).Read(long.MaxValue, cancellation))
        {
            foreach ((int c, ChannelSurvey channel) in Channels.Index())
                channel.Add(samples[c].AsSpan(0, frames * channel.Channel.SamplesPerFrame));
            Frames += frames;
        }

        Notes = file.Notes;
        if (Frames == 0 && HasChannels)
        {
            throw new BadInputException(
                $"{path}: it holds no samples, so there is nothing to export. Check that it is the right file.");
        }
    }

    /// <summary>Its rows come at any spacing.</summary>
    public bool IsRows { get; }

    public bool HasChannels => Channels.Count > 0;

    public ClockTime? Start { get; }

    public IReadOnlyList<string> DataPaths { get; }

    public RoleMap Roles { get; }

    public IReadOnlyList<string> Notes { get; }

    internal Func<ISignalFile> Open { get; }

    internal double FrameRateHz { get; }

    internal bool IsCuffLog { get; }

    internal long Frames { get; }

    internal IReadOnlyList<ChannelSurvey> Channels { get; }

    /// <summary>The samples again, and no more of them even if a chair is still adding to the file.</summary>
    internal IEnumerable<(double[][] Samples, int Frames)> Blocks(int? framesPerBlock, CancellationToken cancellation)
    {
        using ISignalFile file = Open();
        foreach ((double[][], int) block in new FrameBlocks(file, framesPerBlock).Read(Frames, cancellation))
            yield return block;
    }
}
