using Retrocost.Algebra;

namespace Retrocost.Estimation;

/// <summary>What is to be estimated: the parameters within their limits, and perhaps the noise.</summary>
/// <param name="Parameters">The parameters, with their old values.</param>
/// <param name="Noise">The scale of the noise, or null if it is to be estimated.</param>
internal sealed record Unknowns(IReadOnlyList<Parameter> Parameters, double? Noise)
{
    public const string NoiseName = "noise";

    public bool FitsNoise => Noise is null;

    /// <summary>Which parameters have equal limits.</summary>
    public bool[] Frozen => [.. Parameters.Select(parameter => parameter.Lower == parameter.Upper)];

    /// <summary>The old values, moved inside their limits.</summary>
    public double[] Old => Clamp([.. Parameters.Select(parameter => parameter.Value)]);

    /// <summary>Every direction that the limits ever allow.</summary>
    public Directions All => new(Old, Frozen, FitsNoise);

    /// <summary>The directions of the parameters that are not on a limit.</summary>
    public Directions Inside(Guess guess)
    {
        var isOnLimit = Arrays.Of(Parameters.Count, k => IsBlocked(guess, k, 1) || IsBlocked(guess, k, -1));
        return new(guess.Parameters, isOnLimit, FitsNoise);
    }

    /// <summary>Whose direction this is: a parameter's name, or the noise.</summary>
    public string NameOf(Directions directions, int direction) =>
        direction < directions.Free.Length ? Parameters[directions.Free[direction]].Name : NoiseName;

    public double[] Clamp(double[] values) =>
        Arrays.Of(values.Length, k => Math.Clamp(values[k], Parameters[k].Lower, Parameters[k].Upper));

    /// <summary>Whether a parameter is on the limit that lies in the way of a change of this sign.</summary>
    public bool IsBlocked(Guess guess, int parameter, double change) =>
        (change > 0 && guess.Parameters[parameter] >= Parameters[parameter].Upper)
        || (change < 0 && guess.Parameters[parameter] <= Parameters[parameter].Lower);

    /// <summary>Has the sign of a parameter's change in money, under a step of the coefficients.</summary>
    public static double ChangeOf(Guess guess, int parameter, double[] step) =>
        step[parameter] - (guess.Parameters[parameter] * step[^1]);

    /// <summary>The multiple of a step at which it meets the first limit, or infinity if it meets none.</summary>
    public double Room(Guess guess, double[] step) =>
        Arrays.Of(Parameters.Count, parameter => Room(guess, step, parameter)).Append(double.PositiveInfinity).Min();

    /// <summary>Takes a multiple of a step. A parameter that meets its limit is put exactly on it.</summary>
    public Guess Move(Guess guess, double[] step, double multiple)
    {
        var precision = guess.Precision + (multiple * step[^1]);
        return new(Clamp(Arrays.Of(Parameters.Count, Moved)), precision);

        double Moved(int parameter)
        {
            if (Room(guess, step, parameter) <= multiple)
                return LimitAhead(guess, step, parameter);
            return guess.Parameters[parameter] + (multiple * ChangeOf(guess, parameter, step) / precision);
        }
    }

    private double LimitAhead(Guess guess, double[] step, int parameter) =>
        ChangeOf(guess, parameter, step) > 0 ? Parameters[parameter].Upper : Parameters[parameter].Lower;

    private double Room(Guess guess, double[] step, int parameter)
    {
        var limit = LimitAhead(guess, step, parameter);
        if (ChangeOf(guess, parameter, step) == 0 || double.IsInfinity(limit))
            return double.PositiveInfinity;

        var multiple = guess.Precision * (limit - guess.Parameters[parameter]) / (step[parameter] - (limit * step[^1]));
        return multiple >= 0 ? multiple : double.PositiveInfinity;
    }
}
