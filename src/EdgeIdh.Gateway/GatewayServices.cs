using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Backups;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Escalations;
using EdgeIdh.Gateway.Fleet;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Hosting;
using EdgeIdh.Gateway.Http;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Machines;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Gateway.Study;
using EdgeIdh.Gateway.Uploads;
using EdgeIdh.Site.Updates;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway;

/// <summary>Wires the gateway's parts together. Hosted services start in this order, and stop in the reverse.</summary>
internal static class GatewayServices
{
    public static void AddGateway(this IServiceCollection services, GatewaySettings settings, TimeProvider time)
    {
        services.AddSingleton(settings);
        services.AddSingleton(time);
        services.AddSingleton<Meters>();
        services.AddSingleton<Refusals>();
        services.AddSingleton<RejectionLog>();

        AddStore(services, settings);
        AddKeeping(services);
        AddStudies(services, settings, time);
        AddLive(services, settings);
        AddFleet(services);
        AddAccess(services);
        AddPatients(services, settings);
        AddHospital(services);
        AddMachines(services);
        AddEscalation(services);
        services.AddSingleton(new Rollout(settings.DataPath));
        services.AddApi();
        AccessRoutes.AddServices(services, settings);
    }

    private static void AddStore(IServiceCollection services, GatewaySettings settings)
    {
        services.AddSingleton(provider => Database.For(settings, provider.GetRequiredService<ILogger<Database>>()));
        services.AddSingleton<StoreClock>();
        services.AddSingleton<History>();
        services.AddSingleton<StoreQueue>();
        services.AddHostedService<StoreWriter>();
        services.AddHostedService<Housekeeping>();
        services.AddHostedService<Summariser>();
        services.AddHostedService<Packer>();
    }

    /// <summary>Erasures, recordings and backups.</summary>
    private static void AddKeeping(IServiceCollection services)
    {
        services.AddSingleton<DiskGauge>();
        services.AddSingleton<ErasureLedger>();
        services.AddSingleton<ErasureWatch>();
        AddReporting<ErasureWatch>(services);

        services.AddSingleton<RecordingSpace>();
        services.AddSingleton<RecordingArchive>();
        services.AddSingleton<UploadClerk>();
        services.AddSingleton<UploadDesk>();
        services.AddHostedService(provider => provider.GetRequiredService<UploadDesk>());
        services.AddSingleton<RecordingKeeper>();
        AddReporting<RecordingKeeper>(services);

        services.AddSingleton<DailyBackup>();
        services.AddSingleton<BackupService>();
        AddReporting<BackupService>(services);
    }

    /// <summary>Runs a service, and shows what it says of itself on the Fleet page.</summary>
    private static void AddReporting<T>(IServiceCollection services)
        where T : class, IHostedService, IGatewayFacts
    {
        services.AddHostedService(provider => provider.GetRequiredService<T>());
        services.AddSingleton<IGatewayFacts>(provider => provider.GetRequiredService<T>());
    }

    private static void AddLive(IServiceCollection services, GatewaySettings settings)
    {
        if (settings.Brokers.Count == 0)
            services.AddKeyedSingleton<IBroker, EmbeddedBroker>(HostingBroker.Inner);
        else
            services.AddKeyedSingleton<IBroker, OutsideBroker>(HostingBroker.Inner);

        services.AddSingleton<HostedChairs>();
        services.AddSingleton<IBroker, HostingBroker>();
        services.AddSingleton<SiteClock>();
        services.AddSingleton<Subscriptions>();
        services.AddSingleton<ChairRegistry>();
        services.AddSingleton<IStoreListener>(provider => provider.GetRequiredService<ChairRegistry>());
        services.AddSingleton<CommandRelay>();
        services.AddSingleton<Intake>();
        services.AddHostedService<LiveService>();
    }

    private static void AddFleet(IServiceCollection services)
    {
        services.AddSingleton<IGatewayFacts, ServiceFacts>();
        services.AddSingleton<FleetReview>();
    }

    private static void AddAccess(IServiceCollection services)
    {
        services.AddSingleton<Accounts>();
        services.AddHostedService(provider => provider.GetRequiredService<Accounts>());
        services.AddHostedService<ExpiryWatch>();
        services.AddSingleton<ActionLog>();
        services.AddSingleton<PasswordThrottle>();
        services.AddSingleton<SignIns>();
    }

    private static void AddPatients(IServiceCollection services, GatewaySettings settings)
    {
        services.AddSingleton(provider => new PatientRecords(
            settings, provider.GetRequiredService<Database>(), provider.GetRequiredService<TimeProvider>()));
        services.AddSingleton<ICommandPreparer, HistoryPreparer>();
        services.AddSingleton<HistoryCourier>();
        services.AddHostedService(provider => provider.GetRequiredService<HistoryCourier>());
        services.AddSingleton<Treatments>();
        services.AddSingleton<OwnSettings>();
        services.AddSingleton<SessionPatients>();
        services.AddSingleton<IStoreFollower>(provider => provider.GetRequiredService<SessionPatients>());
    }

    private static void AddStudies(IServiceCollection services, GatewaySettings settings, TimeProvider time)
    {
        services.AddSingleton(provider => new Studies(settings, provider.GetRequiredService<Database>(), time));
        services.AddSingleton<RunningStudies>();
        services.AddHostedService(provider => provider.GetRequiredService<RunningStudies>());
    }

    private static void AddMachines(IServiceCollection services)
    {
        services.AddSingleton<MachineBook>();
        services.AddSingleton<MachineKeeper>();
        services.AddSingleton<MachineCourier>();
        services.AddSingleton<MachineIntake>();
        services.AddSingleton<MachineService>();
        services.AddHostedService(provider => provider.GetRequiredService<MachineService>());
    }

    private static void AddEscalation(IServiceCollection services)
    {
        services.AddSingleton<Escalator>();
        services.AddHostedService(provider => provider.GetRequiredService<Escalator>());
        services.AddSingleton<IGatewayFacts, EscalationFacts>();
    }

    private static void AddHospital(IServiceCollection services)
    {
        services.AddSingleton<Hl7Feeder>();
        services.AddSingleton<IStoreFollower>(provider => provider.GetRequiredService<Hl7Feeder>());
        services.AddSingleton<Hl7Queue>();
        services.AddHostedService<Hl7Sender>();
    }
}
