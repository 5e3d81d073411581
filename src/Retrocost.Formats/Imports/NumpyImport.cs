using Retrocost.Common;
using Retrocost.Formats.Manifests;

namespace Retrocost.Formats.Imports;

/// <summary>Gives a problem the tables that its .npy and .npz files hold.</summary>
internal sealed class NumpyImport(Manifest manifest, Diagnostics diagnostics)
{
    private static readonly string[] DiscountNames = ["discount", "gamma", "beta", "discountfactor"];

    // For each table, the bare names that its array may have.
    private static readonly Dictionary<string, string[]> ArrayNames = new()
    {
        ["transitions"] = ["p", "transitions", "transition", "t", "q", "probabilities", "transitionmatrix", "trans"],
        ["costs"] = ["c", "costs", "cost"],
        ["rewards"] = ["r", "rewards", "reward", "rewardmatrix"],
        ["policy"] = ["policy", "pi", "sigma"],
        ["start"] = ["start", "initial", "p0", "mu0", "d0"],
        ["terminal"] = ["terminal", "h"],
    };

    public void Apply()
    {
        var files = ArrayNames
            .Keys.Where(key => manifest.NamesFile(key, NumpyFile.Is))
            .ToDictionary(key => key, key => new NumpyFile(manifest.File(key)!));
        var arrays = files.ToDictionary(file => file.Key, file => file.Value.Read(NameIn(file.Value, file.Key)));
        if (files.GetValueOrDefault("transitions") is { Names.Count: > 1 } model)
            AddOthers(model, arrays);

        var tables = new ArrayTables(arrays.GetValueOrDefault("transitions"));
        foreach (var (key, array) in arrays)
            manifest.SetTable(key, tables.Table(key, array));
    }

    private static string NameIn(NumpyFile file, string key)
    {
        if (file.Find(["indptr"]) is not null)
            throw file.Error("this is a SciPy sparse matrix. Save its entries as a CSV table, from tocoo().");
        if (file.Find(ArrayNames[key]) is { } name)
            return name;
        if (file.Names is [var only])
            return only;
        var usual = ArrayNames[key][0];
        throw file.Error(
            $"no array is named for the {key}; found {file.Listing}. Name it "
                + $"{(usual.Length == 1 ? usual.ToUpperInvariant() : usual)}, as in numpy.savez(FILE, P=P, R=R)."
        );
    }

    /// <summary>The file of the transitions may hold the rest of the model. Any setting wins over it.</summary>
    private void AddOthers(NumpyFile file, Dictionary<string, NumpyArray> arrays)
    {
        var hasMoney = manifest.Has("costs") || manifest.Has("rewards");
        var unknown = file.Names.ToHashSet();
        foreach (var (key, names) in ArrayNames)
        {
            if (file.Find(names) is not { } name)
                continue;
            unknown.Remove(name);
            var isGiven = key is "costs" or "rewards" ? hasMoney : manifest.Has(key);
            if (!isGiven)
                arrays[key] = file.Read(name);
        }
        if (file.Find(DiscountNames) is { } discount && file.Read(discount) is { Shape: [] or [1] } number)
        {
            unknown.Remove(discount);
            if (!manifest.Has("discount"))
                manifest.Set("discount", number.Spell(number[[]]), number.Name, 0);
        }
        foreach (var name in unknown)
            diagnostics.Warn(
                "array-ignored",
                arrays["transitions"].Name,
                0,
                $"the array {Words.Quote(name)} beside it is ignored."
            );
    }
}
