using System.Globalization;
using Retrocost.Common;
using Retrocost.Engines;
using Retrocost.Form;

namespace Retrocost.Solving.Refining;

/// <summary>
/// Iterative refinement. An engine is good for about nine digits, so it solves one correction program after another,
/// each around the last one's solution, and the steps are added up to 32 digits.
/// </summary>
/// <param name="bounds">Receives the bounds.</param>
/// <param name="solve">Runs an engine on a correction, or returns null if none fits in memory.</param>
/// <param name="goal">What was asked of the program's own solve.</param>
/// <param name="aim">The relative gap to reach.</param>
/// <param name="isThorough">Whether to go on until even the smallest cost is exact, and every row in balance.</param>
internal sealed class Refiner(
    ProvenBounds bounds,
    Func<FiniteProgram, IEngineRun?> solve,
    EngineGoal goal,
    double aim,
    bool isThorough
)
{
    private const int MostRounds = 80;
    private const int MostQuickRounds = 6;

    // An engine that ends a correction with a wider gap has failed.
    private const double UsableGap = 1e-3;

    // Prices of 32 digits can be refined to this share of the largest, and multipliers by as much either way.
    private const double FinestShare = 1e-29;

    private bool isPolished;
    private int corrections;

    /// <summary>Goes on from an engine's solution.</summary>
    public void From(BestBounds found)
    {
        var program = found.Program;
        var point = new PrimalDualPoint(new(program, [.. found.Prices], null), new(program, found.Multipliers));
        var widest = Widest(point);
        if (!TakeIn(point, widest) && Narrower(point, widest) is { } window)
            Run(point, window, widest);
        Report("from the engine's solution");
    }

    /// <summary>Starts afresh. The first correction is the program without what is too dear to matter.</summary>
    public void FromOrigin()
    {
        var origin = PrimalDualPoint.Origin(bounds.Program);
        var widest = Widest(origin);
        if (!TakeIn(origin, widest))
            Run(origin, widest, widest);
        Report("from the origin");
    }

    private static double LargestPrice(PrimalDualPoint point) => point.Priced.Prices.DefaultIfEmpty().Max(Math.Abs);

    private static Window Widest(PrimalDualPoint point)
    {
        var price = LargestPrice(point);
        var multiplier = point.Program.LargestWeight;
        if (point.Below.Multipliers.All(x => x == 0))
        {
            foreach (var (offset, slope) in point.Faults())
            {
                price = Math.Max(price, offset);
                multiplier = Math.Max(multiplier, double.IsFinite(slope) ? slope : 0);
            }
        }

        price = Math.Max(price, point.Program.Sizes.Smallest);
        return new(Window.Room * price, Window.Room * (multiplier > 0 ? multiplier : 1));
    }

    private void Report(string start)
    {
        var ending = bounds.Ray is null
            ? $"gap {bounds.Gap.ToString("0.0e0", CultureInfo.InvariantCulture)}"
            : "infeasible";
        goal.Trace?.Invoke($"{Words.Count(corrections, "correction")} {start}, {ending}");
    }

    private void Run(PrimalDualPoint point, Window window, Window widest)
    {
        var rounds = isThorough ? MostRounds : MostQuickRounds;
        for (var round = 0; round < rounds && !goal.Cancellation.IsCancellationRequested; round++)
        {
            var correction = new CorrectionProgram(point, window);
            if (Solve(correction.Program) is not var (prices, multipliers))
                return;

            point = correction.Step(prices, multipliers);
            var widensPrices = correction.HoldsPricesBack(prices, multipliers);
            var widensMultipliers = correction.HoldsMultipliersBack(prices, multipliers);
            var isDone = TakeIn(point, window);
            if (isDone)
                return;
            if (widensMultipliers && bounds.Costs is null)
                bounds.Ray = point.Below.OfInfeasibility();

            var next = widensPrices || widensMultipliers ? window : Narrower(point, window);
            if (bounds.Ray is not null || next is null)
                return;

            window = next.Value.Widened(widensPrices, widensMultipliers);
            if (window.Price * FinestShare > widest.Price || window.Multiplier * FinestShare > widest.Multiplier)
                return;
        }
    }

    private Correction? Solve(FiniteProgram correction)
    {
        if (correction.Columns == 0)
            return new(new double[correction.Rows], []);

        corrections++;
        using var run = solve(correction);
        if (run is null || !(run.Bounds.Gap <= UsableGap))
            return null;
        if (goal.CleanPrices && run.Termination != Termination.Refinable)
            run.MoveToVertex(Tolerances.Drop);
        return new(run.Bounds.Prices, run.Bounds.Multipliers);
    }

    /// <summary>Keeps what the point proves, and says whether that is all that was asked.</summary>
    private bool TakeIn(PrimalDualPoint point, Window window)
    {
        bounds.Offer(point.Below, point.Lower, point.Priced.Prices);
        var costs = ProvenCosts.Of(point.Priced, point.Below.Multipliers);
        if (costs.Holds)
            Keep(costs, costs.HoldsStrictly && (costs.Distance == 0 || PricesHaveConverged(point, window)));
        return bounds.Gap <= aim && (!isThorough || (isPolished && (bounds.BalancesClosely || bounds.Upper == 0)));
    }

    /// <summary>
    /// Polished costs are replaced only by clearly nearer ones, since later rounds may drift among ties.
    /// </summary>
    private void Keep(ProvenCosts costs, bool polished)
    {
        var most = bounds.ChargedUpper;
        if (isPolished)
            most *= 1 - (aim / 2);
        else if (polished)
            most *= 1 + (aim / 2);
        if (costs.ChargedDistance > most)
            return;

        bounds.Costs = costs;
        isPolished = polished;
    }

    private static bool PricesHaveConverged(PrimalDualPoint point, Window window)
    {
        var finest = Math.Max(Tolerances.Rounding * point.Program.Sizes.Smallest, FinestShare * LargestPrice(point));
        return point.ErrorsIn(window).Price <= finest;
    }

    /// <summary>
    /// The next window: on the prices until they have converged, then on the multipliers while any is off.
    /// </summary>
    private static Window? Narrower(PrimalDualPoint point, Window window)
    {
        var errors = point.ErrorsIn(window);
        if (!PricesHaveConverged(point, window))
            return window.AroundPriceError(errors.Price);

        var finest = FinestShare * FinestShare * point.Program.LargestWeight;
        return errors.Multiplier > finest ? window.AroundMultiplierError(errors.Multiplier) : null;
    }

    private sealed record Correction(double[] Prices, double[] Multipliers);
}

/// <summary>How far one round of refinement may move each price, and each multiplier of the first period.</summary>
internal readonly record struct Window(double Price, double Multiplier)
{
    /// <summary>
    /// A window is this many times the errors that it is to mend, since mending one moves others more.
    /// </summary>
    public const double Room = 1e3;

    private const double Widening = 1e5;

    // A window narrows by a factor between these. An engine is no more accurate than the second.
    private const double LeastNarrowing = 0.1;
    private const double MostNarrowing = 1e-8;

    public Window Widened(bool prices, bool multipliers) =>
        new(prices ? Price * Widening : Price, multipliers ? Multiplier * Widening : Multiplier);

    public Window AroundPriceError(double error) => this with { Price = Narrowed(Price, error) };

    public Window AroundMultiplierError(double error) => this with { Multiplier = Narrowed(Multiplier, error) };

    private static double Narrowed(double width, double error) =>
        Math.Clamp(Room * error, MostNarrowing * width, LeastNarrowing * width);
}
