import pytest

from dsim.deck.tables import read_table
from dsim.deck.tables.profiles import read_profile
from dsim.deck.text.decoding import lines_of
from dsim.errors import DsimWarning, InputError


@pytest.fixture
def table_of(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "t.csv")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "field,mu\n0.5,-1.125\n2e5,300\n",
        "field, mu\r\n0.5, \u22121.125\r\n\r\n200k, 300",
        "Measured in May, wafer 3, by the lab\n\nFIELD;MU\n0,5;-1,125\n2e5;300\n;\n",
        'sep=,\n"field","mu"\n"0,5","-1,125"\n"2e5","300"\n',
        "# a comment\nfield\tmu\n0,5\t-1,125\n2e5\t300\n",
        "field   mu\n  0,5   -1,125\n  2e5 \t 300\n",
        "Title,,\nfield,mu,\n0.5,-1.125,\n2e5,300,\n",
        "Wafer A, lot B\nfield,mu\n0.5,-1.125\n2e5,300\n",
        ",field,mu\n0,0.5,-1.125\n1,2e5,300\n",
    ],
)
def test_a_table_is_the_same_however_it_was_saved(table_of, text, encoding):
    table = table_of(text, encoding)
    columns = {name: table.numbers(name, "V").tolist() for name in table.names}
    assert columns == {"field": [0.5, 2e5], "mu": [-1.125, 300]}


def test_text_cells_keep_their_lines(table_of):
    table = table_of('law;length\n"a; ""b""";0,5\n\nlocal;\n')
    texts = [[cell.text for cell in column.cells] for column in table.columns]
    assert texts == [['a; "b"', "local"], ["0.5", ""]]
    assert [cell.origin.line for cell in table.column("law").cells] == [2, 4]


@pytest.mark.parametrize(
    "text",
    [
        "field,id,n\nMV/cm,[uA],-\n0.5,300,1\n",
        "Field (kV/cm);Id [mA];n\n500;0,3;1\n",
        "field/(V/um),id_nA,n\n50,3e5,1\n",
        "# field id n\n5e5 300u 1\n",
        "field\tid\tn\n0.5 MV/cm\t300 \u00b5A\t1\n",
    ],
)
def test_units_are_honoured_wherever_they_stand(table_of, text):
    table = table_of(text)
    assert table.names == ("field", "id", "n")
    assert table.numbers("field", "V/cm") == pytest.approx([5e5])
    assert table.numbers("id", "A") == pytest.approx([3e-4])


@pytest.mark.parametrize(
    ("text", "taken_as"),
    [("a,b\n1,2\n#3,4\n", "a comment"), ("a,b\n1,2\n* 3,4\n", "a comment")],
)
def test_no_row_is_dropped_in_silence(table_of, text, taken_as):
    with pytest.warns(DsimWarning, match=f":3: left out as {taken_as}"):
        assert table_of(text).numbers("a", "V").tolist() == [1]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a;b\n1,250;3\n", 2, "ambiguous"),
        ("a;b\n0,5;1\n1.250;3\n", 3, "ambiguous"),
        ("a,b\n1,2\n0,5,3\n4,5\n", 3, "decimal commas"),
        ("a,b\n0,5,1,5\n0,6,2,5\n", 2, "decimal commas"),
        ("a,b\n1,2\n3\n", 3, "1 value"),
        ("a,b\n#DIV/0!,2\n3,4\n", 2, "not a number"),
        ("a,b\n1,2\n,4\n", 3, "missing"),
        ("a (mA),b\n1,2\n", 1, "converts to V"),
        ("a (mV),b\n1k,2\n", 2, "ambiguous"),
        ("a,b\n1 nA,2\n", 2, "converts to V"),
        ("a,A\n1,2\n", 1, "two columns"),
        ("1,2\n3,4\n", 1, "header"),
        ("a,b\n", 1, "no rows"),
        ("", 1, "empty"),
    ],
)
def test_doubtful_tables_are_refused(table_of, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        table_of(text).numbers("a", "V")
    assert caught.value.origin.line == line


@pytest.mark.parametrize(
    "text",
    [
        "2\n0 1e17\n0.5 -2.5e16\n",
        "Boron\n2\ndepth conc\n0\t1e17\n0,5\t2,5e16\n",
        "depth;conc\n0;1E+17\n0,5;2,5E+16\n",
        "2,\n0,1e17\n0.5,2.5e16\n",
        "2\n0 1e17 0.5 2.5e16\n",
        "depth (nm),doping (cm^-3)\n0,1e17\n500,2.5e16\n",
        "# x [A]  N [m-3]\n0 1e23\n5000 2.5e22\n",
    ],
)
def test_profiles(text):
    depths, dopings = read_profile(lines_of(text.encode(), "p"))
    assert (*depths, *dopings) == pytest.approx((0, 0.5, 1e17, 2.5e16), rel=1e-15)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("3\n0 1\n1 2\n", "count is 3"), ("2\n1 1\n0 2\n", "increase"), ("0 1 2\n1 2 3", "not 3")],
)
def test_bad_profiles(text, cause):
    with pytest.raises(InputError, match=cause):
        read_profile(lines_of(text.encode(), "p"))
