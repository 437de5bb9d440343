using System.Text.RegularExpressions;
using ClusterOpt.Formats.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace ClusterOpt.Formats.Keys;

internal abstract record YamlValue(long Line)
{
    /// <summary>The values directly inside it.</summary>
    public IEnumerable<YamlValue> Parts =>
        this switch
        {
            YamlMap map => map.Entries.Select(entry => entry.Value),
            YamlList list => list.Items,
            _ => [],
        };
}

internal sealed record YamlText(long Line, string Text) : YamlValue(Line)
{
    /// <summary>Text in quotes or in a block, with any spaces at its ends. Only values that are passed on tell it from a word.</summary>
    public string? Quoted { get; init; }
}

internal sealed record YamlList(long Line, List<YamlValue> Items) : YamlValue(Line);

internal sealed record YamlMap(long Line, List<(YamlText Key, YamlValue Value)> Entries) : YamlValue(Line)
{
    public YamlValue? Find(string key) => Entries.Find(entry => entry.Key.Text.Equals(key, StringComparison.OrdinalIgnoreCase)).Value;
}

/// <summary>Reads YAML or JSON into a tree that remembers its lines, and that keeps repeated keys so that they can be refused.</summary>
internal sealed partial class YamlTree
{
    private const int DeepestNesting = 16;
    private const string TabAdvice = "Some lines are indented with tabs, which count as four spaces here; indent with spaces alone";

    private readonly UserFile _file;
    private readonly Parser _parser;
    private readonly Dictionary<AnchorName, YamlValue> _anchors = [];

    private YamlTree(UserFile file)
    {
        _file = file;
        // YAML forbids tabs as indentation and JSON forbids // comments, but editors put both in.
        _parser = new Parser(
            new StringReader(LineStart().Replace(file.Text(), start => start.Value.Replace("\t", "    ").Replace("//", "#")))
        );
    }

    public static YamlMap Read(UserFile file)
    {
        var (tree, lines) = (new YamlTree(file), file.Text().Split('\n'));
        if (Array.FindIndex(lines, line => line.TrimStart() is ['`', '`', '`', ..] or ['~', '~', '~', ..]) is >= 0 and var fence)
            throw file.Error(fence + 1, "this line is a Markdown code fence; remove it, and keep only the job between the fences");
        try
        {
            return tree.Document();
        }
        catch (YamlException error) when (Array.Exists(lines, IsTabbed))
        {
            throw file.Error(error.Start.Line, $"this is not valid YAML: {error.Message} {TabAdvice}");
        }
        catch (YamlException error)
        {
            throw file.Error(error.Start.Line, $"this is not valid YAML or JSON: {error.Message} Check brackets, colons and indentation");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            throw file.Error(
                tree._parser.Current?.End.Line ?? 1,
                "this is not valid YAML or JSON. "
                    + (Array.Exists(lines, IsTabbed) ? TabAdvice : "Check brackets, colons and indentation from here on")
            );
        }
    }

    private static bool IsTabbed(string line) => line.AsSpan(0, line.Length - line.TrimStart().Length).Contains('\t');

    private YamlMap Document()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _) || Value(0) is not YamlMap map)
            throw _file.Error(1, "a job is a set of 'key: value' lines that includes 'kind'; 'clusteropt init placement' prints one");
        _parser.Consume<DocumentEnd>();
        if (_parser.TryConsume<DocumentStart>(out var second) && Value(0) is not YamlText { Text: "" })
            throw _file.Error(second.Start.Line, "a second document begins here; keep one job per file");
        return map;
    }

    private YamlValue Value(int depth)
    {
        var start = _parser.Consume<ParsingEvent>();
        var line = start.Start.Line;
        if (depth > DeepestNesting)
            throw _file.Error(line, $"values are nested more than {DeepestNesting} deep");
        var value = start switch
        {
            Scalar scalar => new YamlText(line, scalar.Value.Trim()) { Quoted = scalar.Style == ScalarStyle.Plain ? null : scalar.Value },
            SequenceStart => List(line, depth),
            MappingStart => Map(line, depth),
            AnchorAlias alias when _anchors.TryGetValue(alias.Value, out var known) => known,
            _ => throw _file.Error(line, "this alias has no anchor before it"),
        };
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
            _anchors[anchored.Anchor] = value;
        return value;
    }

    private YamlList List(long line, int depth)
    {
        var list = new YamlList(line, []);
        while (!_parser.TryConsume<SequenceEnd>(out _))
            list.Items.Add(Value(depth + 1));
        return list;
    }

    private YamlMap Map(long line, int depth)
    {
        var map = new YamlMap(line, []);
        while (!_parser.TryConsume<MappingEnd>(out _))
            map.Entries.Add((Value(depth + 1) as YamlText ?? throw _file.Error(line, "a key must be a word"), Value(depth + 1)));
        return map;
    }

    [GeneratedRegex(@"^[ \t]*//|^[ \t]+", RegexOptions.Multiline)]
    private static partial Regex LineStart();
}
