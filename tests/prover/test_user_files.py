"""Slips in a user's derivation file get one line that names the place."""

import pytest

from derive.catalogue import NotFound, load_file
from proofs.verify import prove

IMPORTS = "from derive.derivation import *\nfrom derive.notation import *\n"


def loaded(tmp_path, text):
    (path := tmp_path / "mine.py").write_text(IMPORTS + text, "utf-8")
    return load_file(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@derivation\ndef f(): return Chain(v).equals(1 - d)", "mine.py:3: .*needs an id"),
        ("@derivation('a.b')\ndef f(): return Chain(v)", "a.b has no steps"),
        ("@derivation('a.b')\ndef f(): Chain(v).equals(1 - d)", "must return a Chain"),
        ("@derivation('a.b')\ndef f(): return Chain(v).equals(1 - d, by=3)", "mine.py:4: .*`by` takes"),
        ("@derivation('a.b')\ndef f(): return Chain(annuity_due('x'))", "mine.py:4: .*not str"),
        ("@derivation('a.b')\ndef f(): return Claim(v != d)", r"mine.py:4: .*Ne\(a, b\)"),
        ("@derivation('a.b', [i != 0])\ndef f(): return Claim(v > 0)", r"mine.py:3: .*Ne\(a, b\)"),
        ("@derivation('a.b')\ndef f(): return Claim(v > 0)\n" * 2, "two derivations have the id a.b"),
    ],
)
def test_a_slip_is_named(tmp_path, text, message):
    with pytest.raises(NotFound, match=message):
        loaded(tmp_path, text)


def test_one_hypothesis_needs_no_list_and_a_reason_may_be_words(tmp_path):
    (mine,) = loaded(
        tmp_path, "@derivation('a.b', i > 0)\ndef f(): return Chain(v).equals(1 - d, by='plain')"
    )
    assert (prove(mine).verdict, mine.steps[0].by[0].english) == ("proved", "plain")


def test_two_symbols_with_one_name_are_not_proved(tmp_path):
    text = "@derivation('a.b', [real('n') > n])\ndef f(): return Chain(real('n')).greater_than(n)"
    outcome = prove(*loaded(tmp_path, text))
    assert (outcome.verdict, outcome.failure.reason) == ("unknown", "two different symbols are both named n")
