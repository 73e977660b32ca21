using System.Text.RegularExpressions;
using EdgeIdh.Gateway;

namespace EdgeIdh.Tests.Gateway;

/// <summary>
/// The arrows between the gateway's folders. Only the files at its root, which wire it, may see them all.
/// </summary>
public sealed partial class FolderOrderTests
{
    private static readonly string Root = Path.Combine(Places.Repository, "src", "EdgeIdh.Gateway");

    private static readonly Dictionary<string, string[]> Uses = new()
    {
        ["Station"] = ["Http"],
        ["Http"] = ["Escalations", "Fleet", "Hosting", "Live", "Patients", "Hospital", "Machines", "Study", "Access"],
        ["Fleet"] = ["Live", "Hospital", "Machines"],
        ["Escalations"] = ["Live"],
        ["Machines"] = ["Live"],
        ["Patients"] = ["Live", "Hospital"],
        ["Backups"] = ["Patients"],
        ["Live"] = ["Uploads"],
        ["Uploads"] = ["Brokers", "Store"],
        ["Hosting"] = ["Brokers", "Store"],
        ["Hospital"] = ["Store"],
        ["Study"] = ["Store"],
        ["Access"] = ["Store"],
        ["Brokers"] = ["Common", "Settings"],
        ["Store"] = ["Common", "Settings"],
        ["Common"] = [],
        ["Settings"] = [],
    };

    [Fact]
    public void Each_folder_uses_only_the_folders_below_it()
    {
        string[] wiring = [.. Directory.GetFiles(Root, "*.cs").Select(file => Path.GetFileNameWithoutExtension(file))];
        Assert.All(Sources(), source =>
        {
            Assert.Contains($"namespace EdgeIdh.Gateway.{source.Folder};", source.Text);
            IEnumerable<string> used = FolderName().Matches(source.Text).Select(match => match.Groups[1].Value);
            Assert.Empty(used.Except([source.Folder, .. Below(source.Folder)]));
            Assert.All(wiring, type => Assert.DoesNotContain(type, source.Text));
        });
    }

    [Fact]
    public void Only_the_store_speaks_SQL()
    {
        IEnumerable<string> speakers =
            Sources().Where(source => SqlUse().IsMatch(source.Text)).Select(source => source.Folder);
        Assert.Equal(["Store"], speakers.Distinct());
    }

    [Fact]
    public void The_gateway_uses_nothing_of_research_recordings_or_the_monitor()
    {
        IEnumerable<string?> used =
            typeof(GatewayHost).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name);
        Assert.Contains("EdgeIdh.Reports", used);
        Assert.Empty(
            used.Intersect(["EdgeIdh.Research", "EdgeIdh.Recordings", "EdgeIdh.Monitoring", "EdgeIdh.Methods"]));
    }

    private static IEnumerable<string> Below(string folder) => Uses[folder].Concat(Uses[folder].SelectMany(Below));

    private static IEnumerable<Source> Sources() =>
        from folder in Directory.GetDirectories(Root)
        from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
        select new Source(Path.GetFileName(folder), Path.GetFileName(file), File.ReadAllText(file));

    [GeneratedRegex(@"\bEdgeIdh\.Gateway\.(\w+)")]
    private static partial Regex FolderName();

    [GeneratedRegex(@"\bSql\b|\.(Query|QueryWhole|HasRows|Execute)\(|Npgsql|Sqlite")]
    private static partial Regex SqlUse();

    private sealed record Source(string Folder, string File, string Text)
    {
        public override string ToString() => $"{Folder}/{File}";
    }
}
