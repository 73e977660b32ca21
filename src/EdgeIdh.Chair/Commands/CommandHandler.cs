using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Messaging;
using static EdgeIdh.Contracts.Messages.ReplyMessage;

namespace EdgeIdh.Chair.Commands;

/// <summary>
/// Sees that a command reaches only the patient it was meant for, in time, and once. Each gets one reply.
/// </summary>
internal sealed class CommandHandler(ChairServices chair, ILinkStatus link)
{
    private readonly Queue<WaitingReply> _replies = new();
    private Task _refusalsSaved = Task.CompletedTask;

    public bool HasReplies => _replies.Count > 0;

    /// <param name="request">A command with no id is the chair's own, and gets no reply.</param>
    /// <param name="session">Null when idle.</param>
    /// <param name="apply">Applies a command, and gives why it was refused or null.</param>
    public void Serve(CommandRequest request, LiveSession? session, Func<Command, string?> apply)
    {
        string? error = request.Command is { } command ? Decide(command, session, apply) : request.Error;
        if (request is { Id: null, Command: not null })
            return;

        Task ready = error is null ? Task.CompletedTask : _refusalsSaved;
        Message reply = Payloads.Reply(request, error, chair.Instance);
        _replies.Enqueue(new WaitingReply(reply, ready, chair.Time.GetTimestamp()));
    }

    /// <summary>
    /// A refusal waits for the disk. If it were forgotten, its repeat could land on the next patient.
    /// </summary>
    public Message? NextReply()
    {
        if (!_replies.TryPeek(out WaitingReply? next))
            return null;

        bool isOverdue = chair.Time.GetElapsedTime(next.Since) >= HeldMessages.LongestWait;
        return next.Ready.IsCompleted || isOverdue ? _replies.Dequeue().Message : null;
    }

    private static string? WrongSession(Command command, LiveSession? session)
    {
        if (command.Session is null || command.Session == session?.Id)
            return null;

        return session is null
            ? "The session that this was meant for is not open, and no other is. Nothing was done."
            : "This was meant for another session than the open one, which may be another patient's. Nothing was done.";
    }

    private string? Decide(Command command, LiveSession? session, Func<Command, string?> apply)
    {
        // A repeat of these does no harm. They come often, and would push out the ids that matter.
        bool isFrequent = command is ResendStateCommand or WaveformCommand or ScoreCommand;
        if (isFrequent || command is MachineCommand { Reading: null } or { Id: null })
            return Expiry(command) ?? WrongSession(command, session) ?? apply(command);

        Answer? earlier = chair.Answers.Find(command);
        if (earlier?.IsTo(command) == true)
            return earlier.Value.Error;
        if (earlier is { Error: null })
            return "Another command was already done under this id, so this one was not. Check what the chair shows.";
        if (RefusalForNow(command, session) is { } notNow)
            return notNow;

        string? error = WrongSession(command, session) ?? apply(command);
        if (error is null)
            chair.Answers.NoteApplied(command);
        else
            _refusalsSaved = chair.Answers.NoteRefused(command, error);
        return error;
    }

    /// <summary>Refusals that ask for the command again, and so are not remembered.</summary>
    private string? RefusalForNow(Command command, LiveSession? session)
    {
        if (command is StartCommand && session is { IsEnding: true })
            return "The chair is still closing its last session. Try again in a moment.";
        if (link.IsIdShared && command is { Session: null, Instance: null })
            return $"Two chairs are using this id. {SendAgain} with its \"session\" or its \"instance\".";
        return Expiry(command);
    }

    private string? Expiry(Command command)
    {
        if (command.ExpiresUptimeS is { } deadlineS)
            return chair.UptimeS > deadlineS ? $"The command expired on its way to the chair. {SendAgain}." : null;

        DateTimeOffset now = chair.Clock.Now;
        return command.Expires is { } expires && expires < now
            ? $"The command expired at {Wire.Text(expires)}, and the chair's time is {Wire.Text(now)}. {SendAgain}."
            : null;
    }

    private sealed record WaitingReply(Message Message, Task Ready, long Since);
}
