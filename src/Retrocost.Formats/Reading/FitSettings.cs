using Retrocost.Estimation;
using Retrocost.Formats.Manifests;
using Retrocost.Formats.Text;
using Retrocost.Models;

namespace Retrocost.Formats.Reading;

/// <summary>The settings that belong to noisy decisions and their fit.</summary>
internal static class FitSettings
{
    public static bool FitsNoise(Manifest manifest) => Spellings.Bare(manifest.Text("noise") ?? "") == "fit";

    /// <summary>The noise, where it is given as a number.</summary>
    public static double? Noise(Manifest manifest) =>
        FitsNoise(manifest) ? null : manifest.Number("noise", SettingRules.Positive);

    public static FitOptions Options(Manifest manifest, Controls controls) =>
        new()
        {
            Noise = FitsNoise(manifest) ? null : controls.Noise ?? 1,
            StatedErrors = manifest.Choice("errors") is { } kind ? Enum.Parse<StandardErrors>(kind, true) : null,
            Types = (int)(
                manifest.Number("types", (key, count) => SettingRules.Whole(key, count, FitRules.MostTypes)) ?? 1
            ),
            Varying = manifest.List("varying"),
        };
}
