import pytest

from dsim.deck.tables import read_table
from dsim.deck.tables.profiles import read_profile
from dsim.deck.text.decoding import lines_of
from dsim.errors import InputError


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
    columns = {name: table.numbers(name).tolist() for name in table.names}
    assert columns == {"field": [0.5, 2e5], "mu": [-1.125, 300]}


def test_text_cells_keep_their_lines(table_of):
    table = table_of('law;length\n"a; ""b""";0,5\n\nlocal;\n')
    assert [[cell.text for cell in row] for row in table.rows] == [['a; "b"', "0.5"], ["local", ""]]
    assert [cell.origin.line for cell in table.column("law")] == [2, 4]


def test_units_join_the_names(table_of):
    table = table_of("field,mu,n\nMV/cm,[cm2/Vs],-\n0.5,300,1\n")
    assert table.names == ("field (mv/cm)", "mu (cm2/vs)", "n")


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
        ("a,A\n1,2\n", 1, "two columns"),
        ("1,2\n3,4\n", 1, "header"),
        ("a,b\n", 1, "no rows"),
        ("", 1, "empty"),
    ],
)
def test_doubtful_tables_are_refused(table_of, text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        table_of(text).numbers("a")
    assert caught.value.origin.line == line


@pytest.mark.parametrize(
    "text",
    [
        "2\n0 1e17\n0.5 -2.5e16\n",
        "Boron\n2\ndepth conc\n0\t1e17\n0,5\t2,5e16\n",
        "depth;conc\n0;1E+17\n0,5;2,5E+16\n",
        "2,\n0,1e17\n0.5,2.5e16\n",
        "2\n0 1e17 0.5 2.5e16\n",
    ],
)
def test_profiles(text):
    assert read_profile(lines_of(text.encode(), "p")) == ([0, 0.5], [1e17, 2.5e16])


@pytest.mark.parametrize(
    ("text", "cause"),
    [("3\n0 1\n1 2\n", "count is 3"), ("2\n1 1\n0 2\n", "increase"), ("0 1 2\n1 2 3", "not 3")],
)
def test_bad_profiles(text, cause):
    with pytest.raises(InputError, match=cause):
        read_profile(lines_of(text.encode(), "p"))
