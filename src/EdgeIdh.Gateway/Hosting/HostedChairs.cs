using System.Collections.Concurrent;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site.Disk;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Hosting;

/// <summary>
/// The chairs that this gateway runs itself: those in its settings and its store, until a board takes over.
/// </summary>
internal sealed partial class HostedChairs(
    GatewaySettings settings, Database database, StoreQueue store, TimeProvider time, ILoggerFactory loggers)
    : IDisposable
{
    // Each holds two open files.
    private const int Most = 2000;

    private static readonly TimeSpan RetryStoreEvery = TimeSpan.FromSeconds(2);

    private readonly ILogger _logger = loggers.CreateLogger<HostedChairs>();
    private readonly ConcurrentDictionary<ChairId, Seat> _seats = new();
    private readonly SemaphoreSlim _changing = new(1);
    private readonly CancellationTokenSource _stop = new();
    private Action<ChairId, Message> _publish = null!;
    private Action<ChairId, Message> _sendToBoard = null!;
    private bool _hasReadStore;
    private Task _readingStore = Task.CompletedTask;

    public bool IsEmpty => _seats.IsEmpty;

    public Seat? Find(ChairId id) => _seats.GetValueOrDefault(id);

    /// <summary>Opens the chairs, which say nothing until <see cref="Connect"/>.</summary>
    /// <exception cref="BadInputException">The settings name a chair that cannot be hosted here.</exception>
    public async Task OpenAsync(Action<ChairId, Message> publish, Action<ChairId, Message> sendToBoard)
    {
        _publish = publish;
        _sendToBoard = sendToBoard;
        IEnumerable<string> refusals = settings.HostedChairs.Select(chair => WhyNot(chair.Id)).OfType<string>();
        if (refusals.FirstOrDefault() is { } refusal)
            throw new BadInputException($"hosted_chair: {refusal}");
        if (settings.ChairHost is null)
            return;

        // A store that is down must not keep the settings' chairs from alarming.
        List<HostedChairNote>? notes = await TryReadStoreAsync();
        _hasReadStore = notes is not null;
        HashSet<ChairId> withBoards = [.. (notes ?? []).Where(note => !note.IsHosted).Select(note => note.Id)];
        foreach (HostedChairSetting chair in settings.HostedChairs)
        {
            if (withBoards.Contains(chair.Id))
                LogLeftToBoard(_logger, chair.Id);
            else
                TryOpen(chair);
        }

        OpenStored(notes ?? []);
    }

    public void Connect()
    {
        foreach (Seat seat in _seats.Values)
            seat.Chair.Connect();
        if (settings.ChairHost is not null && !_hasReadStore)
            _readingStore = ReadStoreWhenBackAsync();
    }

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await _readingStore;
        await ChangeAsync(() => Task.WhenAll(_seats.Values.Select(seat => seat.Chair.StopAsync())));
    }

    /// <exception cref="ConflictException">It cannot be hosted here.</exception>
    /// <exception cref="StoreDownException">Nothing was done.</exception>
    public Task AddAsync(ChairId id) => ChangeAsync(async () =>
    {
        if (Find(id) is { IsHosted: true })
            return;
        if (WhyNot(id) is { } refusal)
            throw new ConflictException(refusal);

        await database.WriteAsync(db => HostedChairTable.Put(db, new HostedChairNote(id, IsHosted: true)));
        Seat seat = TryOpen(new HostedChairSetting(id))
            ?? throw new ConflictException("The chair's folder cannot be used. The gateway's log says why.");
        seat.Chair.Connect();
    });

    /// <summary>Its history and its recordings stay.</summary>
    /// <exception cref="NotFoundException">It is not hosted.</exception>
    /// <exception cref="ConflictException">It is in use, or the settings name it.</exception>
    public Task RemoveAsync(ChairId id) => ChangeAsync(async () =>
    {
        if (Find(id) is not { IsHosted: true } seat)
            throw new NotFoundException($"hosted chair {id}");
        if (settings.HostedChairs.Any(chair => chair.Id == id))
            throw new ConflictException("The gateway's settings name it. Take it out of hosted_chair, and restart.");
        if (!store.IsStoring || !await seat.Chair.TryRetireAsync())
            throw new ConflictException("The chair has a session that is open, or not yet stored. End it first.");

        seat.IsHosted = false;
        await database.WriteAsync(db => HostedChairTable.Delete(db, id));
    });

    /// <summary>
    /// Takes the <c>info</c> or the heartbeat of another chair with a hosted one's id. It never waits.
    /// </summary>
    public void HearBoard(Seat seat, Message message)
    {
        ChairMessage? content = TryDecode(message);
        if (content is InfoMessage info)
            seat.HasBoard = !info.Hosted;

        bool wasInSession = seat.IsBoardInSession;
        seat.IsBoardInSession = content is InfoMessage { Session: not null } or HealthMessage { Session: not null };
        if ((seat.IsBoardInSession && !wasInSession) || (content is HealthMessage && !seat.HasBoard))
            AskBoardForState(seat.Id);

        // Only as the board speaks, so that no chair retires for one that has been switched off again.
        if (seat.HasBoard && seat.TryBeginHandOver())
            _ = Task.Run(() => HandOverAsync(seat));
    }

    public void Dispose()
    {
        _stop.Dispose();
        _changing.Dispose();
    }

    private static ChairMessage? TryDecode(Message message)
    {
        try
        {
            return ReceivedMessage.Decode(message.Topic, message.Payload).Content;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private async Task HandOverAsync(Seat seat)
    {
        if (await seat.Chair.TryRetireAsync() && seat.IsHosted && !_stop.IsCancellationRequested)
        {
            seat.IsHosted = false;
            store.Add(new HostedChairNote(seat.Id, IsHosted: false));
            AskBoardForState(seat.Id);
            LogTakenOver(_logger, seat.Id);
        }

        seat.EndHandOver();
    }

    private void AskBoardForState(ChairId id)
    {
        var command = new ResendStateCommand { Id = Guid.NewGuid().ToString("N") };
        _sendToBoard(id, new Message(Topic.Commands, CommandJson.Write(command)));
    }

    private string? WhyNot(ChairId id)
    {
        if (settings.ChairHost is null)
            return "This gateway cannot host chairs.";
        if (!settings.Serves(id.Unit))
            return $"This gateway does not serve the unit of {id}. Add it to units.";

        bool isFull = _seats.Count >= Most || settings.HostedChairs.Count > Most;
        return isFull ? $"One gateway hosts {Most} chairs at most." : null;
    }

    private List<Seat> OpenStored(List<HostedChairNote> notes)
    {
        IEnumerable<HostedChairNote> wanted = notes.Where(note => note.IsHosted && !_seats.ContainsKey(note.Id));
        return [.. wanted.Select(note => TryOpen(new HostedChairSetting(note.Id))).OfType<Seat>()];
    }

    /// <returns>Null if its folder cannot be used. That must stop no other chair.</returns>
    private Seat? TryOpen(HostedChairSetting chair)
    {
        try
        {
            PrivateFiles.MakeFolder(ChairFiles.HostedChairsIn(settings.DataPath));
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            // The chair runs all the same, and raises storage_fault.
        }

        try
        {
            var setup = new HostedChairSetup(
                chair.Id,
                new ChairFiles(settings.DataPath, chair.Id).HostedPath,
                chair.IsSimulated,
                message => _publish(chair.Id, message),
                time,
                loggers.CreateLogger($"EdgeIdh.Chair.{chair.Id}"));
            var seat = new Seat(chair.Id, settings.ChairHost!.Open(setup with { Name = chair.Name }));
            _seats[chair.Id] = seat;
            return seat;
        }
        catch (BadInputException error)
        {
            LogCannotHost(_logger, chair.Id, error.Message);
            return null;
        }
    }

    private async Task<List<HostedChairNote>?> TryReadStoreAsync()
    {
        try
        {
            return await database.ReadAsync(db => HostedChairTable.OfUnits(db, settings.Units));
        }
        catch (StoreDownException)
        {
            return null;
        }
    }

    private async Task ReadStoreWhenBackAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            await Task.Delay(RetryStoreEvery, time, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (_stop.IsCancellationRequested || await TryReadStoreAsync() is not { } notes)
                continue;

            await ChangeAsync(() =>
            {
                OpenStored(notes).ForEach(seat => seat.Chair.Connect());
                return Task.CompletedTask;
            });
            return;
        }
    }

    private async Task ChangeAsync(Func<Task> change)
    {
        await _changing.WaitAsync();
        try
        {
            await change();
        }
        finally
        {
            _changing.Release();
        }
    }

    [LoggerMessage(LogLevel.Error, "{Chair} cannot be hosted: {Failure}")]
    private static partial void LogCannotHost(ILogger logger, ChairId chair, string failure);

    [LoggerMessage(LogLevel.Information, "A board has taken over {Chair}, so the gateway no longer runs it.")]
    private static partial void LogTakenOver(ILogger logger, ChairId chair);

    [LoggerMessage(
        LogLevel.Warning,
        "{Chair} is not hosted, though the settings name it, because a board has taken it over. "
        + "The Fleet page can host it again.")]
    private static partial void LogLeftToBoard(ILogger logger, ChairId chair);
}
