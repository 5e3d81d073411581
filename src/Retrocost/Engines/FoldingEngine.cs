using Retrocost.Form;

namespace Retrocost.Engines;

/// <summary>Has another engine solve a program in its folded form, and proves the result on the whole.</summary>
internal sealed class FoldingEngine(IEngine engine, FoldedProgram fold) : IEngine
{
    // The whole program's bounds, and the prices and multipliers on their way there.
    private const long BytesPerNumber = 5 * sizeof(double);

    public Engine Name => engine.Name;

    public long Bytes(FiniteProgram program, bool alone) =>
        engine.Bytes(fold.Folded, alone) + (BytesPerNumber * program.Rows) + (BytesPerNumber * program.Columns);

    public IEngineRun Solve(FiniteProgram program, StartingPoint? start, EngineGoal goal)
    {
        var run = new Run(engine.Solve(fold.Folded, start: null, goal), fold, new(program));
        run.Unfold(goal.Accuracy);
        return run;
    }

    private sealed class Run(IEngineRun folded, FoldedProgram fold, BestBounds bounds) : IEngineRun
    {
        public BestBounds Bounds => bounds;

        public Termination Termination => folded.Termination;

        public void Unfold(double allowance)
        {
            var prices = fold.UnfoldPrices(folded.Bounds.Prices);
            bounds.Offer(prices, 1, fold.UnfoldMultipliers(folded.Bounds.Multipliers), 1);
            bounds.OfferClean(prices, 1, allowance);
            if (folded.Bounds.Ray is { } ray)
            {
                bounds.OfferRay(fold.UnfoldMultipliers(ray.Multipliers));
            }
        }

        public void MoveToVertex(double allowance)
        {
            folded.MoveToVertex(allowance);
            bounds.OfferClean(fold.UnfoldPrices(folded.Bounds.Prices), 1, 2 * allowance);
        }

        public void Dispose() => folded.Dispose();
    }
}
