using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair.Sessions;

/// <summary>Starts a new session on the chair's source.</summary>
internal sealed partial class SessionOpener(ChairServices chair)
{
    private const string SimulatedMachine = "a simulated machine";

    /// <param name="isTrial">A simulated machine is starting it, so there is no patient whatever the source.</param>
    public LiveSession Start(bool isTrial)
    {
        ChairSettings settings = chair.Settings;
        FeedPacer pacer = OpenFeed();
        pacer.Hasten(settings.HeadStartS);
        DateTimeOffset started = chair.Clock.Now.AddSeconds(-settings.HeadStartS / settings.Speed);
        string id = NewId(started);
        LogStarted(chair.Logger, id, settings.Source.Description);
        return LiveSession.Start(chair, HeaderFor(pacer.Layout, id, started, isTrial), pacer);
    }

    public FeedPacer OpenFeed() =>
        new(chair.Settings.Source.Open(), chair.Settings.Source, chair.Settings.Speed, chair.Time);

    public RecordingHeader HeaderFor(SignalLayout layout, string session, DateTimeOffset? started, bool isTrial)
    {
        ChairSettings settings = chair.Settings;
        isTrial &= settings.Source.Kind == SourceKind.Hardware;
        return new RecordingHeader(layout, settings.Monitor, isTrial ? SourceKind.Simulated : settings.Source.Kind)
        {
            Source = isTrial ? SimulatedMachine : settings.Source.Description,
            Software = Product.Version,
            Unit = settings.Id.Unit,
            Chair = settings.Id.Chair,
            Session = session,
            Started = started,
            Speed = settings.Speed,
        };
    }

    /// <summary>Whether a session with this header could go on with the chair as it is now.</summary>
    public bool IsSameSource(RecordingHeader header, SignalLayout layout)
    {
        ChairSettings settings = chair.Settings;
        bool isSameChair = header.Unit == settings.Id.Unit && header.Chair == settings.Id.Chair;
        bool isSameLayout =
            header.Layout.RateHz == layout.RateHz && header.Layout.Channels.SequenceEqual(layout.Channels);

        // A converter's description may change with its firmware, and what matters of it is in the layout.
        bool isSameDescription =
            header.SourceKind == SourceKind.Hardware || header.Source == settings.Source.Description;
        bool isSameSource = header.SourceKind == settings.Source.Kind && isSameDescription;
        bool isTrial = header.Source == SimulatedMachine && settings.Source.Kind == SourceKind.Hardware;
        return isSameChair && isSameLayout && (isSameSource || isTrial);
    }

    private static string NewId(DateTimeOffset started)
    {
        string date = started.UtcDateTime.ToString("yyyyMMdd'T'HHmmss'Z'", CultureInfo.InvariantCulture);
        return $"{date}-{Guid.NewGuid().ToString("N")[..6]}";
    }

    [LoggerMessage(LogLevel.Information, "Session {Session} started on {Source}.")]
    private static partial void LogStarted(ILogger logger, string session, string source);
}
