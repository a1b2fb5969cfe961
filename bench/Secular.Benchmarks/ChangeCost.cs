namespace Secular.Benchmarks;

/// <summary>What a change with time adds to a step under the default model, warm.</summary>
internal static class ChangeCost
{
    public static void Report()
    {
        Console.WriteLine("| System | What changes | Steps | A step (µs) | Without the change | Ratio |");
        Console.WriteLine("|---|---|---|---|---|---|");
        Print("kozai-flip", "star.mass", 0.5, 20_000);
        Print("triple-stars", "star.mass", 0.5, 20_000);
        Print("inner-planets", "star.mass", 0.5, 20_000);
        Print("solar-system", "star.mass", 0.5, 20_000);
        Print("solar-system", "star.mass", 0.5, 200_000);
        Print("solar-system", "body.Jupiter.a", 0.99, 20_000);
        Print("solar-system", "body.Jupiter.a", 0.99, 200_000);
        Print("tilted-five", "star.radius", 2, 20_000);
        Print("tilted-five", "star.rotation_period", 2, 20_000);
        Print("disc-dispersal", "disc.outer.mass", 0.5, 20_000);
        Print("disc-dispersal", "body.d.a", 0.8, 20_000);
        Print("disc-dispersal", "body.d.a", 0.8, 200_000);
    }

    /// <summary>The key is multiplied by a factor within the time that the constant system covers in so many steps.</summary>
    private static void Print(string name, string key, double factor, int steps)
    {
        var steady = Cases.Load(name).System.WithChanges();
        var budget = RunSettings.For(Duration.FromGyr(100)).With(samples: 2, maxSteps: steps);
        var span = Reached(steady, budget);
        var changing = steady.WithChanges(Change.Linear(key, factor * steady.ValueAt(key, default), span));
        var run = RunSettings.For(span).With(samples: 2);
        var (timed, constant) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int round = 0; round < 3; round++)
        {
            (timed, constant) = (Math.Min(timed, Step(changing, run)), Math.Min(constant, Step(steady, run)));
        }

        Console.WriteLine(
            $"| `{name}` | `{key}` × {factor} | {steps:N0} | {1e6 * timed:F1} | {1e6 * constant:F1} | {timed / constant:F2} |");
    }

    private static Duration Reached(PlanetarySystem system, RunSettings budget)
    {
        try
        {
            return system.Run(budget).Last.Time;
        }
        catch (RunFailedException spent)
        {
            return spent.Summary.Last.Time;
        }
    }

    /// <summary>The processor's seconds for a whole run, set-up included, over its steps.</summary>
    private static double Step(PlanetarySystem system, RunSettings run)
    {
        var before = Environment.CpuUsage.TotalTime;
        long steps = system.Run(run).Steps;
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds / steps;
    }
}
