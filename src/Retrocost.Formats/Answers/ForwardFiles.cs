using Retrocost.Formats.Output;
using Retrocost.Formats.Summaries;
using Retrocost.Models;

namespace Retrocost.Formats.Answers;

/// <summary>
/// The tables of a model solved as it stands: what is best, what that is worth, and where the given one loses.
/// </summary>
internal sealed class ForwardFiles(PosedProblem problem, CreateFile create)
{
    private readonly Places places = new(problem);

    public void Write(ForwardResult result)
    {
        if (places.HasActions)
        {
            WriteValues("policy.csv", showsAction: true, "occupancy", result.Plan);
            WriteValues("values.csv", showsAction: false, "value", result.Prices);
        }
        else
        {
            WriteValues("plan.csv", showsAction: false, "value", result.Plan);
            WriteValues("prices.csv", showsAction: false, "price", result.Prices);
        }

        WriteLosses(result.Losses);
    }

    private void WriteValues(string file, bool showsAction, string column, IReadOnlyList<PeriodValue> values)
    {
        var isNoisy = values is [{ Probability: not null }, ..];
        string?[] columns = [isNoisy ? "probability" : null, column, places.HasActions ? "repeats" : null];
        using var table = new PlacedCsv(create(file), places, showsAction, columns);
        foreach (var value in values)
        {
            var row = table.Row(value.Period, value.Name, value.Action);
            row.Number(value.Probability, include: isNoisy).Number(value.Value);
            row.Text(places.HasActions ? PlacedCsv.YesNo(value.Repeats) : null).End();
        }
    }

    private void WriteLosses(IEnumerable<Loss> losses)
    {
        string[] columns = ["given", "better", "loss", "repeats"];
        using var table = new PlacedCsv(create(AnswerTables.Losses), places, showsAction: false, columns);
        foreach (var loss in losses)
        {
            var row = table.Row(loss.Period, loss.Name, action: null);
            row.Text(loss.Given).Text(loss.Better).Number(loss.Amount).Text(PlacedCsv.YesNo(loss.Repeats)).End();
        }
    }
}
