using System.Globalization;

namespace EdgeIdh.Messaging.Delivery;

/// <param name="Order">Its place in the order of delivery. No clock has a say in it.</param>
internal sealed record DeliveredFile(string Session, long Order, string Path);

/// <summary>The outbox files that a gateway has stored whole. They are kept, since its store may go back to a backup.</summary>
internal sealed class DeliveredFolder(string path)
{
    /// <summary>The first to be delivered comes first.</summary>
    public List<DeliveredFile> List()
    {
        string[] files = Directory.Exists(path) ? Directory.GetFiles(path, $"*{OutboxFile.Extension}") : [];
        return [.. files.Select(Parse).OfType<DeliveredFile>().OrderBy(file => file.Order)];
    }

    public void MoveIn(string session, string outboxPath)
    {
        long order = (List().LastOrDefault()?.Order ?? 0) + 1;
        Directory.CreateDirectory(path);
        File.Move(outboxPath, Path.Combine(path, $"{session}.{order}{OutboxFile.Extension}"));
    }

    private static DeliveredFile? Parse(string file)
    {
        string[] parts = Path.GetFileName(file).Split('.');
        return parts.Length == 3 && long.TryParse(parts[1], CultureInfo.InvariantCulture, out long order)
            ? new DeliveredFile(parts[0], order, file)
            : null;
    }
}
