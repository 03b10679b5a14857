import math

import pytest
from sample_decks import marked, quietly, refusal

from dsim.deck import parse_number
from dsim.errors import InputError

NUMBERS = {
    "50mv": 0.05,
    "10um": 1e-5,
    "10\u00b5m": 1e-5,
    "2.5K": 2500,
    "1Meg": 1e6,
    "1M": 1e-3,
    "-.0875": -0.0875,
    "\u22121e\u22123": -1e-3,
    "1A": 1,
    "1d3": 1000,
    "3.0e19cm^-3": 3e19,
    "1e7cm/s": 1e7,
    "2mil": 50.8e-6,
}


@pytest.mark.parametrize("text", NUMBERS)
def test_numbers_are_exact(text):
    assert parse_number(text) == NUMBERS[text]


@pytest.mark.parametrize(
    "text", ["", "0,2", "1k5", "1.2.3", "1e", "1e999", "nan", "inf", "1/2", "1x10^19", "10\u00b2"]
)
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def source_deck(value, parameters=".param a=2 b = a * (1 + 2), c={b/4}"):
    return f"title\n{parameters}\nv1 1 0 {value}\n"


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("{1+2*3-4/2}", 5),
        ("{8/4/2}", 1),
        ("{-2^2}", -4),
        ("{2**-1*4}", 2),
        ("'c + 1k'", 1001.5),
        ("b", 6),
        ("-{A}", -2),
        ("{max(a, sqrt(16)) + ln(exp(1))}", 5),
        ("{pi*{a}}", 2 * math.pi),
    ],
)
def test_expressions(value, expected):
    assert quietly(source_deck(value)).sources[0].dc == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "word", "cause"),
    [
        ("{1/(a-2)}", "/", "no finite value"),
        ("{2*aa}", "aa", "did you mean 'a'"),
        ("{sqrtt(2)}", "sqrtt", "did you mean 'sqrt'"),
        ("{0,5}", ",", "decimal comma"),
        ("{10^1e9}", "^", "no finite value"),
        ("{__import__('os')}", "__import__", "unknown function"),
        ("{" + "(" * 500 + "}", "(", "limit"),
    ],
)
def test_bad_expressions_are_marked(value, word, cause):
    error = refusal(source_deck(value))
    assert (marked(error), error.origin.line) == (word, 3)
    assert cause in error.cause


def test_parameters_come_in_any_order_but_not_in_a_circle():
    assert quietly(source_deck("{a}", ".param a={b+1}\n.param b=2")).sources[0].dc == 3
    assert "a -> b -> a" in refusal(source_deck("1", ".param a={b} b={a}")).cause


def test_a_long_chain_of_parameters_is_read_forwards_and_refused_backwards():
    chain = [".param p0=0", *(f".param p{k + 1}={{p{k}+1}}" for k in range(500))]
    assert quietly(source_deck("{p500}", "\n".join(chain))).sources[0].dc == 500
    assert "limit" in refusal(source_deck("1", "\n".join(chain[::-1]))).cause
