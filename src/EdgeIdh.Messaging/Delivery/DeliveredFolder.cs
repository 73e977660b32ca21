using System.Globalization;

namespace EdgeIdh.Messaging.Delivery;

/// <param name="Order">Its place in the order of receipts. No clock has a say in it.</param>
/// <param name="Follows">The gateway had stored all up to this place before it had any of this one.</param>
internal sealed record DeliveredFile(string Session, long Order, long Follows, string Path);

/// <summary>
/// The outbox files that a gateway has stored whole. They are kept, since its store may go back to a backup.
/// </summary>
internal sealed class DeliveredFolder
{
    private readonly string _path;

    public DeliveredFolder(string path)
    {
        _path = path;
        LastOrder = List().LastOrDefault()?.Order ?? 0;
    }

    public long LastOrder { get; private set; }

    /// <summary>The first to be delivered comes first.</summary>
    public List<DeliveredFile> List()
    {
        string[] files = Directory.Exists(_path) ? Directory.GetFiles(_path, $"*{OutboxFile.Extension}") : [];
        return [.. files.Select(Parse).OfType<DeliveredFile>().OrderBy(file => file.Order)];
    }

    public void MoveIn(SessionLog log)
    {
        LastOrder++;
        Directory.CreateDirectory(_path);
        string name = $"{log.Session}.{LastOrder}.{log.Follows}{OutboxFile.Extension}";
        File.Move(log.File!.Path, Path.Combine(_path, name));
    }

    private static DeliveredFile? Parse(string file)
    {
        string[] parts = Path.GetFileName(file).Split('.');
        return parts.Length == 4
            && long.TryParse(parts[1], CultureInfo.InvariantCulture, out long order)
            && long.TryParse(parts[2], CultureInfo.InvariantCulture, out long follows)
                ? new DeliveredFile(parts[0], order, follows, file)
                : null;
    }
}
