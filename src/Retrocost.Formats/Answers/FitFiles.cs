using Retrocost.Estimation;
using Retrocost.Formats.Logs;
using Retrocost.Formats.Output;
using Retrocost.Formats.Tables;

namespace Retrocost.Formats.Answers;

/// <summary>A row of a fit's table.</summary>
/// <param name="Names">The cells that say what it is about.</param>
/// <param name="Numbers">The rest.</param>
/// <param name="Scale">The size beside which its numbers are small, such as their standard error.</param>
internal sealed record FitRow(string[] Names, double?[] Numbers, double Scale);

/// <summary>A table of a fit or a what-if, as it is written and as it is checked.</summary>
internal sealed record FitTable(string FileName, string[] Header, IEnumerable<FitRow> Rows)
{
    public void Write(CreateFile create)
    {
        using var table = new CsvWriter(create(FileName), Header);
        foreach (var row in Rows)
        {
            Array.ForEach(row.Names, name => table.Text(name));
            Array.ForEach(row.Numbers, number => table.Number(number));
            table.End();
        }
    }
}

/// <summary>Writes the tables and the problems of a fitted folder.</summary>
internal sealed class FitFiles(FitResult fit, CreateFile create)
{
    public const string Input = "input";
    public const string Estimates = "estimates.csv";

    private const string Log = "log.csv";

    private readonly FitTask task = fit.Fitted.Task;

    /// <summary>The tables of a fit that has estimates.</summary>
    public static IEnumerable<FitTable> Tables(FitResult fit)
    {
        var parts = fit.Fitted.Task.Problem.Model.Parts;
        string[] ofShares = ["state", .. parts.Headers, "action", "decisions", "count", "logged", "predicted"];
        yield return OfEstimates(fit);
        yield return new("shares.csv", ofShares, fit.Shares.Select(share => Row([], share)));
        if (fit.Covariance.Count > 0)
            yield return OfCovariance(fit.Fitted.Covariance);
        if (fit.Types.Count == 0)
            yield break;

        var byType = fit.Types.SelectMany(type => type.Actions.Select(share => Row([$"{type.Number}"], share)));
        yield return new("type-shares.csv", ["type", .. ofShares], byType);
        yield return OfTypeValues(fit);
        yield return OfUnits(fit);

        FitRow Row(string[] first, ActionShare share) =>
            new(
                [.. first, share.State, .. parts.Of(share.State), share.Action],
                [share.Decisions, share.Count, share.Logged, share.Predicted],
                Scale: 1
            );
    }

    /// <summary>The settings that the fitted problem has beside its own.</summary>
    public static IEnumerable<(string Key, object Value)> FittedSettings(FitResult fit)
    {
        yield return ("vary", "costs");
        yield return ("log", $"{Input}/{Log}");
        if (fit.Types.Count > 0)
            yield return (TypeValuesTable.Key, TypeValuesTable.FileName);
    }

    public static FitTable OfForecast(Forecast forecast)
    {
        string[] header = ["action", "share", "standard_error", "before", "before_error", "change", "change_error"];
        var rows = forecast.Shares.Select(share => new FitRow(
            [share.Name],
            [
                .. new[] { share.After, share.Before, share.Change }.SelectMany(one =>
                    new[] { one?.Value, one?.StandardError }
                ),
            ],
            Scale: 1
        ));
        return new("shares.csv", header, rows);
    }

    public void Write()
    {
        WriteLog();
        var input = task.Problem.With(task.Problem.Controls with { Noise = null });
        ProblemWriter.Write(input, name => create($"{Input}/{name}"), more: InputSettings());
        if (fit.Fitted.Problem is not { } fitted)
            return;

        foreach (var table in Tables(fit))
            table.Write(create);
        ProblemWriter.Write(fitted, create, more: FittedSettings(fit));
    }

    private static FitTable OfEstimates(FitResult fit)
    {
        Estimate[] all = [.. fit.Parameters, fit.Noise, .. fit.Types.Select(type => type.Share)];
        var rows = all.Select(one => new FitRow(
            [one.Name],
            [one.Old, one.Value, one.StandardError, one.IntervalFrom, one.IntervalTo],
            one.StandardError ?? 0
        ));
        return new(Estimates, ["parameter", "old", "value", "standard_error", "interval_from", "interval_to"], rows);
    }

    /// <summary>A row for each pair, so that no name of a user's becomes a header.</summary>
    private static FitTable OfCovariance(Covariance covariance)
    {
        var names = covariance.Names;
        var rows = names.SelectMany(
            (name, row) =>
                names.Select(
                    (other, column) =>
                        new FitRow(
                            [name, other],
                            [covariance.Matrix[row][column]],
                            Math.Sqrt(covariance.Matrix[row][row] * covariance.Matrix[column][column])
                        )
                )
        );
        return new("covariance.csv", ["parameter", "other", "covariance"], rows);
    }

    private static FitTable OfTypeValues(FitResult fit)
    {
        var rows = fit.Types.SelectMany(type =>
            type.Values.Select(value => new FitRow(
                [$"{type.Number}", value.Key],
                [value.Value],
                ErrorOf(type, value.Key)
            ))
        );
        return new(TypeValuesTable.FileName, ["type", "parameter", "value"], rows);

        double ErrorOf(FittedType type, string parameter) =>
            fit.Fitted.Covariance.StandardError(parameter)
            ?? fit.Fitted.Covariance.StandardError(Unknowns.NameInType(parameter, type.Number - 1))
            ?? 0;
    }

    private static FitTable OfUnits(FitResult fit)
    {
        var rows = fit.Fitted.Task.Log.Units.Select(unit => new FitRow(
            [unit],
            [.. fit.Types.Select(type => (double?)type.Chances[unit])],
            Scale: 1
        ));
        return new("units.csv", ["unit", .. fit.Types.Select(type => $"type_{type.Number}")], rows);
    }

    private IEnumerable<(string Key, object Value)> InputSettings()
    {
        yield return ("noise", (object?)task.Options.Noise ?? "fit");
        yield return ("errors", Json.Word(task.Errors));
        yield return ("log", Log);
        if (task.Options.Types > 1)
            yield return ("types", (double)task.Options.Types);
        if (task.Options.Varying.Count > 0)
            yield return ("varying", string.Join('\n', task.Options.Varying));
    }

    /// <summary>The log as far as the fit depends on it: like rows merged, and units kept if they matter.</summary>
    private void WriteLog()
    {
        var (problem, log, options) = task;
        var model = problem.Model;
        var hasUnits = task.Errors == StandardErrors.Cluster || options.Types > 1;
        var hasPeriods = LogBinding.NeedsPeriods(model);
        string?[] place = [hasUnits ? "unit" : null, hasPeriods ? "period" : null, "state", "action"];
        using var table = new CsvWriter(
            create($"{Input}/{Log}"),
            [.. place, "count", log.IsWeighted ? "pweight" : null]
        );
        var counts = log.Entries.AggregateBy(
            entry => entry with { Unit = hasUnits ? entry.Unit : 0, Count = 0 },
            0.0,
            (sum, entry) => sum + entry.Count
        );
        foreach (var (entry, count) in counts)
        {
            table.Text(hasUnits ? log.Units[entry.Unit] : null);
            table.Text(hasPeriods ? model.Timeline.Labels[entry.Period] : null);
            table.Text(model.States[entry.State]).Text(model.Actions[entry.Action]);
            table.Number(count).Number(entry.Weight, log.IsWeighted).End();
        }
    }
}
