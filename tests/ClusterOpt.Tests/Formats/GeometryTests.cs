using System.Text;
using ClusterOpt.Formats.Geometry;
using ClusterOpt.Formats.Text;
using CsCheck;

namespace ClusterOpt.Tests.Formats;

public class GeometryTests
{
    /// <summary>A wavelength of one metre makes metres and wavelengths read the same.</summary>
    private static readonly GeometryOptions InMetres = new(LengthUnit.Metre, 1),
        Unsaid = new(Wavelength: 1);

    private static readonly Point[] Expected = [new(0.5, -1.25), new(2, 0.75), new(-1.5, 3), new(4.25, 1)];

    public static TheoryData<string, string> SameArray =>
        new()
        {
            { "a.csv", "x,y\n0.5,-1.25\n2,0.75\n-1.5,3\n4.25,1\n" },
            { "a.csv", "0.5, -1.25\r\n2, 0.75\r\n\r\n-1.5, 3\r\n4.25, 1" },
            { "a.csv", "sep=;\nMy array 2024;;\n;;\nName;Y;X;\nA 1;-1,25;0,5;\nA 2;0,75;2;\n;;\nA 3;3;-1,5;\n4;1;4,25;\n" },
            { "a.txt", "% from MATLAB\n  5.0e-01\t-1.25e+00\n  2\t0.75  # the second\n-1.5\t3\n4.25\t1\n" },
            { "a.txt", "4\n0,5 -1,25\n2 0,75\n-1,5 3\n4,25 1\n" },
            { "a.csv", "\"Pos X\",\"Pos Y\",\"note\"\n\"0,5\",\"−1,25\",\"a, b\"\n2,\"0,75\",\n\"-1,5\",3,c\n\"4,25\",1,d\n" },
            { "a.csv", "#,x,y,z\n1,0.5,-1.25,0\n2,2,0.75,0\n3,-1.5,3,0\n4,4.25,1,0\nExported by hand\n" },
            { "a.csv", "name,x,y\n\"first\nof all\",0.5,-1.25\nb=2,2,0.75\nc:,-1.5,3\nd,4.25,1\n" },
            { "a.txt", "A1: 0.5 -1.25\nA2: 2 0.75\nA3: -1.5 3\nA4: 4.25 1\n" },
            { "a.csv", "\"x\",\"y\"\n1,0.5,-1.25\n2,2,0.75\n3,-1.5,3\n4,4.25,1\n" },
            { "a.txt", "station_id station_x station_y x_error\n7 0.5 -1.25 0.1\n9 2 0.75 0.2\n4 -1.5 3 0.1\n5 4.25 1 0.3\n" },
            { "a.txt", "p = np.array([[ 0.5  -1.25]\n [ 2.    0.75]\n [-1.5   3.  ]\n [ 4.25  1.  ]])" },
            { "a.m", "pos = [0.5 2 -1.5 4.25; -1.25 0.75 3 1];" },
            { "a.txt", "(0.5, -1.25)\n(2, 0.75)\n(-1.5, 3)\n(4.25, 1)\n" },
            { "a.csv", "y,-1.25,0.75,3,1\nx,0.5,2,-1.5,4.25\n" },
            { "a.json", """{"a": {"gains": [[1, 2]], "positions": [[0.5, -1.25], [2, 0.75], [-1.5, 3], [4.25, 1]]}}""" },
            { "a.json", """{"y": [-1.25, 0.75, 3, 1], "x": [0.5, 2, -1.5, 4.25], "band": [1, 2]}""" },
            { "a.json", """[{"id": 1, "x": 0.5, "y": -1.25}, {"y": 0.75, "x": 2}, {"x": -1.5, "y": 3}, {"x": "4.25", "y": 1},]""" },
            { "a.txt", "# y x\n-1.25 0.5\n0.75 2\n3 -1.5\n1 4.25\n" },
            { "a.txt", "0.5 2 -1.5 4.25\n-1.25 0.75 3 1\n0 0 0 0\n" },
            { "a.txt", "telescope = none\nlatitude = -26.7\n0.5 -1.25 0 9 8 7\n2 0.75 0 1 2 3\n-1.5 3 0 4 4 4\n4.25 1 0 0 0 0\n" },
        };

    public static TheoryData<string, string> SameArrayWithItsUnit =>
        new()
        {
            { "a.csv", "X (mm),Y [cm]\n500,-125\n2000,75\n-1500,300\n4250,100\n" },
            { "a.csv", "x;y\nmm;mm\n500,0;-1.250,0\n2.000,0;750,0\n-1.500,0;3.000,0\n4 250,0;1 000,0\n" },
            { "a.txt", "x (m) y (m)\n0.5 -1.25\n2 0.75\n-1.5 3\n4.25 1\n" },
            { "a.csv", "500 mm,-1.25 m\n200 cm,750 mm\n-1.5 m,3 m\n4250 mm,1m\n" },
            { "a.txt", "x y\n500 mm -1.25 m\n200 cm 750 mm\n-1.5 m 3 m\n4250 mm 1m\n" },
            {
                "a.json",
                """{"units": "cm", "mics": {"a": {"at": {"x": 50, "y": -125}}, "b": {"at": {"x": 200, "y": 75}}, """
                    + """ "c": {"at": {"x": -150, "y": 300}}, "d": {"at": {"x": 425, "y": 100}}}}"""
            },
            { "a.txt", "# positions in cm\n50 -125\n200 75\n-150 300\n425 100\n" },
            { "vla.cfg", "# coordsys=LOC\n0.5 -1.25 0 25 W01\n2 0.75 0 25 W02\n-1.5 3 0 12 N01\n4.25 1 0 25 E01\n" },
            { "layout.txt", "0.5,-1.25,0,0.1,0.2,0.3\n2,0.75,0,0.3,0,0\n-1.5,3,0,0,0,0\n4.25,1,0,0,0,0\n" },
            {
                "a.xml",
                "<?xml version=\"1.1\"?><MicArray><pos x=\"\t0.5\" y=\"-1.25\" z=\"0\"/>\n<!-- <pos x='9' y='9'/> -->\n<pos "
                    + "x='2' y='0.75'/><pos x='-1.5' y='3'/><pos x='4.25' y='1'/></MicArray>"
            },
        };

    [Theory]
    [MemberData(nameof(SameArray))]
    public void Files_as_people_save_them_give_the_same_array(string name, string text)
    {
        Encoding[] encodings = [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        Assert.All(encodings, encoding =>
            AssertExpected(GeometryFile.Read(new UserFile(name, [.. encoding.Preamble, .. encoding.GetBytes(text)]), InMetres))
        );
    }

    [Theory]
    [MemberData(nameof(SameArrayWithItsUnit))]
    public void A_unit_in_the_file_or_its_format_needs_no_flag(string name, string text) => AssertExpected(Read(text, Unsaid, name));

    [Fact]
    public void Npy_arrays_are_read_either_way_round()
    {
        double[] Value(int element, int axis) => [axis == 0 ? Expected[element].X : Expected[element].Y];
        AssertExpected(GeometryFile.Read(new UserFile("a.npy", NumPy.File("<f8", 4, 2, Value)), InMetres));
        AssertExpected(
            GeometryFile.Read(
                new UserFile("a.npy", NumPy.File("<f8", 2, 4, (axis, element) => Value(element, axis), byColumn: true)),
                InMetres
            )
        );
        Assert.Contains(
            "cut short",
            Assert
                .Throws<BadInputException>(() => GeometryFile.Read(new UserFile("a.npy", NumPy.File("<f8", 4, 2, Value)[..^1]), InMetres))
                .Message
        );
    }

    [Theory]
    [InlineData("x,w_re,w_im\n0,2,0\n1,0,-1")]
    [InlineData("Phase (deg),X,Amplitude\n0,0,4\n-90,1,2")]
    [InlineData("x;gain_dB;phase [rad]\n0;0;0\n1;-6,0206;-1,5707963")]
    [InlineData("x weight\n0 2\n1 0-1j")]
    public void Weights_come_in_any_named_form(string text) =>
        Assert.InRange((Read(text, InMetres).Array.Layout.Weights[1] - new Complex(0, -0.5)).Magnitude, 0, 1e-5);

    [Theory]
    [InlineData("x\n0\n0,5\n1\n")]
    [InlineData("x\n0,0\n0,5\n1,0\n")]
    public void One_column_with_decimal_commas_is_not_two(string text) =>
        Assert.Equal([new(0, 0), new(0.5, 0), new Point(1, 0)], Read(text, InMetres).Array.Layout.Positions);

    [Theory]
    [InlineData("x,y\n0,0\n1,1.5", "does not say the unit of its positions; give --unit")]
    [InlineData("x (m),y\n0,0\n1,oops\n2,2", "a.csv:3: column 2 has 'oops'")]
    [InlineData("x (m),y\n0,oops\n1,1\n2,2", "a.csv:2: column 2 has 'oops'")]
    [InlineData("x (m),y\n0.0,0\n1,NaN\n2,2", "a.csv:3: column 2 has 'NaN'")]
    [InlineData("x (m),y\n0.0,0\n1\n2,2", "a.csv:3: column 2 has no value")]
    [InlineData("x (m),y\n0.0,0\n1,5,3\n2,2", "a.csv:3: this row has 3 values")]
    [InlineData("x (yd),y\n0.0,0\n1,1", "the unit 'yd'")]
    [InlineData("x (mm)\ty\n1,250\t0\n2,500\t1", "decimal mark or a thousands separator")]
    [InlineData("1,0.5,2\n2,1.5,3\n3,0.1,4\n4,7,1", "--columns")]
    [InlineData("left,right\n0.5,2\n1.5,3", "--columns")]
    [InlineData("x (m),amplitude\n0.0,0\n1,0", "weights are all zero")]
    [InlineData("x (m)\n0\n1e30", "check the unit")]
    [InlineData("name,x (m)\na,0.5\nb,1\nTotal,1.5", "a.csv:4: the row 'Total'")]
    [InlineData("x (m),y\n#DIV/0!,1\n0.5,1\n2,2", "a.csv:2: column 1 has '#DIV/0!'")]
    [InlineData("1 0.0\n2 0.5\n3 1.5", "skip,x or x,y")]
    [InlineData("17 0.0 1\n4 0.5 2.5\n230 1.5 0", "skip,x,y or x,y,z")]
    [InlineData("0.5 1 3\n1.5 0 1\n0.1 7 2", "column 3 could be element numbers")]
    [InlineData("links rechts\n0.5 2\n1.5 3", "--columns")]
    [InlineData("x (m),y,Höhe\n0,0,0.3\n1,1,0.5", "could be the z coordinate")]
    [InlineData("tx_x,rx_x,y\n0.1,0.2,0\n1,1,1", "look like the x column")]
    [InlineData("x (m),y\nfirst,0\n1,1.5\n2,2", "a.csv:2: column 1 has 'first'")]
    [InlineData("big one 0.5 2\nb 1.5 3\nc 2 1\nd 0 0", "a.csv:1: this row has 4 values")]
    [InlineData("5\n0mm 0mm 0mm 1 0\n9mm 0mm 0mm 1 0", "nor the count of the 2 rows")]
    [InlineData("3\n0.5\n1\n1.5", "the count of the rest")]
    [InlineData("lon,lat\n10,95\n10,96", "past ±90")]
    [InlineData("[[0, 0], [1, 0.5], [2,", "cut short")]
    [InlineData("""{"tx": [[0, 0], [1, 0]], "rx": [[0, 1], [2, 0]]}""", "'tx', 'rx'; choose one with --table")]
    [InlineData("""{"unit": "m", "e": [{"x": 0, "y": 0}, {"x": 1.5}, {"x": 2, "y": 1}]}""", "item 1: column 2 has no value")]
    [InlineData("hello", "no rows of numbers")]
    [InlineData("<!DOCTYPE a [<!ENTITY e '1'>]><a><pos x='&e;' y='0'/></a>", "entities is not read")]
    public void A_doubtful_file_is_refused_with_the_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Read(text, Unsaid)).Message);

    [Fact]
    public void Too_many_elements_are_refused_and_coincident_ones_are_kept_with_a_warning()
    {
        Assert.Contains(
            "limit of 20000",
            Assert.Throws<BadInputException>(() => Read(string.Join('\n', Enumerable.Range(0, 20_001)), InMetres)).Message
        );
        var geometry = Read("0.5 1\n2 2\n3 1\n0.5 1", InMetres);
        Assert.Equal(4, geometry.Array.Layout.Count);
        Assert.Contains("elements 0 and 3", Assert.Single(geometry.Warnings));
    }

    [Fact]
    public void Any_damage_ends_in_an_array_or_a_named_error()
    {
        var samples = SameArray.Concat(SameArrayWithItsUnit).Select(row => (string)row[1]).ToArray();
        var scraps = Gen.OneOf(
            "",
            ",",
            ";",
            "\t",
            " ",
            "\"",
            "\n",
            "#",
            "-",
            "e",
            "1e999",
            "0",
            ".",
            "x",
            "(",
            "<",
            "&",
            "j",
            "\0",
            "é",
            "+ ",
            "99999999999999999999"
        );
        Gen.Select(Gen.OneOf(samples), Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 12], scraps).Array[1, 5])
            .Holds(4000, damage =>
            {
                var (text, edits) = damage;
                foreach (var (place, cut, scrap) in edits)
                {
                    var at = place % (text.Length + 1);
                    text = text.Remove(at, Math.Min(cut, text.Length - at)).Insert(at, scrap);
                }
                var error = Record.Exception(() => Read(text, InMetres));
                Assert.True(
                    error is null || (error is BadInputException && error.Message.StartsWith("a.csv", StringComparison.Ordinal)),
                    $"{text}\n{error}"
                );
            });
    }

    private static GeometryFile Read(string text, GeometryOptions options, string name = "a.csv") =>
        GeometryFile.Read(new UserFile(name, Encoding.UTF8.GetBytes(text)), options);

    private static void AssertExpected(GeometryFile geometry)
    {
        Assert.Equal(Expected, geometry.Array.Layout.Positions, (a, b) => (a - b).Length < 1e-12);
        Assert.All(geometry.Array.Layout.Weights, weight => Assert.Equal(1, weight));
    }
}
