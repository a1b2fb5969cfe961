namespace Secular.Files.Import;

/// <summary>The phase that one listed time gives a body at an epoch, and how well.</summary>
internal sealed class Timing
{
    /// <summary>The error, in degrees, past which a phase is no better than a random one.</summary>
    public const int Erased = 60;

    private readonly Passage passage;
    private readonly double period, periodError, ownError;

    public Timing(DraftBody body, Passage passage, double hostMass)
    {
        (Body, this.passage, Day) = (body, passage, passage.Time!.Value!.Value);
        period = body.ByPeriod
            ? body.Size.Typical / Units.Day.Size()
            : Elements.Period(Mass.FromSuns(hostMass + body.FamilyMass), Length.FromAu(body.A)).Days;

        // A period that follows from the axis is as uncertain as the root of the star's mass.
        periodError = !body.ByPeriod ? period * (body.Size.IsDrawn ? 1 : 0.03)
            : body.Listed.Period!.HasErrors ? body.Listed.Period.Error
            : RoundingError(body.Listed.Period.Value!.Value);

        // A time of pericentre errs together with the argument, and their errors cancel in the longitude. But data that
        // give the argument to σ give the longitude to about e σ at best. With no argument, a conjunction fixes the
        // mean longitude only up to the equation of the centre.
        double turn = 360 * passage.Time.Error / period, argument = body.Listed.Argument?.Error ?? 0;
        ownError = passage.Latitude is null
            ? Math.Max(turn - argument, body.E.Typical * Math.Min(turn, argument))
            : double.Hypot(turn, body.Apse.IsDrawn ? double.RadiansToDegrees(Math.Sqrt(2) * body.E.Typical) : 0);
    }

    public DraftBody Body { get; }

    public double Day { get; }

    /// <summary>Whether the time is within three centuries and one orbit of the present.</summary>
    public bool IsJulianDate => Math.Abs(Day - 2.45e6) < 1.1e5 + period;

    /// <summary>
    /// What counts against this time, in degrees. A transit is timed best, and a pericentre places the body only
    /// through its argument.
    /// </summary>
    public double Handicap => passage.Latitude switch
    {
        Passage.InFront => 0,
        null => Body.Apse.IsDrawn ? Erased : 15,
        _ => 5,
    };

    /// <summary>An angle from 0 to 360 degrees, without the digits that rounding left.</summary>
    public static double Tidy(double degrees) => Math.Round(Angle.FromDegrees(degrees).Wrap().Degrees, 8) % 360;

    /// <summary>The error of the phase at an epoch, in degrees.</summary>
    public double Error(double epoch) => double.Hypot(ownError, 360 * (epoch - Day) / period * periodError / period);

    /// <summary>Sets the body's phase to that at an epoch.</summary>
    public void Place(double epoch)
    {
        if (Body.Apse.IsDrawn && Body.E.Max == 0 && passage.Latitude is { } latitude)
        {
            Body.Apse = Law.Of(new(latitude), $"on a circle, the phase counts from {passage.Name}");
        }

        Body.ByLongitude = Body.Apse.IsDrawn && passage.Latitude is not null;
        double phase = Body.ByLongitude
            ? Body.Node.Typical + passage.Latitude!.Value + (360 * (epoch - Day) / period)
            : MeanAnomaly(epoch);
        double error = Math.Round(Error(epoch));
        Body.Phase = Law.Of(
            new(Tidy(phase)) { Minus = error, Plus = error }, $"converted: at {Numbers.Text(epoch)}, from {this}");
    }

    /// <summary>The warning that another time of the same body puts it elsewhere; null if they agree.</summary>
    public string? Contradiction(Timing other, double epoch)
    {
        if (other.Body != Body || Body.Apse.IsDrawn || Body.E.Max == 0)
        {
            return null;
        }

        double gap = Math.Abs(Math.IEEERemainder(MeanAnomaly(epoch) - other.MeanAnomaly(epoch), 360));
        return gap > 20 + (3 * (Error(epoch) + other.Error(epoch) + (Body.Listed.Argument?.Error ?? 0)))
            ? $"For {Body.Listed.Name}, {this} and {other} give phases {Numbers.Rounded(gap, 3)} degrees apart. The "
                + "first is used."
            : null;
    }

    public override string ToString() => $"the time of {passage.Name} {Numbers.Text(Day)}";

    /// <summary>With no error bar, a period is as good as its last digit. Up to four digits, zeros go unseen.</summary>
    private static double RoundingError(double value)
    {
        int digits = Math.Max(4, Numbers.Text(value).Split('e')[0].Replace(".", "").Trim('0').Length);
        return Math.Pow(10, Math.Floor(Math.Log10(value)) + 1 - digits) / Math.Sqrt(12);
    }

    private double MeanAnomaly(double epoch) => passage.Latitude is { } latitude
        ? Estimates.MeanAnomalyAfterTransit(
            Duration.FromDays(period), Body.E.Typical,
            Angle.FromDegrees(Body.Apse.Typical + Passage.InFront - latitude), Duration.FromDays(epoch - Day)).Degrees
        : 360 * (epoch - Day) / period;
}
