using System.Reflection;
using System.Runtime.InteropServices;

namespace Retrocost.Highs;

/// <summary>The part of the HiGHS C API that we use.</summary>
internal static unsafe partial class NativeMethods
{
    private const string Library = "highs";

    static NativeMethods() => NativeLibrary.SetDllImportResolver(typeof(NativeMethods).Assembly, Resolve);

    [LibraryImport(Library)]
    public static partial nint Highs_create();

    [LibraryImport(Library)]
    public static partial void Highs_destroy(nint highs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setStringOptionValue(nint highs, string option, string value);

    [LibraryImport(Library)]
    public static partial int Highs_passLp(
        nint highs,
        int columns,
        int rows,
        int entries,
        int format,
        int sense,
        double offset,
        ReadOnlySpan<double> cost,
        ReadOnlySpan<double> columnLower,
        ReadOnlySpan<double> columnUpper,
        ReadOnlySpan<double> rowLower,
        ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<int> start,
        ReadOnlySpan<int> index,
        ReadOnlySpan<double> value
    );

    [LibraryImport(Library)]
    public static partial int Highs_changeColsIntegralityBySet(
        nint highs,
        int count,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<int> kinds
    );

    [LibraryImport(Library)]
    public static partial int Highs_changeColsCostByRange(nint highs, int first, int last, ReadOnlySpan<double> cost);

    [LibraryImport(Library)]
    public static partial int Highs_changeColBounds(nint highs, int column, double lower, double upper);

    [LibraryImport(Library)]
    public static partial int Highs_setSolution(
        nint highs,
        ReadOnlySpan<double> columnValue,
        double* rowValue,
        double* columnDual,
        double* rowDual
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_getIntInfoValue(nint highs, string info, out int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_readModel(nint highs, string path);

    [LibraryImport(Library)]
    public static partial int Highs_run(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Library)]
    public static partial double Highs_getObjectiveValue(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_getNumCol(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_getNumRow(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_getSolution(
        nint highs,
        Span<double> columnValue,
        Span<double> columnDual,
        Span<double> rowValue,
        Span<double> rowDual
    );

    [LibraryImport(Library)]
    public static partial int Highs_setCallback(
        nint highs,
        delegate* unmanaged<int, byte*, void*, int*, nint, void> callback,
        nint userData
    );

    [LibraryImport(Library)]
    public static partial int Highs_startCallback(nint highs, int type);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial void* Highs_getCallbackDataOutItem(void* progress, string item);

    // A package reference leaves the library where the runtime probes; a project reference leaves it under runtimes/.
    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath)
    {
        var (system, file) = ThisSystem();
        var platform = $"{system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";
        var beside = Path.Combine(AppContext.BaseDirectory, "runtimes", platform, "native", file);
        if (NativeLibrary.TryLoad(beside, out var handle))
            return handle;
        if (NativeLibrary.TryLoad(file, assembly, searchPath, out handle))
            return handle;
        throw new DllNotFoundException($"HiGHS ({file}) could not be loaded for {platform}.");
    }

    private static SystemLibrary ThisSystem()
    {
        if (OperatingSystem.IsWindows())
            return new("win", "highs.dll");
        if (OperatingSystem.IsMacOS())
            return new("osx", "libhighs.1.dylib");
        return new("linux", "libhighs.so.1");
    }

    private sealed record SystemLibrary(string System, string File);
}
