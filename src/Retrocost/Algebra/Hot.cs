using System.Reflection;
using System.Runtime.CompilerServices;

namespace Retrocost.Algebra;

/// <summary>How hot code is compiled.</summary>
internal static class Hot
{
    /// <summary>
    /// Fully optimised at the first call: a solve is often over before tiered compilation would catch up. Such code
    /// is never compiled ahead of time, so what runs once in a solve and uses no vectors is quicker without this.
    /// </summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A register tile, which must have the registers to itself.</summary>
    public const MethodImplOptions Tile = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly
        | BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static;

    /// <summary>
    /// Compiles the hot code now. It depends on the processor, so it cannot be compiled ahead of time.
    /// </summary>
    /// <param name="folders">The folders of the library that will be needed, the soonest first.</param>
    public static void Compile(params string[] folders)
    {
        var widths = DenseKernels.Widest.GetType().GenericTypeArguments;
        var types = typeof(Hot).Assembly.GetTypes();
        foreach (var type in folders.SelectMany(folder => types.Where(type => type.Namespace == $"Retrocost.{folder}")))
        {
            if (!type.ContainsGenericParameters)
            {
                Compile(type, null);
            }
            else if (IsKernel(type))
            {
                Compile(type.MakeGenericType(widths), Array.ConvertAll(widths, width => width.TypeHandle));
            }
        }
    }

    /// <summary>Whether a type is written once for all vector widths.</summary>
    private static bool IsKernel(Type type) =>
        type.Namespace == typeof(Hot).Namespace && !type.IsNested && type.GetGenericArguments().Length == 2;

    private static void Compile(Type type, RuntimeTypeHandle[]? arguments)
    {
        foreach (var method in type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared)))
        {
            if (method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization))
            {
                RuntimeHelpers.PrepareMethod(method.MethodHandle, arguments);
            }
        }
    }
}
