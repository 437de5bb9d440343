using ClusterOpt.Formats.Text;

namespace ClusterOpt.Formats.Geometry;

/// <summary>Turns a file's coordinates, in whatever units it has, into wavelengths.</summary>
internal sealed class Positions(UserFile file, GeometrySource source, GeometryOptions options)
{
    private static readonly string Names = string.Join(", ", LengthUnit.Names);

    private readonly Columns _columns = source.Columns;

    /// <summary>The points, and the name of the unit that the file has.</summary>
    public (Direction[] Points, string Unit) Read()
    {
        if (!_columns.Has(Role.X) && (_columns.Has(Role.Longitude) || _columns.Has(Role.Latitude)))
            return (OnEarth(), "degrees on WGS 84, turned to east, north and up");
        var axes = ((Role[])[Role.X, Role.Y, Role.Z])
            .Select(role => _columns.Read(role, options.Unit, options.Wavelength is not null))
            .ToArray();
        if (axes[0] is null && axes.Count(axis => axis is not null) != 1)
        {
            throw file.Error(
                $"there is no x column; name it x, or say what the columns hold with {options.Name("columns")}, such as name,x,y,z"
            );
        }
        Cell[] cells = [.. axes.SelectMany(axis => axis ?? [])];
        var heading = cells.FirstOrDefault(cell => cell is { HasOwnUnit: false, Unit.Length: > 0 }).Unit;
        double Along(int axis, int row) =>
            axes[axis]?[row] is { Value.Real: not 0 } cell ? cell.Value.Real * Scale(UnitOf(cell, heading)) : 0;
        var usual = UnitOf(cells.MaxBy(cell => cell.Value != 0), heading);
        return (
            [.. Enumerable.Range(0, _columns.Rows).Select(row => new Direction(Along(0, row), Along(1, row), Along(2, row)))],
            usual.Metres is null ? "wavelengths" : usual.Name
        );
    }

    private Direction[] OnEarth()
    {
        if (_columns.ReadDegrees(Role.Longitude) is not { } longitudes || _columns.ReadDegrees(Role.Latitude) is not { } latitudes)
            throw file.Error("there is only one of longitude and latitude; name the other lon or lat");
        if (latitudes.Any(latitude => Math.Abs(latitude) > 90) || longitudes.Any(longitude => Math.Abs(longitude) > 360))
            throw file.Error("a latitude is past ±90 degrees, or a longitude past ±360; check whether the columns are swapped");
        var heights = _columns
            .Read(Role.Z)
            ?.Select(cell => cell.Value.Real * Scale(cell.Unit.Length > 0 ? UnitOf(cell, null) : options.Unit ?? LengthUnit.Metre));
        var perMetre = Scale(LengthUnit.Metre);
        var local = Geodesy.Local(longitudes, latitudes, [.. heights?.Select(height => height / perMetre) ?? new double[_columns.Rows]]);
        return Array.ConvertAll(local, point => point * perMetre);
    }

    private double Scale(LengthUnit unit) =>
        unit.InWavelengths(options.Wavelength)
        ?? throw file.Error(
            $"the positions are in {unit.Name}, so the wavelength is needed; give {options.Name("frequency")}, such as 28GHz"
                + $" (and {options.Name(options.InJob ? "wave_speed" : "wave-speed")} for sound)"
        );

    /// <summary>A cell's own unit comes first, then its heading's or another axis's, then what the user or the file has said.</summary>
    private LengthUnit UnitOf(Cell cell, string? heading)
    {
        if ((cell.Unit.Length > 0 ? cell.Unit : heading) is not { } named)
        {
            return options.Unit
                ?? source.Mentioned
                ?? source.Usual
                ?? throw file.Error($"the file does not say the unit of its positions; give {options.Name("unit")} as {Names}");
        }
        var unit = LengthUnit.Parse(named)
            ?? throw file.Error($"the unit {Quantities.Quote(named)} of a position is not one of {Names}; convert the positions");
        return cell.HasOwnUnit || options.Unit is null || options.Unit == unit
            ? unit
            : throw file.Error(
                $"its heading says {unit.Name}, but {options.Name("unit")} says {options.Unit.Name}; leave that out, or correct the heading"
            );
    }
}
