using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Recordings;

namespace EdgeIdh.Research.Export;

/// <summary>A first pass over a file, for what a header must state before the samples: the length, and each channel's range and steps.</summary>
internal sealed class SignalSurvey
{
    private readonly string _path;
    private readonly InputOptions _options;

    private SignalSurvey(string path, InputOptions options, ISignalFile file)
    {
        (_path, _options, FrameRateHz, IsRows, IsCuffLog) = (path, options, file.FrameRateHz, file is IRowFile, file is IRowFile { Kind: RowKind.CuffLog });
        (Start, DataPaths, Roles) = (options.Start ?? InputFiles.StartOf(file), [.. file.DataPaths], new RoleMap(path, file.Channels, options.Map));
        Channels = [.. file.Channels.Select(channel => new ChannelSurvey(channel))];
    }

    public double FrameRateHz { get; }

    /// <summary>Its rows come at any spacing.</summary>
    public bool IsRows { get; }

    public bool IsCuffLog { get; }

    public long Frames { get; private set; }

    public ClockTime? Start { get; }

    public IReadOnlyList<string> DataPaths { get; }

    public RoleMap Roles { get; }

    public IReadOnlyList<ChannelSurvey> Channels { get; }

    public IReadOnlyList<string> Notes { get; private set; } = [];

    public static SignalSurvey Of(string path, InputOptions options, CancellationToken cancellation)
    {
        using ISignalFile file = InputFiles.OpenSignals(path, options);
        var survey = new SignalSurvey(path, options, file);
        foreach ((double[][] samples, int frames) in FrameBlocks.Of(file, FrameBlocks.UsualFrames(file.Channels), long.MaxValue, cancellation))
        {
            foreach ((int c, ChannelSurvey channel) in survey.Channels.Index())
                channel.Add(samples[c].AsSpan(0, frames * channel.Channel.SamplesPerFrame));
            survey.Frames += frames;
        }

        survey.Notes = file.Notes;
        return survey.Frames > 0 || survey.Channels.Count == 0 ? survey : throw new BadInputException($"{path}: it holds no samples, so there is nothing to export. Check that it is the right file.");
    }

    public ISignalFile Open() => InputFiles.OpenSignals(_path, _options);

    /// <summary>The samples again, and no more of them even if a chair is still adding to the file.</summary>
    public IEnumerable<(double[][] Samples, int Frames)> Blocks(int? framesPerBlock, CancellationToken cancellation)
    {
        using ISignalFile file = Open();
        foreach ((double[][], int) block in FrameBlocks.Of(file, framesPerBlock ?? FrameBlocks.UsualFrames(file.Channels), Frames, cancellation))
            yield return block;
    }
}
