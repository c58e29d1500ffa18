using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidechainLR.Store;

/// <summary>Finds SQLite for the native build: the copy that was published beside the executable, else the system's.</summary>
internal static class SqliteLibrary
{
    private static readonly Lazy<nint> Handle = new(Load);

    /// <exception cref="StoreException">There is none.</exception>
    public static void Locate()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported && OperatingSystem.IsLinux())
        {
            _ = Handle.Value;
        }
    }

    private static nint Load()
    {
        string own = Path.Combine(AppContext.BaseDirectory, "libe_sqlite3.so");
        if (!NativeLibrary.TryLoad(own, out nint library) && !NativeLibrary.TryLoad("libsqlite3.so.0", out library))
        {
            throw new StoreException(
                $"SQLite cannot be loaded. Copy {own} from the folder that sidechainlr was published to, or install libsqlite3.");
        }

        NativeLibrary.SetDllImportResolver(typeof(SQLitePCL.SQLite3Provider_e_sqlite3).Assembly, (_, _, _) => library);
        return library;
    }
}
