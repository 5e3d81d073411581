using Retrocost.Estimation;
using Retrocost.Formats.Output;
using Retrocost.Formats.Tables;

namespace Retrocost.Formats.Answers;

/// <summary>Writes the files of a fitted folder, all but its report.</summary>
internal sealed class FitFiles(FitResult fit, CreateFile create)
{
    public const string Input = "input";

    private const string Log = "log.csv";

    private readonly FitTask task = fit.Fitted.Task;

    public void Write()
    {
        create.Write(ResultJson.FileName, FitJson.Of(fit));
        WriteLog();
        var noise = (object?)task.Options.Noise ?? "fit";
        var errors = Json.Word(task.Options.Errors);
        var input = task.Problem.With(task.Problem.Controls with { Noise = null });
        ProblemWriter.Write(
            input,
            name => create($"{Input}/{name}"),
            more: [("noise", noise), ("errors", errors), ("log", Log)]
        );
        if (fit.Fitted.Problem is not { } fitted)
            return;

        WriteEstimates();
        WriteShares();
        ProblemWriter.Write(fitted, create, more: [("vary", "costs"), ("log", $"{Input}/{Log}")]);
    }

    private void WriteEstimates()
    {
        string[] header = ["parameter", "old", "value", "standard_error", "interval_from", "interval_to"];
        using var table = new CsvWriter(create("estimates.csv"), header);
        foreach (var estimate in fit.Parameters.Append(fit.Noise))
        {
            table.Text(estimate.Name).Number(estimate.Old).Number(estimate.Value).Number(estimate.StandardError);
            table.Number(estimate.IntervalFrom).Number(estimate.IntervalTo).End();
        }
    }

    private void WriteShares()
    {
        string[] header = ["state", "action", "decisions", "count", "logged", "predicted"];
        using var table = new CsvWriter(create("shares.csv"), header);
        foreach (var share in fit.Shares)
        {
            table.Text(share.State).Text(share.Action).Number(share.Decisions).Number(share.Count);
            table.Number(share.Logged).Number(share.Predicted).End();
        }
    }

    /// <summary>
    /// The log as far as the fit depends on it: like rows are merged, and units are numbered if they matter.
    /// </summary>
    private void WriteLog()
    {
        var model = task.Problem.Model;
        var hasUnits = task.Options.Errors == StandardErrors.Cluster;
        var hasPeriods = LogBinding.NeedsPeriods(model);
        string?[] header = [hasUnits ? "unit" : null, hasPeriods ? "period" : null, "state", "action", "count"];
        using var table = new CsvWriter(create($"{Input}/{Log}"), header);
        var counts = task.Log.Entries.AggregateBy(
            entry => entry with { Unit = hasUnits ? entry.Unit : 0, Count = 0 },
            0.0,
            (sum, entry) => sum + entry.Count
        );
        foreach (var (entry, count) in counts)
        {
            table.Number(entry.Unit + 1, hasUnits).Text(hasPeriods ? model.Timeline.Labels[entry.Period] : null);
            table.Text(model.States[entry.State]).Text(model.Actions[entry.Action]).Number(count).End();
        }
    }
}
