using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Messaging;

namespace EdgeIdh.Chair.Study;

/// <param name="Running">Null if the unit has no study now.</param>
/// <param name="EndedId">The last study that the gateway has ended.</param>
internal sealed record SavedStudy(string Unit, StudyTerms? Running, string? EndedId) : StoredState;

/// <summary>
/// The gateway's last word on the unit's study, which every receipt repeats. It is kept on the disk, so that a chair
/// which starts with no network still blinds its sessions.
/// </summary>
internal sealed class UnitStudy
{
    // A receipt takes a moment to come, which makes the study seem that much younger.
    private static readonly TimeSpan InTransit = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private readonly string? _path;
    private readonly ChairClock _clock;
    private readonly TimeProvider _time;
    private readonly BackgroundWriter _writer;
    private SavedStudy _known;
    private SavedStudy _saved;
    private (DateTimeOffset GatewayTime, long Timestamp)? _heard;

    /// <param name="path">Null to keep it only in memory.</param>
    /// <exception cref="Contracts.BadInputException">The file is of a newer version.</exception>
    public UnitStudy(string unit, string? path, ChairClock clock, TimeProvider time)
    {
        _path = path;
        _clock = clock;
        _time = time;
        _writer = new BackgroundWriter(Save);
        SavedStudy? found = path is null ? null : StateFile.Read(path, StateJson.Default.SavedStudy);
        _known = found?.Unit == unit ? found : new SavedStudy(unit, Running: null, EndedId: null);
        _saved = _known;
    }

    /// <summary>The study that a session which starts now is in, or null.</summary>
    public StudyTerms? Running => _known.Running;

    private DateTimeOffset GatewayNow =>
        _heard is { } heard ? heard.GatewayTime + _time.GetElapsedTime(heard.Timestamp) : _clock.Now;

    public void Hear(Receipt receipt)
    {
        // A gateway whose store is down may not know of its own study.
        if (receipt is { Study: null, Storing: false })
            return;

        lock (_lock)
        {
            if (receipt.Time is { } gatewayTime)
                _heard = (gatewayTime, _time.GetTimestamp());
            if (receipt.Study?.Id != Running?.Id)
                _known = _known with { Running = receipt.Study, EndedId = Running?.Id ?? _known.EndedId };

            // A write that failed is tried again at the next receipt.
            if (_saved != _known)
                _writer.Request();
        }
    }

    /// <summary>
    /// The study that an open session belongs in. A study takes every session that began while it ran, and lets go of
    /// them all when it ends. With no word either way, a session stays as it is.
    /// </summary>
    /// <param name="present">The one that it is in now, or null.</param>
    public StudyTerms? For(StudyTerms? present, TimeSpan sessionAge)
    {
        lock (_lock)
        {
            if (Running is { } running && sessionAge <= GatewayNow - running.Started + InTransit)
                return running;

            bool hasEnded = present?.Id == _known.EndedId && present?.Id != Running?.Id;
            return hasEnded ? null : present;
        }
    }

    private void Save()
    {
        SavedStudy known = _known;
        if (_path is not null)
            StateFile.Replace(_path, known, StateJson.Default.SavedStudy);
        _saved = known;
    }
}
