using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Keys;

/// <summary>What a job value may be. One definition gives both the reader and the JSON Schema.</summary>
internal abstract record Shape
{
    /// <summary>Says what is allowed, after "must be".</summary>
    public abstract string Expected { get; }

    public abstract JsonObject Schema();

    /// <summary>Whether the value is of the right sort: a word, a list or a mapping.</summary>
    public virtual bool Fits(YamlValue value) => value is YamlText;

    /// <summary>The value in its plain form: lengths in wavelengths, frequencies in hertz and defaults filled in.</summary>
    public JsonNode Read(YamlValue value, string key, JobSource source) =>
        (Fits(value) ? Convert(value, key, source) : null) ?? throw source.Error(key, $"must be {Expected}, not {Describe(value)}");

    protected abstract JsonNode? Convert(YamlValue value, string key, JobSource source);

    private static string Describe(YamlValue value) =>
        value switch
        {
            YamlText { Text: "" } => "empty",
            YamlText { Text: var text } when text.Contains(',', StringComparison.Ordinal) && char.IsAsciiDigit(text[^1]) =>
                $"{Quantities.Quote(text)}; write numbers with a decimal point and no thousands separator, and lists in [brackets]",
            YamlText text => Quantities.Quote(text.Text),
            YamlList list => $"a list of {list.Items.Count}",
            _ => "a mapping",
        };
}

internal abstract record Word : Shape
{
    protected sealed override JsonNode? Convert(YamlValue value, string key, JobSource source) =>
        Parse(((YamlText)value).Text, key, source);

    protected abstract JsonNode? Parse(string text, string key, JobSource source);
}

internal sealed record Whole(long Min, long Max) : Word
{
    public override string Expected => $"a whole number from {Min} to {Max}";

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "integer",
            ["minimum"] = Min,
            ["maximum"] = Max,
        };

    protected override JsonNode? Parse(string text, string key, JobSource source) =>
        decimal.TryParse(text, System.Globalization.NumberStyles.Float, System.Globalization.CultureInfo.InvariantCulture, out var value)
        && decimal.IsInteger(value)
        && value >= Min
        && value <= Max
            ? (long)value
            : null;
}

/// <summary>A number, which may be followed by one of its units' names.</summary>
internal sealed record Real(double Min, double Max, params string[] Units) : Word
{
    public static Real Degrees(double min, double max) => new(min, max, "degrees", "deg", "°");

    public static Real Decibels(double min, double max) => new(min, max, "dB");

    public override string Expected =>
        FormattableString.Invariant($"a number from {Min} to {Max}{(Units.Length > 0 ? $" ({Units[0]})" : "")}");

    public override JsonObject Schema()
    {
        var schema = new JsonObject
        {
            ["type"] = "number",
            ["minimum"] = Min,
            ["maximum"] = Max,
        };
        if (Units.Length > 0)
            (schema["type"], schema["pattern"]) = (new JsonArray("number", "string"), $"^[-+0-9.eE]+ *({string.Join('|', Units)})$");
        return schema;
    }

    protected override JsonNode? Parse(string text, string key, JobSource source) =>
        Quantities.Split(text) is var (value, unit)
        && (unit.Length == 0 || Units.Contains(unit, StringComparer.OrdinalIgnoreCase))
        && value >= Min
        && value <= Max
            ? value
            : null;
}

internal sealed record Length(double Min = Length.Shortest) : Word
{
    public const double Shortest = 1e-3,
        Longest = 1e4;

    public static readonly Length Coordinate = new(-Longest);

    public double Max { get; init; } = Longest;

    public override string Expected => FormattableString.Invariant($"a length from {Min} to {Max} wavelengths");

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = new JsonArray("number", "string"),
            ["minimum"] = Min,
            ["maximum"] = Max,
            ["pattern"] = "^[-+0-9.eE]+ *(m|cm|mm|um|km|in|inch|mil|ft|wavelengths?)$",
        };

    protected override JsonNode? Parse(string text, string key, JobSource source)
    {
        if (
            Quantities.Split(text) is not var (value, name)
            || (name.Length == 0 ? LengthUnit.Wavelength : LengthUnit.Parse(name)) is not { } unit
        )
            return null;
        value *= unit.InWavelengths(source.Wavelength)
            ?? throw source.Error(key, $"a length in {unit.Name} needs the job's frequency; add a line such as 'frequency: 28 GHz'");
        var fits = value >= Min && value <= Max;
        if (value != 0 && key.Split('.', '[').Any(step => step is "aperture" or "sites" or "array") && source.HasKey(key))
            source.OutlineUnit ??= unit;
        if (value != 0)
            (name.Length > 0 ? source.Lengths.WithUnit : source.Lengths.Bare).Add(key);
        if (unit.Metres is null || value <= 0)
            return fits ? value : null;
        var converted = $"{key}, {Quantities.Quote(text)}, {Headline.Number(value)} wavelengths long";
        const string Cure = "check the units of both, and for sound give wave_speed";
        if (!fits)
            throw source.Error("frequency", $"makes {converted}, which must be {Expected}; {Cure}");
        if (IsImplausible(key, value) && !source.Notes.Exists(note => note.EndsWith($"{Cure}.", StringComparison.Ordinal)))
            source.Notes.Add($"Warning: the frequency makes {converted}; {Cure}.");
        return value;
    }

    /// <summary>An aperture or a pitch so small makes no beam.</summary>
    private static bool IsImplausible(string key, double wavelengths) =>
        key.Split('.') switch
        {
            [.., "aperture", "width" or "radius"] => wavelengths < 0.1,
            [_, "spacing"] => wavelengths < 0.02,
            _ => false,
        };
}

internal sealed record Frequency : Word
{
    public override string Expected => "a frequency such as 28 GHz, or a number of hertz";

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = new JsonArray("number", "string"),
            ["exclusiveMinimum"] = 0,
            ["pattern"] = "^[+0-9.eE]+ *[kMGT]?Hz$",
        };

    protected override JsonNode? Parse(string text, string key, JobSource source) => Quantities.Frequency(text);
}

/// <summary>In its plain form, a number of seconds.</summary>
internal sealed record Duration : Word
{
    public override string Expected => "a time such as 90s, 10m or 8h, or a number of seconds";

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = new JsonArray("number", "string"),
            ["exclusiveMinimum"] = 0,
            ["pattern"] = "^[0-9.]+ *(ms|s|m|min|h|d)$",
        };

    protected override JsonNode? Parse(string text, string key, JobSource source) =>
        Quantities.Duration(Quantities.TryNumber(text, out _) ? $"{text}s" : text)?.TotalSeconds;
}

internal sealed record Choice(params string[] Values) : Word
{
    public override string Expected => $"one of {string.Join(", ", Values)}";

    public override JsonObject Schema() => new() { ["enum"] = new JsonArray([.. Values.Select(value => (JsonNode)value)]) };

    protected override JsonNode? Parse(string text, string key, JobSource source) =>
        Array.Find(Values, value => value.Equals(text, StringComparison.OrdinalIgnoreCase))
        ?? throw source.Error(key, $"{Quantities.Quote(text)} is not {Expected}{Quantities.DidYouMean(text, Values)}");
}

internal sealed record Flag : Word
{
    public override string Expected => "true or false";

    public override JsonObject Schema() => new() { ["type"] = "boolean" };

    protected override JsonNode? Parse(string text, string key, JobSource source) => bool.TryParse(text, out var value) ? value : null;
}

internal sealed record FreeText : Word
{
    private const int Longest = 200;

    public override string Expected => $"text of at most {Longest} characters";

    public override JsonObject Schema() => new() { ["type"] = "string", ["maxLength"] = Longest };

    protected override JsonNode? Parse(string text, string key, JobSource source) => text.Length <= Longest ? text : null;
}

internal sealed record FileName : Word
{
    public override string Expected => "a file's path, relative to the job file";

    public override JsonObject Schema() => new() { ["type"] = "string", ["minLength"] = 1 };

    protected override JsonNode? Parse(string text, string key, JobSource source) => text.Length > 0 ? source.Attach(key, text) : null;
}

internal sealed record ListOf(Shape Item, int Min, int Max) : Shape
{
    public override string Expected => $"a list of {(Min == Max ? Min : $"{Min} to {Max}")} values, each {Item.Expected}";

    /// <summary>The cure for an item of the wrong sort, where that is a likely slip.</summary>
    public string? Advice { get; init; }

    public static ListOf Pair(Shape item) => new(item, 2, 2);

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "array",
            ["items"] = Item.Schema(),
            ["minItems"] = Min,
            ["maxItems"] = Max,
        };

    public override bool Fits(YamlValue value) => value is YamlList;

    protected override JsonNode? Convert(YamlValue value, string key, JobSource source)
    {
        var items = ((YamlList)value).Items;
        if (Advice is not null && !items.All(Item.Fits))
            throw source.Error(key, $"must be {Expected}; {Advice}");
        return items.Count < Min || items.Count > Max
            ? null
            : new JsonArray([
                .. items.Select(
                    (item, i) =>
                    {
                        source.Found($"{key}[{i}]", item.Line);
                        return Item.Read(item, $"{key}[{i}]", source);
                    }
                ),
            ]);
    }
}

/// <summary>Two shapes of different sorts, such as a length or a pair of lengths.</summary>
internal sealed record Either(Shape First, Shape Second) : Shape
{
    public override string Expected => $"{First.Expected}, or {Second.Expected}";

    public override JsonObject Schema() => new() { ["anyOf"] = new JsonArray(First.Schema(), Second.Schema()) };

    public override bool Fits(YamlValue value) => First.Fits(value) || Second.Fits(value);

    protected override JsonNode? Convert(YamlValue value, string key, JobSource source) =>
        (First.Fits(value) ? First : Second).Read(value, key, source);
}
