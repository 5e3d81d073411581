using Retrocost.Common;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Reading;

/// <summary>Turns the settings that all kinds of model share from text into values.</summary>
internal static class SharedSettings
{
    // A discount below this is more likely to be a rate of interest.
    private const double LargestLikelyRate = 0.2;

    /// <summary>Tells the context how the tables are spelt, where the settings say so.</summary>
    public static void ReadSpelling(Manifest manifest, ReadContext context)
    {
        if (manifest.Text("encoding") is { } encoding)
        {
            context.CodePage = Encodings.Named(encoding);
            if (context.CodePage is null)
            {
                manifest.Error(
                    "encoding",
                    $"the encoding {Words.Quote(encoding)} is not known. Name one such as windows-1250 or shift_jis."
                );
            }
        }

        context.DecimalMark = manifest.Choice("decimal") switch
        {
            "point" => '.',
            "comma" => ',',
            _ => '\0',
        };
        if (manifest.Has("stateParts"))
            context.StateParts = manifest.List("stateParts");
        if (manifest.Text("columns") is { } columns && !context.Columns.TryAdd(columns))
        {
            manifest.Error(
                "columns",
                $"columns is {Words.Quote(columns)}, but must give roles and headers, as in period=wave, ignore=site."
            );
        }
    }

    /// <summary>Once the tables are read, refuses a column that the user named and none of them has.</summary>
    public static void RequireNamedColumns(Manifest manifest, ReadContext context)
    {
        foreach (var named in context.Columns.Unused)
        {
            manifest.Error(
                "columns",
                $"no table has both the column {Words.Quote(named.Header)} and a use for the role "
                    + $"{Words.Quote(named.Role)}. Check the spelling of {named}."
            );
        }

        context.Diagnostics.ThrowIfAny();
    }

    public static double? Discount(Manifest manifest, Kinds kind, Diagnostics diagnostics)
    {
        var discount = manifest.Number("discount", kind == Kinds.Process ? ProcessRule : SettingRules.Fraction);
        if (discount is > 0 and < LargestLikelyRate)
        {
            QuestionRate(discount.Value, manifest, diagnostics);
        }

        return discount;

        // A discount of 0 is for choices that are logged or noisy. Elsewhere it is likelier a rate or a slip.
        string? ProcessRule(string key, double value) =>
            manifest.Has("log") || manifest.Has("noise")
                ? SettingRules.ZeroToOne(key, value)
                : SettingRules.UpToOne(key, value);
    }

    public static int? Repeat(Manifest manifest) =>
        (int?)manifest.Number("repeat", (key, value) => SettingRules.Whole(key, value, SizeLimits.Periods));

    public static Controls Controls(Manifest manifest, double? discount)
    {
        var tiedAcross = TiedAcross(manifest);
        var mayCountAlike = discount == 1 || manifest.Has("until");
        var controls = new Controls
        {
            WeightDecay = manifest.Number("weightDecay", mayCountAlike ? SettingRules.UpToOne : SettingRules.Fraction),
            CostBound = manifest.Number("costBound", SettingRules.Positive),
            PriceBound = manifest.Number("priceBound", SettingRules.Positive),
            Margin = manifest.Number("margin", SettingRules.NotNegative) ?? 0,
            Within = Allowance(manifest),
            Distance = manifest.Choice("distance") == "payout" ? DistanceKind.Payout : DistanceKind.Sum,
            MaxRelativeChange = manifest.Number("maxRelativeChange", SettingRules.NotNegative),
            TieOverTime = tiedAcross is not null,
            TieAcross = tiedAcross is [] ? null : tiedAcross,
            Noise = FitSettings.Noise(manifest),
        };
        manifest.Error("within", SettingRules.MarginBesideWithin(controls));
        var variesParameters = manifest.Choice("vary") != "costs" && manifest.Has("features");
        manifest.Error("tie", SettingRules.Clash(controls.TieOverTime, variesParameters));
        if (manifest.Choice("allow") is { } allow)
            return controls with { Allow = Enum.Parse<Allow>(allow, ignoreCase: true) };
        return controls;
    }

    /// <summary>What the changes are tied across besides time, or null where they are not tied.</summary>
    private static string[]? TiedAcross(Manifest manifest)
    {
        var names = manifest.List("tie");
        if (!manifest.Has("tie") || (names is [var only] && Spellings.Bare(only) == "none"))
            return null;
        var others = Array.FindAll(names, name => Spellings.Bare(name) != "time");
        if (others.Length < names.Length)
            return others;

        var hint = Words.DidYouMean(string.Concat(names), ["none", "time"]);
        manifest.Error(
            "tie",
            $"tie is {Words.Quote(string.Join(',', names))}, but must be 'none' or 'time', which more may follow, "
                + $"as in time,state.{hint}"
        );
        return null;
    }

    private static Within? Allowance(Manifest manifest)
    {
        if (manifest.Text("within") is not { } text)
            return null;
        if (Spellings.Bare(text) == "least")
            return Within.Least;
        if (!text.Any(char.IsDigit))
        {
            var wanted = "a number, a percentage such as 5%, or least";
            manifest.Error("within", $"within is {Words.Quote(text)}, but must be {wanted}.");
            return null;
        }

        if (manifest.Number("within", SettingRules.NotNegative) is not { } number)
            return null;

        // The reader has divided a percentage by 100, which is not exact.
        return text.Contains('%') ? Within.Percent(Math.Round(100 * number, 12)) : Within.Loss(number);
    }

    /// <summary>People often give the rate of interest where the factor is meant.</summary>
    private static void QuestionRate(double rate, Manifest manifest, Diagnostics diagnostics)
    {
        var hint =
            "discount is the factor by which money loses value each period, not a rate of interest. "
            + $"For a rate of {Words.Number(100 * rate)}%, give {Words.Number(1 / (1 + rate))}";
        if (manifest.Text("discount")!.Contains('%'))
        {
            manifest.Error("discount", $"{hint}; for that factor itself, {Words.Number(rate)}.");
        }
        else
        {
            diagnostics.Warn(
                "discount-looks-like-rate",
                $"With a discount of {Words.Number(rate)}, hardly more than the first period counts: {hint}."
            );
        }
    }
}
