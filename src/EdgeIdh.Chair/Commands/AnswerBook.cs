using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Chair.Commands;

internal sealed record SavedAnswers(IReadOnlyList<Answer> Answers) : StoredState;

/// <summary>
/// The answers to a chair's latest commands, across sessions and restarts. What the open session has applied stays out
/// of the file: its recording holds that, so no power cut can leave a command answered and not done.
/// </summary>
internal sealed class AnswerBook
{
    // Some weeks of a chair's commands.
    private const int MostAnswers = 2048;

    private readonly Lock _lock = new();
    private readonly Lock _fileLock = new();
    private readonly OrderedDictionary<ulong, Answer> _answers = [];
    private readonly HashSet<ulong> _ofOpenSession = [];
    private readonly string? _path;
    private readonly BackgroundWriter _writer;

    /// <param name="path">Null to keep them only in memory.</param>
    /// <exception cref="Contracts.BadInputException">The file is of a newer version.</exception>
    public AnswerBook(string? path)
    {
        _path = path;
        _writer = new BackgroundWriter(Save);
        if (path is not null && StateFile.Read(path, StateJson.Default.SavedAnswers) is { } saved)
            AddUnknown(saved.Answers);
    }

    /// <summary>The answer that was given under this command's id, if any.</summary>
    public Answer? Find(Command command)
    {
        lock (_lock)
            return _answers.TryGetValue(Answer.IdOf(command), out Answer answer) ? answer : null;
    }

    public Answer[] Newest(int count)
    {
        lock (_lock)
            return [.. _answers.Values.TakeLast(count)];
    }

    public void NoteApplied(Command command)
    {
        if (command.Id is null)
            return;

        lock (_lock)
        {
            Add(Answer.To(command, error: null));
            _ofOpenSession.Add(Answer.IdOf(command));
        }
    }

    /// <returns>Ends when the disk has it, or has failed.</returns>
    public Task NoteRefused(Command command, string error)
    {
        lock (_lock)
            Add(Answer.To(command, error));
        return SaveInBackground();
    }

    /// <summary>Takes answers that an earlier run gave.</summary>
    public void AddUnknown(IEnumerable<Answer> answers)
    {
        lock (_lock)
        {
            foreach (Answer answer in answers.Where(answer => !_answers.ContainsKey(answer.Id)))
                Add(answer);
        }
    }

    /// <summary>From now on, the next save holds the session's commands too.</summary>
    public void EndSession()
    {
        lock (_lock)
            _ofOpenSession.Clear();
    }

    /// <returns>Ends when the disk has them, or has failed.</returns>
    public Task SaveInBackground() => _path is null ? Task.CompletedTask : _writer.Request();

    /// <exception cref="IOException">The disk failed.</exception>
    public void Save()
    {
        if (_path is null)
            return;

        lock (_fileLock)
        {
            Answer[] settled;
            lock (_lock)
                settled = [.. _answers.Values.Where(answer => !_ofOpenSession.Contains(answer.Id))];
            StateFile.Replace(_path, new SavedAnswers(settled), StateJson.Default.SavedAnswers);
        }
    }

    private void Add(Answer answer)
    {
        _answers.Remove(answer.Id);
        _answers.Add(answer.Id, answer);
        if (_answers.Count <= MostAnswers)
            return;

        _ofOpenSession.Remove(_answers.GetAt(0).Key);
        _answers.RemoveAt(0);
    }
}
