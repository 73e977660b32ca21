namespace EdgeIdh.Simulation;

/// <summary>
/// How a session's circulation goes. Its burden is blood that pools in the gut, or vessels that dilate.
/// </summary>
internal enum Course
{
    /// <summary>Only ultrafiltration, which the reflex meets.</summary>
    Even,

    /// <summary>Blood pools and the vessels constrict hard, but the pressure holds.</summary>
    Strained,

    /// <summary>The burden comes quickly, and passes by itself.</summary>
    Dips,

    /// <summary>The burden grows until the reflex has no more to give.</summary>
    Saturates,

    /// <summary>Strained, and then the reflex gives way.</summary>
    StrainedThenGivesWay,

    /// <summary>The reflex gives way with no sign before it.</summary>
    GivesWay,

    /// <summary>The pressure follows a recording.</summary>
    Recorded,
}

/// <summary>All that is drawn once for a session: the patient as they are today, and what will happen when.</summary>
internal sealed class SessionPlan
{
    private const int MostDraws = 40;

    // Shares of the falls, and then of the sessions without one.
    private const double UnheraldedShare = 0.2;
    private const double StrainedThenSuddenShare = 0.15;
    private const double DilatingShare = 0.25;
    private const double DipShare = 0.15;
    private const double StrainedShare = 0.2;

    private SessionPlan(SimulationSettings settings, long seed)
    {
        var random = new SeededRandom(seed, RandomStream.Plan);
        Settings = settings;
        Seed = seed;
        DurationS = Math.Round(settings.Minutes * 60);
        bool named = Scenario != Scenario.Random;

        // A named scenario shows one thing, so its patient starts well clear of the limit and wanders little.
        Patient = DrawPatient(random, named);
        WanderShare = named ? 0.025 : 0.088;
        UltrafiltrationLPerH = Math.Clamp(random.Normal(0.7, named ? 0.04 : 0.14), 0.3, 1.1);
        (Course, Dilates) = DrawCourse(random);

        // Falls gather in the third hour, though real ones come at any time.
        CrisisS = DurationS * (named ? random.Between(0.55, 0.75) : Math.Clamp(random.Normal(0.62, 0.17), 0.2, 0.92));
        double growsOverS = DurationS * random.Between(named ? 0.22 : 0.08, 0.42);
        BurdenFromS = Math.Max(0.04 * DurationS, CrisisS - growsOverS);
        CrisisMmHg = Math.Max(named ? 114 : 108, Patient.SystolicMmHg * random.Between(0.76, 0.86));
        GivesWayOverS = Math.Min(random.Between(240, 480), 0.15 * DurationS);
        NadirMmHg = random.Between(72, 84);
        OutlierChance = Scenario == Scenario.CuffOutliers ? 0.25 : 0.04;
        FlowMlMin = 10 * Math.Round(random.Between(25, 35));
        MishapS = DurationS * random.Between(0.28, 0.4);
        NewFlowMlMin = FlowMlMin + (random.Chance(0.5) ? 60 : -60);
        Nuisances = new Nuisances(Scenario, DurationS, seed);

        if (Course == Course.Saturates)
            CrisisMmHg = 90;
        if (Course == Course.Dips)
        {
            double dropsOverS = Math.Max(90, DurationS * random.Between(0.02, 0.06));
            BurdenFromS = Math.Max(0, CrisisS - dropsOverS);
            Dip = new Spell(BurdenFromS, dropsOverS, HoldsS: dropsOverS * random.Between(0.3, 1));
            CrisisMmHg = Math.Max(named ? 110 : 104, Patient.SystolicMmHg * random.Between(0.7, 0.82));
        }
    }

    public SimulationSettings Settings { get; }

    /// <summary>The seed of all that is random today.</summary>
    public long Seed { get; }

    public Scenario Scenario => Settings.Scenario;

    public PressureCourse? Recorded => Settings.Course;

    public Patient Patient { get; }

    public Nuisances Nuisances { get; }

    public double DurationS { get; }

    /// <summary>The deviation of the pressure that the body aims for, as a share of it.</summary>
    public double WanderShare { get; }

    public double UltrafiltrationLPerH { get; }

    public Course Course { get; }

    /// <summary>Whether the burden is dilation. Otherwise it is pooling, against which the vessels constrict.</summary>
    public bool Dilates { get; }

    public double BurdenFromS { get; }

    /// <summary>When the pressure reaches 90, the strain or the dip its height, or the reflex gives way.</summary>
    public double CrisisS { get; }

    /// <summary>The pressure to which the burden has brought the patient by then, before any wander.</summary>
    public double CrisisMmHg { get; }

    public double GivesWayOverS { get; }

    /// <summary>The pressure at which a fall stops deepening, and symptoms may bring the nurse.</summary>
    public double NadirMmHg { get; }

    public double OutlierChance { get; }

    private Spell Dip { get; }

    private double FlowMlMin { get; }

    private double NewFlowMlMin { get; }

    /// <summary>When the ring comes off, or the pump is changed.</summary>
    private double MishapS { get; }

    /// <summary>Wander can undo a plan, so a session of a chosen kind is drawn again until it turns out so.</summary>
    public static SessionPlan Draw(SimulationSettings settings)
    {
        var plan = new SessionPlan(settings, settings.Seed);
        if (settings is not { Scenario: Scenario.Random, Course: null, Kind: { } kind })
            return plan;

        var seeds = new SeededRandom(settings.Seed, RandomStream.Redraws);
        for (int draws = 1; draws < MostDraws && SessionTruth.Of(plan).Kind != kind; draws++)
            plan = new SessionPlan(settings, (long)seeds.Bits());
        return plan;
    }

    /// <summary>The burden at a time, as a share of what it is at the crisis.</summary>
    public double BurdenShareAt(double timeS)
    {
        if (Course == Course.Dips)
            return Dip.ShareAt(timeS);

        double progress = Math.Max(0, (timeS - BurdenFromS) / (CrisisS - BurdenFromS));
        if (Course != Course.Saturates)
            progress = Math.Min(1, progress);
        return progress * Math.Sqrt(progress);
    }

    public bool IsRingOff(double timeS) =>
        Scenario == Scenario.RingOff && timeS >= MishapS && timeS < MishapS + 0.2 * DurationS;

    /// <summary>In <c>pump-change</c> the speed is changed, and later the pump is stopped for a while.</summary>
    public double FlowMlMinAt(double timeS)
    {
        if (Scenario != Scenario.PumpChange || timeS < MishapS)
            return FlowMlMin;

        double stopS = 2 * MishapS;
        bool isStopped = timeS >= stopS && timeS < stopS + Math.Min(120, 0.1 * DurationS);
        return isStopped ? 0 : NewFlowMlMin;
    }

    private Patient DrawPatient(SeededRandom random, bool named)
    {
        Patient usual = Patient.Draw(Settings.PatientSeed ?? Settings.Seed);
        double todayMmHg = usual.SystolicMmHg + random.Normal(0, 8);
        double namedMmHg = double.Lerp(134, 154, Math.Clamp((todayMmHg - 115) / 75, 0, 1));
        double modelledMmHg = named ? namedMmHg : Math.Clamp(todayMmHg, 112, 200);
        double leastReserve = Scenario == Scenario.Compensated ? 0.42 : 0;
        return usual with
        {
            SystolicMmHg = Recorded?.SystolicMmHgAt(0) ?? modelledMmHg,
            HeartRateBpm = usual.HeartRateBpm + random.Normal(0, 3),
            HasAtrialFibrillation = named ? Scenario == Scenario.AtrialFibrillation : usual.HasAtrialFibrillation,
            ResistanceReserve = Math.Max(leastReserve, usual.ResistanceReserve),
        };
    }

    private (Course Course, bool Dilates) DrawCourse(SeededRandom random)
    {
        SessionKind drawn = DrawKind(random.Chance(Patient.Proneness), random.Between(0, 1));
        var variant = new SeededRandom(Seed, RandomStream.Variant);
        if (Recorded is not null)
            return (Course.Recorded, variant.Chance(0.5));

        const double UnheraldedOfSudden = UnheraldedShare / (UnheraldedShare + StrainedThenSuddenShare);
        bool isRandom = Scenario == Scenario.Random;
        return (isRandom ? Settings.Kind ?? drawn : KindOf(Scenario)) switch
        {
            SessionKind.GradualConstricting => (Course.Saturates, false),
            SessionKind.GradualDilating => (Course.Saturates, true),
            SessionKind.Sudden when !isRandom || variant.Chance(UnheraldedOfSudden) => (Course.GivesWay, false),
            SessionKind.Sudden => (Course.StrainedThenGivesWay, false),
            SessionKind.Dip => (Course.Dips, variant.Chance(0.5)),
            _ when Scenario == Scenario.Compensated => (Course.Strained, false),
            _ when isRandom && variant.Chance(StrainedShare) => (Course.Strained, false),
            _ => (Course.Even, false),
        };
    }

    private static SessionKind DrawKind(bool falls, double lot) => (falls, lot) switch
    {
        (true, < UnheraldedShare + StrainedThenSuddenShare) => SessionKind.Sudden,
        (true, >= 1 - DilatingShare) => SessionKind.GradualDilating,
        (true, _) => SessionKind.GradualConstricting,
        (false, < DipShare) => SessionKind.Dip,
        _ => SessionKind.Calm,
    };

    private static SessionKind KindOf(Scenario named) => named switch
    {
        Scenario.GradualIdh => SessionKind.GradualConstricting,
        Scenario.DilatingIdh => SessionKind.GradualDilating,
        Scenario.SuddenIdh => SessionKind.Sudden,
        Scenario.Dip => SessionKind.Dip,
        _ => SessionKind.Calm,
    };
}
