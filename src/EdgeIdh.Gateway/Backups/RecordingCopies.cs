using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Backups;

/// <summary>A finished recording that one folder has and another lacks.</summary>
internal sealed record MissingCopy(ChairId Chair, string Session, FileInfo Source);

/// <summary>
/// Copies recordings between a gateway's folder and that of its backups. A finished recording never changes, so each
/// is copied once, however many backups there are.
/// </summary>
internal sealed class RecordingCopies(string fromPath, string toPath)
{
    /// <summary>Those of hosted chairs too.</summary>
    public IEnumerable<MissingCopy> Missing()
    {
        IEnumerable<ChairId> hosted = ChairFiles.ChairsUnder(ChairFiles.HostedChairsIn(fromPath));
        foreach (ChairId chair in ChairFiles.ChairsUnder(RecordingShelf.RootIn(fromPath)).Union(hosted))
        {
            var source = new ChairFiles(fromPath, chair);
            var target = new ChairFiles(toPath, chair);
            foreach (string session in source.RecordedSessions())
            {
                if (FileOf(source, session) is { } file && !(FileOf(target, session)?.Length >= file.Length))
                    yield return new MissingCopy(chair, session, file);
            }
        }
    }

    public void Copy(MissingCopy missing)
    {
        RecordingNote? note = new RecordingShelf(fromPath, missing.Chair).NoteOfWhole(missing.Session);
        try
        {
            new RecordingShelf(toPath, missing.Chair).CopyIn(missing.Session, missing.Source.FullName, note);
        }
        catch (FileNotFoundException)
        {
            // It has been erased meanwhile.
        }
    }

    /// <summary>The copies of recordings that the source no longer has.</summary>
    public IEnumerable<(RecordingShelf Shelf, string Session)> Orphans() =>
        from shelf in RecordingShelf.AllIn(toPath)
        from session in shelf.Sessions()
        where new ChairFiles(fromPath, shelf.Chair).FindRecording(session) is null
        select (shelf, session);

    private static FileInfo? FileOf(ChairFiles files, string session) =>
        files.FindRecording(session) is { } path && new FileInfo(path) is { Exists: true } file ? file : null;
}
