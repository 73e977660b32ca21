using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Messaging.Uploads;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Gateway.Common;

/// <summary>What is known of a recording, kept beside it so that it outlasts a restore of the store.</summary>
/// <param name="Arrived">By the system's clock.</param>
/// <param name="ArrivedByStore">By the store's clock, which retention goes by.</param>
internal sealed record RecordingNote(
    long Bytes,
    string Sha256,
    RecordingOrigin Origin,
    DateTimeOffset Arrived,
    DateTimeOffset ArrivedByStore,
    int Version = VersionedJson.PresentVersion);

/// <summary>
/// One chair's recordings, in a gateway's folder or among its backups. A file is called <c>SESSION.idh</c> only once
/// it is whole and checked, so the files alone say what has arrived.
/// </summary>
/// <param name="parentPath">The folder that holds <c>recordings</c>.</param>
internal sealed class RecordingShelf(string parentPath, ChairId chair)
{
    private const string Whole = ".idh";
    private const string Note = ".json";
    private const string Part = ".part";
    private const string PartNote = ".part.json";
    private const string Earlier = ".earlier";

    // With what a killed write may leave. The notes go last, as they say whose the rest is.
    private static readonly string[] Endings =
        [Whole, $"{Whole}.new", Part, Earlier, $"{PartNote}.new", $"{Note}.new", PartNote, Note];

    public ChairId Chair => chair;

    private string Folder => Path.Combine(RootIn(parentPath), chair.Unit, chair.Chair);

    public static string RootIn(string parentPath) => Path.Combine(parentPath, "recordings");

    public static IEnumerable<RecordingShelf> AllIn(string parentPath) =>
        ChairFiles.ChairsUnder(RootIn(parentPath)).Select(chair => new RecordingShelf(parentPath, chair));

    public string PathOf(string session) => PathOf(session, Whole);

    public string PartPathOf(string session) => PathOf(session, Part);

    /// <summary>Those of which anything is here, whole or not.</summary>
    public IEnumerable<string> Sessions() => ChairFiles.SessionsIn(Folder);

    /// <returns>Null unless the recording is here, and is as long as its note says.</returns>
    public RecordingNote? NoteOfWhole(string session)
    {
        var file = new FileInfo(PathOf(session));
        RecordingNote? note = file.Exists ? TryRead(PathOf(session, Note)) : null;
        return note is not null && note.Bytes == file.Length ? note : null;
    }

    public RecordingNote? NoteOfPart(string session) => TryRead(PathOf(session, PartNote));

    public RecordingNote? AnyNote(string session) => TryRead(PathOf(session, Note)) ?? NoteOfPart(session);

    /// <summary>Makes the part that an upload adds to. One of the very same recording is kept.</summary>
    public void BeginPart(string session, RecordingNote note)
    {
        string part = PartPathOf(session);
        if (File.Exists(part) && NoteOfPart(session) is { } begun && begun.Sha256 == note.Sha256)
            return;

        MakeFolder();
        File.Delete(part);
        Save(PathOf(session, PartNote), note);
        File.Open(part, WholeFile.PrivateOptions(FileMode.CreateNew)).Dispose();
    }

    /// <summary>Names a part that is flushed and checked. It returns once that would outlast a power cut.</summary>
    public void CommitPart(string session, RecordingNote note)
    {
        SetAside(session);
        File.Move(PartPathOf(session), PathOf(session));
        Vouch(session, note);
    }

    /// <summary>Notes that the recording that is here has been checked.</summary>
    public void Vouch(string session, RecordingNote note)
    {
        Save(PathOf(session, Note), note);
        DeletePart(session);
    }

    /// <summary>A copy that is damaged, or that a longer one replaces, is kept but no longer served.</summary>
    public void SetAside(string session)
    {
        if (File.Exists(PathOf(session)))
            File.Move(PathOf(session), PathOf(session, Earlier), overwrite: true);
    }

    public void DeletePart(string session)
    {
        File.Delete(PartPathOf(session));
        File.Delete(PathOf(session, PartNote));
    }

    /// <summary>Takes in a recording from elsewhere on this machine.</summary>
    public void CopyIn(string session, string fromPath, RecordingNote? note)
    {
        using FileStream source = File.OpenRead(fromPath);
        MakeFolder();
        if (note is not null)
            Save(PathOf(session, Note), note);
        PrivateFiles.Write(PathOf(session), source.CopyTo);
    }

    /// <returns>False if the disk failed.</returns>
    public bool TryDelete(string session) => Disk.Attempt(() =>
    {
        if (!ChairId.IsName(session))
            return;

        foreach (string path in Endings.Select(ending => PathOf(session, ending)).Where(File.Exists))
            File.Delete(path);
    });

    private static RecordingNote? TryRead(string path)
    {
        try
        {
            return File.Exists(path) ? VersionedJson.Load(path, FileJson.Default.RecordingNote, remedy: "") : null;
        }
        catch (Exception error) when (error is BadInputException or FileNotFoundException)
        {
            // Without its note, a recording is checked against its chair's copy again.
            return null;
        }
    }

    private static void Save(string path, RecordingNote note) =>
        VersionedJson.Save(path, note, FileJson.Default.RecordingNote);

    private string PathOf(string session, string ending) => Path.Combine(Folder, session + ending);

    private void MakeFolder()
    {
        PrivateFiles.MakeFolder(RootIn(parentPath));
        PrivateFiles.MakeFolder(Path.Combine(RootIn(parentPath), chair.Unit));
        PrivateFiles.MakeFolder(Folder);
    }
}
