using System.Collections.Specialized;
using System.Web;
using EdgeIdh.Contracts;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace EdgeIdh.Gateway.Store;

internal sealed class PostgresDatabase : Database
{
    // Any number of our own: it lets one of several gateways migrate while the others wait.
    private const long MigrationLock = 0x1D4_0001;
    private const int LongestConnectS = 5;

    private readonly NpgsqlDataSource _source;

    /// <param name="connection">Npgsql's keywords, or a <c>postgresql://</c> URL.</param>
    public PostgresDatabase(string connection, ILogger logger)
        : base(logger)
    {
        NpgsqlConnectionStringBuilder settings = Parse(connection);
        Name = $"postgresql://{settings.Host}:{settings.Port}/{settings.Database}";
        settings.Timeout = Math.Min(settings.Timeout, LongestConnectS);
        settings.MaxAutoPrepare = 64;
        settings.GssEncryptionMode = GssEncryptionMode.Disable;

        // A receipt lets a chair forget, so a commit must outlast a crash whatever the server's default.
        settings.Options = $"-c synchronous_commit=on {settings.Options}".Trim();
        _source = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString).EnableTransportSecurity().Build();
    }

    public override string Name { get; }

    /// <summary>A connection that makes no tables, for a restore.</summary>
    public Connection ConnectAsItIs() => Connect();

    public override Task<bool> TryShrinkAsync(bool mayPause, CancellationToken cancellation) =>
        ReadAsync(db => PostgresBloat.TryRemove(db, mayPause), cancellation);

    public override void Dispose()
    {
        _source.Dispose();
        base.Dispose();
    }

    protected override Connection Connect() => new(_source.OpenConnection());

    protected override bool Exists()
    {
        using Connection connection = Connect();
        return Migrations.IsStore(connection);
    }

    protected override void ApplyMigrations()
    {
        using Connection connection = Connect();
        connection.InTransaction(db =>
        {
            db.Execute($"select pg_advisory_xact_lock({MigrationLock})");
            return Migrations.Apply(db, Name);
        });
    }

    // The classes of error for a wrong user or password, no such database, and no right to make tables.
    protected override string? Remedy(Exception error) =>
        error is PostgresException { SqlState: ['2', '8', ..] or ['3', 'D' or 'F', ..] or ['4', '2', ..] }
            ? "Check the user, password and database in --database. The user must be able to create tables."
            : null;

    protected override void Reset() => _source.Clear();

    private static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        try
        {
            bool isUrl = Uri.TryCreate(connection, UriKind.Absolute, out Uri? url)
                && url.Scheme is "postgres" or "postgresql";
            NpgsqlConnectionStringBuilder settings = isUrl ? FromUrl(url!) : new(connection);
            if (!string.IsNullOrEmpty(settings.Host))
                return settings;
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or KeyNotFoundException or InvalidCastException)
        {
            // Its message could repeat the password.
        }

        throw new BadInputException(
            "--database: that is not a PostgreSQL connection. "
            + "Give it as \"Host=HOST;Database=NAME;Username=USER\", or postgresql://USER@HOST/NAME.");
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        string[] user = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = user[0],
            Password = user.ElementAtOrDefault(1),
        };
        NameValueCollection query = HttpUtility.ParseQueryString(url.Query);
        foreach (string key in query.AllKeys.OfType<string>())
            settings[key] = key == "sslmode" ? query[key]!.Replace("-", "", StringComparison.Ordinal) : query[key];
        return settings;
    }
}
