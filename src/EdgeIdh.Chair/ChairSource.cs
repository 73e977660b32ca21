using EdgeIdh.Contracts;
using EdgeIdh.Hardware;
using EdgeIdh.Monitoring.Inputs;

namespace EdgeIdh.Chair;

/// <summary>Where a chair's samples come from.</summary>
/// <param name="Description">The converter, the scenario and seed, or the file's name.</param>
/// <param name="Open">Opens the feed for one session.</param>
public sealed record ChairSource(SourceKind Kind, string Description, Func<ISessionFeed> Open)
{
    /// <summary>
    /// The chair's hardware, if that is the source. It keeps its own time. Its opener disposes of it.
    /// </summary>
    public Instruments? Instruments { get; private init; }

    /// <summary>The chair runs in a gateway, and so has no sensor, lamp or buzzer.</summary>
    internal bool IsHosted { get; init; }

    /// <summary>A file or the simulator must be paced instead.</summary>
    internal bool KeepsOwnTime => IsHosted || Instruments is not null;

    public static ChairSource Of(Instruments instruments) =>
        new(SourceKind.Hardware, instruments.Sensors.Identity, () => new HardwareFeed(instruments))
        {
            Instruments = instruments,
        };
}
