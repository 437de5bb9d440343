using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ClusterOpt.Tests.Engine;

/// <summary>
/// A folder uses only those before it, and no kind uses another. Public types keep older namespaces, so this asks the compiler
/// in which file each name is declared.
/// </summary>
public class LayeringTests
{
    [Theory]
    [InlineData("Algorithms", ". Numerics Arrays Responses Specifications Objectives Measurements Searches")]
    [InlineData("Formats", ". Text Keys Geometry Patterns Reports Kinds Jobs Results Exports Solvers Views")]
    public void A_folder_uses_only_those_before_it(string project, string order)
    {
        var (root, layers) = (Repository.PathOf("src", project), order.Split(' '));
        string FolderOf(SyntaxTree tree) => Path.GetRelativePath(root, Path.GetDirectoryName(tree.FilePath)).Split('/', '\\')[0];
        int Rank(string folder) => layers.Contains(folder) ? Array.IndexOf(layers, folder) : layers.Length;
        var compilation = Compile(root);
        var uses = (
            from tree in compilation.SyntaxTrees.Skip(1)
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol) && symbol.DeclaringSyntaxReferences.Length > 0
            let declared = symbol.DeclaringSyntaxReferences.Select(place => FolderOf(place.SyntaxTree)).MinBy(Rank)
            where declared != FolderOf(tree)
            select (File: Path.GetFileName(tree.FilePath), From: FolderOf(tree), To: declared, symbol.Name)
        )
            .Distinct()
            .ToArray();
        Assert.True(uses.Length > 200, "the compiler resolved too few names");
        Assert.All(uses, use => Assert.True(Rank(use.To) < Rank(use.From), $"{use.File} uses {use.Name} from {use.To}"));
    }

    private static CSharpCompilation Compile(string root)
    {
        var imports = XDocument
            .Load(Directory.GetFiles(root, "*.csproj").Single())
            .Descendants("Using")
            .Select(import => (string)import.Attribute("Include"))
            .Concat(["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"]);
        var sources = Directory
            .GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Where(path => Path.GetRelativePath(root, path).Split('/', '\\')[0] is not ("obj" or "bin"))
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path));
        var name = $"ClusterOpt.{Path.GetFileName(root)}";
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != name)
            .Select(path => MetadataReference.CreateFromFile(path));
        var header = CSharpSyntaxTree.ParseText(string.Concat(imports.Select(import => $"global using {import};")));
        return CSharpCompilation.Create(name, sources.Prepend(header), references, new(OutputKind.DynamicallyLinkedLibrary));
    }
}
