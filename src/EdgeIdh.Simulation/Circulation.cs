using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Simulation;

/// <summary>
/// The slow physiology, stepped once a second: ultrafiltration against refill from the tissues, stroke volume that
/// follows the blood left in the chest, and a lagging baroreflex on rate and resistance that can saturate or give way.
/// </summary>
internal sealed class Circulation
{
    // With 0.7 L/h these leave about 95, 93, 91 and 89% of the blood volume after each hour.
    private const double BloodL = 5;
    private const double TissueL = 30;
    private const double RefillLPerH = 17;
    private const double ReflexLagS = 15;
    private const double RecoveryS = 360;
    private const double SalineL = 0.2;
    private const double SalineOverS = 120;
    private const double FollowsRecordingOverS = 30;
    private const double RecordedRecoversToMmHg = 115;

    private readonly SessionPlan _plan;
    private readonly Patient _patient;
    private readonly RandomDrift _aimDrift;
    private readonly RandomDrift _skinDrift;
    private readonly RandomDrift _reflectionDrift;
    private readonly RandomDrift _rateDrift;
    private readonly double _fullBurden;
    private double _bloodLostL;
    private double _tissueLostL;
    private double _filteredL;
    private double _drive;
    private double _burden;
    private double _withdrawal;
    private double _rescue;
    private bool _isAtNadir;
    private double _treatedAtS = double.PositiveInfinity;

    public Circulation(SessionPlan plan)
    {
        _plan = plan;
        _patient = plan.Patient;
        var random = new SeededRandom(plan.Seed, RandomStream.Circulation);
        _aimDrift = new RandomDrift(random, 2100);
        _skinDrift = new RandomDrift(random, 1200);
        _reflectionDrift = new RandomDrift(random, 1800);
        _rateDrift = new RandomDrift(random, 900);
        bool isBurdened = plan.Course is not (Course.Even or Course.GivesWay or Course.Recorded);
        _fullBurden = isBurdened ? BurdenFor(plan.CrisisMmHg) : 0;
        Step(0);
    }

    public Truth Now { get; private set; }

    /// <summary>When the nurse stopped ultrafiltration and gave saline, if that has happened.</summary>
    public double? TreatedS => Now.TimeS >= _treatedAtS ? _treatedAtS : null;

    /// <summary>What the dialysis machine shows now, rounded as a display would.</summary>
    public MachineValues OnMachine
    {
        get
        {
            bool isRunning = Now.TimeS < _plan.DurationS;
            bool isFiltering = isRunning && Now.TimeS < _treatedAtS;
            return new MachineValues
            {
                InTreatment = isRunning,
                UfGoalMl = 10 * Math.Round(100 * _plan.UltrafiltrationLPerH * _plan.DurationS / 3600),
                UfRemovedMl = 10 * Math.Round(100 * _filteredL),
                UfRateMlH = isFiltering ? 10 * Math.Round(100 * _plan.UltrafiltrationLPerH) : 0,
                BloodVolumePercent = Math.Round(Now.BloodVolumePercent, 1),
                BloodFlowMlMin = isRunning ? Now.FlowMlMin : 0,
            };
        }
    }

    public void Treat() => _treatedAtS = Math.Min(_treatedAtS, Now.TimeS);

    public void Step(double timeS)
    {
        bool isTreated = timeS >= _treatedAtS;
        MoveFluid(timeS, isTreated);
        if (isTreated)
            Recover();
        else if (!_isAtNadir && _plan.Recorded is null)
            Decline(timeS);

        Response body = Respond(_bloodLostL / BloodL, _burden, _drive, _withdrawal);
        _drive += (DriveFor(body) * Math.Max(0, 1 - 2 * _withdrawal) - _drive) / ReflexLagS;

        double aim = _plan.Recorded is { } recorded ? Follow(recorded.SystolicMmHgAt(timeS), body) : Wander();
        Now = Observe(timeS, body, aim);
        if (Now.SystolicMmHg < _plan.NadirMmHg && !_isAtNadir)
            ReachNadir(timeS);
    }

    private void ReachNadir(double timeS)
    {
        _isAtNadir = true;
        if (!_plan.Settings.NurseWaitsForAlarm)
            _treatedAtS = Math.Min(_treatedAtS, timeS + Math.Min(60, 0.01 * _plan.DurationS));
    }

    private void MoveFluid(double timeS, bool isTreated)
    {
        double refillL = RefillLPerH / 3600 * (_bloodLostL / BloodL - _tissueLostL / TissueL);
        double filteredL = isTreated ? 0 : _plan.UltrafiltrationLPerH / 3600;
        double salineL = isTreated && timeS < _treatedAtS + SalineOverS ? SalineL / SalineOverS : 0;
        _bloodLostL += filteredL - refillL - salineL;
        _tissueLostL += refillL;
        _filteredL += filteredL;
    }

    /// <summary>
    /// Posture, sleep, meals and drugs move the pressure that the reflex defends, further up than down.
    /// </summary>
    private double Wander()
    {
        double stray = 2.5 * Math.Tanh(_aimDrift.Step() / 2.5);
        return Math.Exp(_plan.WanderShare * stray * (1 + 0.15 * stray));
    }

    /// <summary>
    /// Puts half of a recorded drop down to the burden, and the rest down to wander, which has no sign.
    /// </summary>
    /// <returns>The wander that gives the recorded pressure.</returns>
    private double Follow(double recordedMmHg, Response body)
    {
        double wantedMmHg = double.Lerp(recordedMmHg, Math.Max(recordedMmHg, RecordedRecoversToMmHg), _rescue);
        double burdenedMmHg = Math.Sqrt(wantedMmHg * _patient.SystolicMmHg);
        double modelledMmHg = Pressures(body).SystolicMmHg;
        double excess = (modelledMmHg - burdenedMmHg) / _patient.SystolicMmHg;
        _burden = Math.Max(0, _burden + excess / FollowsRecordingOverS);
        return wantedMmHg / modelledMmHg;
    }

    private Truth Observe(double timeS, Response body, double aim)
    {
        (double systolicMmHg, double diastolicMmHg) = Pressures(body);

        double heartRateBpm = _patient.HeartRateBpm * body.Rate * Math.Exp(0.04 * _rateDrift.Step());
        double skinTone = Math.Exp(0.15 * _skinDrift.Step());

        // Dilated gut vessels and a slack aorta both send less of the pulse back.
        double pooling = _plan.Dilates ? 0 : _burden;
        double reflection = Math.Exp(-1.5 * pooling + 0.08 * _reflectionDrift.Step());
        return new Truth(
            timeS,
            SystolicMmHg: systolicMmHg * aim,
            DiastolicMmHg: diastolicMmHg * Math.Pow(aim, 0.8),
            heartRateBpm,
            BloodVolumePercent: 100 * (1 - _bloodLostL / BloodL),
            FingerResistancePercent: 100 * Math.Pow(body.Resistance, _patient.FingerExponent) * skinTone,
            ReflectionPercent: 100 * reflection * body.Mean,
            _plan.FlowMlMinAt(timeS));
    }

    private void Decline(double timeS)
    {
        _burden = _fullBurden * _plan.BurdenShareAt(timeS);
        if (_plan.Course is Course.GivesWay or Course.StrainedThenGivesWay)
            _withdrawal = Math.Max(0, (timeS - _plan.CrisisS) / _plan.GivesWayOverS);
    }

    private void Recover()
    {
        _burden -= Math.Max(0, _burden - 0.35 * _fullBurden) / RecoveryS;
        _withdrawal -= _withdrawal / RecoveryS;
        _rescue += (1 - _rescue) / RecoveryS;
    }

    private Response Respond(double lostShare, double burden, double drive, double withdrawal)
    {
        double centralDeficit = _plan.Dilates ? lostShare : lostShare + burden;
        double dilation = _plan.Dilates ? burden : 0;
        double rate = (1 + _patient.RateReserve * drive) * Math.Exp(-0.2 * withdrawal);
        double resistance = (1 + _patient.ResistanceReserve * drive) * Math.Exp(-0.4 * withdrawal - dilation);

        // A faster heart has less time to fill, and veins that lose their tone return less to it.
        double filling = Math.Exp(-_patient.PreloadSensitivity * centralDeficit - 0.25 * withdrawal);
        double stroke = filling / Math.Pow(rate, 0.4);
        return new Response(rate, resistance, stroke);
    }

    private double DriveFor(Response body) => Math.Tanh(_patient.ReflexGain * (1 - body.Mean));

    private (double SystolicMmHg, double DiastolicMmHg) Pressures(Response body)
    {
        // Arteries are softer at a lower pressure, so the pulse shrinks with the mean as well as with the stroke.
        double restingPulseMmHg = _patient.PulsePressureShare * _patient.SystolicMmHg;
        double meanMmHg = (_patient.SystolicMmHg - 2 * restingPulseMmHg / 3) * body.Mean;
        double pulseMmHg = restingPulseMmHg * body.Stroke * Math.Sqrt(body.Mean);
        return (meanMmHg + 2 * pulseMmHg / 3, meanMmHg - pulseMmHg / 3);
    }

    /// <summary>The burden that, with the volume lost by the crisis, settles the pressure at a level.</summary>
    private double BurdenFor(double systolicMmHg)
    {
        double hours = _plan.CrisisS / 3600;
        double lostPerLPerH = hours / (BloodL + TissueL) + 0.043 * (1 - Math.Exp(-4 * hours));
        double lostShare = _plan.UltrafiltrationLPerH * lostPerLPerH;
        return Math.Max(0.02, Solve(0, 2, burden => SettledSystolicMmHg(lostShare, burden) - systolicMmHg));
    }

    private double SettledSystolicMmHg(double lostShare, double burden)
    {
        double settledDrive = Solve(0, 1, drive => DriveFor(Respond(lostShare, burden, drive, withdrawal: 0)) - drive);
        return Pressures(Respond(lostShare, burden, settledDrive, withdrawal: 0)).SystolicMmHg;
    }

    /// <summary>Where a falling function crosses zero, by halving.</summary>
    private static double Solve(double low, double high, Func<double, double> falling)
    {
        for (int i = 0; i < 30; i++)
        {
            double middle = (low + high) / 2;
            if (falling(middle) > 0)
                low = middle;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>Heart rate, resistance, stroke volume and mean pressure, as shares of their resting values.</summary>
    private readonly record struct Response(double Rate, double Resistance, double Stroke)
    {
        public double Mean => Rate * Resistance * Stroke;
    }
}
