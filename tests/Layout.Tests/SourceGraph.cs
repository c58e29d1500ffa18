using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SidechainLR.Layout.Tests;

/// <summary>A source file that names a type which another file declares. Paths are below <c>src</c>, with slashes.</summary>
internal sealed record Use(string File, string Type, string DeclaredIn)
{
    public string FromFolder => File[..File.LastIndexOf('/')];

    public string ToFolder => DeclaredIn[..DeclaredIn.LastIndexOf('/')];

    public override string ToString() => $"{File} uses {Type} of {ToFolder}";
}

/// <summary>Finds who uses whom, in the source: an assembly has lost its folders, and its uses of constants.</summary>
internal static class SourceGraph
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <param name="sources">The text of each file, by its path.</param>
    public static List<Use> Uses(IReadOnlyDictionary<string, string> sources)
    {
        SyntaxTree[] trees = [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Value, path: source.Key))];
        IEnumerable<MetadataReference> framework = Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System*.dll")
            .Where(path => !path.Contains("Native", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path));
        var options = new CSharpCompilationOptions(OutputKind.ConsoleApplication, allowUnsafe: true);
        var compilation = CSharpCompilation.Create("all", [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], framework, options);
        HashSet<string> declared = [.. trees.SelectMany(Nodes<BaseTypeDeclarationSyntax>).Select(type => type.Identifier.Text)];

        var uses = new HashSet<Use>();
        foreach (SyntaxTree tree in trees)
        {
            SemanticModel model = compilation.GetSemanticModel(tree);
            foreach (SimpleNameSyntax name in Nodes<SimpleNameSyntax>(tree).Where(name => declared.Contains(name.Identifier.Text)))
            {
                if (model.GetSymbolInfo(name).Symbol is INamedTypeSymbol { DeclaringSyntaxReferences: [var declaration, ..] } type)
                {
                    uses.Add(new Use(tree.FilePath, type.Name, declaration.SyntaxTree.FilePath));
                }
            }
        }

        return [.. uses];
    }

    /// <summary>The uses by which a folder reaches one that, in any number of steps, uses it in turn.</summary>
    public static List<Use> InCycles(IEnumerable<Use> uses)
    {
        List<Use> between = [.. uses.Where(use => use.FromFolder != use.ToFolder)];
        ILookup<string, string> used = between.ToLookup(use => use.FromFolder, use => use.ToFolder);
        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && used[from].Any(next => Reaches(next, to, seen)));
        return between.FindAll(use => Reaches(use.ToFolder, use.FromFolder, []));
    }

    private static IEnumerable<T> Nodes<T>(SyntaxTree tree) => tree.GetRoot().DescendantNodes().OfType<T>();
}
