namespace EdgeIdh.Methods.Feedback;

/// <summary>
/// The augmented extended Kalman filter of Wang et al., one step each 10 s. Its 17 states are pressure P, the three
/// feedback signals u (rate, work, resistance), and perturbations of the model's 13 parameters. The noises are ours, and
/// make it follow work badly on purpose: a filter that tracks well has no lasting error to warn with.
/// </summary>
internal sealed class FeedbackFilter
{
    public const int States = 17;

    // Where each state is. From Reference on they are perturbations, and signal i has α, β and γ from Alpha + 3i.
    private const int Pressure = 0;
    private const int Rate = 1;
    private const int Work = 2;
    private const int Resistance = 3;
    private const int Reference = 4;
    private const int Lambda1 = 5;
    private const int Lambda2 = 6;
    private const int Lambda3 = 7;
    private const int Alpha = 8;

    private const double LeastResistance = 0.05;
    private const double LargestErrorSd = 3;
    private const double CuffSdMmHg = 4;
    private const double RingSdMmHg = 12;

    private static readonly double Forgetting = Math.Exp(-10.0 / (6 * 3600));
    private static readonly double[] SignalSd = [0.02, 0.05, 0.07];

    private readonly double _startMmHg;
    private readonly double[] _rest;
    private readonly double[] _nominal;
    private readonly double[] _driftSd;
    private readonly SymmetricMatrix _covariance = new(States);
    private double[] _x;

    public FeedbackFilter(double startMmHg, double startRateBpm)
    {
        _startMmHg = startMmHg;
        _rest = [Math.Clamp((startRateBpm - 30) / 150, 0.1, 1), 0.25, 0.25];
        _nominal =
        [
            0, 0, 0, 0,
            1, 0.004 / (_rest[0] * _rest[1]), 0.004 * _rest[2], 0,
            0.05, 0.04, 0,
            0.45, 0.007, 0,
            0.07, 0.012, 0,
        ];
        double[] parameterSd = [0.02, .. Enumerable.Range(Lambda1, States - Lambda1).Select(StartSdOfParameter)];
        double[] startSd = [0.03, .. SignalSd, .. parameterSd];
        double renewal = Math.Sqrt(1 - Forgetting * Forgetting);
        _driftSd = [0.015, 0.003, 0.0006, 0.002, .. parameterSd.Select(sd => sd * renewal)];
        _x = [1, .. _rest, .. new double[States - Reference]];
        _covariance.AddSquaresToDiagonal(startSd);
    }

    /// <summary>The model's next state under activity d, and its Jacobian.</summary>
    public (double[] Next, double[,] Jacobian) Transition(double[] x, double d)
    {
        double Parameter(int i) => _nominal[i] + x[i];

        double[] next = new double[States];
        double[,] f = new double[States, States];
        for (int i = Reference; i < States; i++)
        {
            next[i] = Forgetting * x[i];
            f[i, i] = Forgetting;
        }

        double p = x[Pressure];
        double w = Math.Max(x[Resistance], LeastResistance);
        next[Pressure] = p + Parameter(Lambda1) * x[Rate] * x[Work] - Parameter(Lambda2) * p / w + Parameter(Lambda3) * d;
        f[Pressure, Pressure] = 1 - Parameter(Lambda2) / w;
        f[Pressure, Rate] = Parameter(Lambda1) * x[Work];
        f[Pressure, Work] = Parameter(Lambda1) * x[Rate];
        f[Pressure, Resistance] = x[Resistance] > LeastResistance ? Parameter(Lambda2) * p / (w * w) : 0;
        f[Pressure, Lambda1] = x[Rate] * x[Work];
        f[Pressure, Lambda2] = -p / w;
        f[Pressure, Lambda3] = d;

        double shortfall = Parameter(Reference) - p;
        for (int i = 0; i < SignalSd.Length; i++)
        {
            int u = Rate + i;
            int alpha = Alpha + 3 * i;
            int beta = alpha + 1;
            int gamma = alpha + 2;

            // Each signal decays to its value at the start. As printed it decays to zero, with pressure at its reference.
            next[u] = x[u] - Parameter(alpha) * (x[u] - _rest[i]) + Parameter(beta) * shortfall + Parameter(gamma) * d;
            f[u, Pressure] = -Parameter(beta);
            f[u, u] = 1 - Parameter(alpha);
            f[u, Reference] = Parameter(beta);
            f[u, alpha] = _rest[i] - x[u];
            f[u, beta] = shortfall;
            f[u, gamma] = d;
        }

        return (next, f);
    }

    /// <summary>
    /// Takes one step, and gives each signal's error in deviations: positive where the body did less than predicted.
    /// </summary>
    /// <param name="signals">Null for an unknown step, which has no errors.</param>
    public double[]? Step(
        (double RateBpm, double WorkPercent, double ResistancePercent)? signals,
        double? cuffMmHg,
        double ringMmHg,
        double d,
        double varianceD)
    {
        Predict(d, varianceD);
        double[] measured = signals is { } known ? Scaled(known.RateBpm, known.WorkPercent, known.ResistancePercent) : [];
        double[] errors = [.. measured.Select(ErrorSd)];
        if (cuffMmHg is not null)
            Update(Pressure, cuffMmHg.Value / _startMmHg, CuffSdMmHg / _startMmHg);
        else if (signals is not null)
            Update(Pressure, ringMmHg / _startMmHg, RingSdMmHg / _startMmHg);
        for (int i = 0; i < measured.Length; i++)
            Update(Rate + i, measured[i], SignalSd[i]);

        for (int i = 0; i < States; i++)
            _x[i] = Bounded(i, _x[i]);
        return signals is null ? null : errors;
    }

    /// <summary>The three signals on the model's scale of 0 to 1.</summary>
    private static double[] Scaled(double rateBpm, double workPercent, double resistancePercent) =>
    [
        Math.Clamp((rateBpm - 30) / 150, 0, 1),
        Math.Clamp(workPercent / 400, 0, 1),
        Math.Clamp(resistancePercent / 400, 0, 1),
    ];

    private double StartSdOfParameter(int state)
    {
        double share = state < Alpha ? 0.3 : 0.35;
        return _nominal[state] == 0 ? 0.001 : share * _nominal[state];
    }

    private void Predict(double d, double varianceD)
    {
        // Activity moves only the pressure and the three signals.
        Span<double> disturbance = stackalloc double[Reference];
        for (int i = 0; i < Reference; i++)
            disturbance[i] = _x[Lambda3 + 3 * i];

        (double[] next, double[,] f) = Transition(_x, d);
        _x = next;
        _covariance.Transform(f);
        _covariance.AddSquaresToDiagonal(_driftSd);
        _covariance.AddOuterProduct(disturbance, varianceD);
    }

    private double ErrorSd(double measured, int signal)
    {
        int state = Rate + signal;
        double sd = Math.Sqrt(_covariance[state, state] + SignalSd[signal] * SignalSd[signal]);
        return Math.Clamp((_x[state] - measured) / sd, -LargestErrorSd, LargestErrorSd);
    }

    private void Update(int state, double measured, double sd)
    {
        Span<double> column = stackalloc double[States];
        _covariance.Row(state).CopyTo(column);
        double variance = column[state] + sd * sd;
        double pull = (measured - _x[state]) / variance;
        for (int i = 0; i < States; i++)
            _x[i] += column[i] * pull;
        _covariance.AddOuterProduct(column, -1 / variance);
    }

    private double Bounded(int state, double value) => state switch
    {
        Pressure => Math.Clamp(value, 0.2, 2),
        < Reference => Math.Clamp(value, 0, 1),
        _ when _nominal[state] == 0 => value,
        _ => Math.Clamp(value, -0.9 * _nominal[state], 2 * _nominal[state]),
    };
}
