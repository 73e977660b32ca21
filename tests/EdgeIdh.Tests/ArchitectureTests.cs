using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace EdgeIdh.Tests;

public sealed partial class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> Uses = new()
    {
        ["Signals"] = [],
        ["Contracts"] = [],
        ["Methods"] = ["Signals", "Contracts"],
        ["Monitoring"] = ["Methods"],
        ["Simulation"] = ["Signals", "Contracts"],
        ["Formats"] = ["Signals", "Contracts"],
        ["Recordings"] = ["Monitoring", "Formats"],
        ["Reports"] = ["Contracts"],
        ["Hardware"] = ["Signals", "Contracts"],
        ["Machines"] = ["Formats"],
        ["Messaging"] = ["Contracts"],
        ["Site"] = ["Messaging"],
        ["Chair"] = ["Recordings", "Hardware", "Machines", "Site"],
        ["Research"] = ["Recordings", "Reports", "Simulation"],
        ["Gateway"] = ["Reports", "Machines", "Site"],
        ["Cli"] = ["Chair", "Research", "Gateway"],
    };

    private static string Source => Path.Combine(Places.Repository, "src");

    [Fact]
    public void Each_project_uses_only_the_projects_below_it()
    {
        static IEnumerable<string> Below(string room) => Uses[room].Concat(Uses[room].SelectMany(Below));
        static string Room(string path) => Path.GetFileNameWithoutExtension(path)["EdgeIdh.".Length..];
        static IEnumerable<string> UsedBy(string project) =>
            XDocument.Load(project).Descendants("ProjectReference").Select(reference => Room(reference.Attribute("Include")!.Value));

        string[] projects = Directory.GetFiles(Source, "*.csproj", SearchOption.AllDirectories);
        Assert.Equal(Uses.Keys.Order(), projects.Select(Room).Order());
        Assert.All(projects, project => Assert.Empty(UsedBy(project).Except(Below(Room(project)))));
    }

    [Theory]
    [InlineData("Signals")]
    [InlineData("Methods")]
    [InlineData("Monitoring")]
    [InlineData("Simulation")]
    public void The_core_has_no_clock_file_socket_thread_logger_or_unseeded_randomness(string room) =>
        Assert.Empty(ImpureTypes(room));

    [Fact]
    public void The_purity_check_sees_the_chairs_clock_and_files() =>
        Assert.Superset(new HashSet<string> { "System.TimeProvider", "System.IO.FileStream" }, ImpureTypes("Chair"));

    [Fact]
    public void No_method_knows_another()
    {
        string[] folders = Directory.GetDirectories(Path.Combine(Source, "EdgeIdh.Methods"));
        Assert.True(folders.Length >= 2);
        foreach (string folder in folders)
        {
            string source = string.Concat(Directory.GetFiles(folder).Select(File.ReadAllText));
            Assert.All(folders.Except([folder]), other => Assert.DoesNotContain($"Methods.{Path.GetFileName(other)}", source));
        }
    }

    private static HashSet<string> ImpureTypes(string room)
    {
        using var file = new PEReader(File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"EdgeIdh.{room}.dll")));
        MetadataReader metadata = file.GetMetadataReader();
        IEnumerable<string> used = metadata.TypeReferences
            .Select(metadata.GetTypeReference)
            .Select(type => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}");
        return [.. used.Where(name => Impure().IsMatch(name))];
    }

    [GeneratedRegex(
        @"^(System\.(DateTime.*|TimeProvider|Random|Guid|Console|Diagnostics\.(Stopwatch|Process)"
        + @"|IO\.(File|Directory|Path).*|Net\..*|Threading\..*)|Microsoft\.Extensions\..*)$")]
    private static partial Regex Impure();
}
