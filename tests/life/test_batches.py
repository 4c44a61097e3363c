"""Each fast route gives the values that one policy at a time gives."""

import math
import pickle
import subprocess
import sys
import tracemalloc
from functools import partial

import numpy as np
import pytest
from pytest import approx

from numeric import life
from numeric.errors import InputError
from numeric.insurance import annuity, endowment_premium
from numeric.life import Contract, polynomial
from numeric.mortality import named

SIZE = 70_000
random = np.random.default_rng(7)
X, N = random.integers(95, 106, SIZE), random.integers(1, 14, SIZE)
RATES = random.uniform(-0.05, 0.12, SIZE)
SAMPLE = random.integers(0, SIZE, 12)
CONTRACTS = [
    Contract(death=3, survival=3),
    Contract(survival=1),
    Contract(death=1, annuity=2, m=4, due=False, growth="decreasing"),
]


@pytest.fixture(params=["numpy", "numba"])
def backend(request, monkeypatch):
    if request.param == "numba":
        pytest.importorskip("numba")
    else:  # as if the extra were not installed
        monkeypatch.setitem(sys.modules, "numba", None)
        monkeypatch.delitem(sys.modules, "numeric.life.compiled", raising=False)
    monkeypatch.delenv("ACTUPROOF_NUMBA", raising=False)
    monkeypatch.setattr(polynomial, "_WORTH_LOADING_NUMBA", 0)
    assert polynomial.use_numba(SIZE) == (request.param == "numba")


@pytest.mark.parametrize("name", ["susm", "tmi2011-male"])
@pytest.mark.parametrize("contract", CONTRACTS)
@pytest.mark.parametrize("i", [0.04, RATES], ids=["one rate", "many rates"])
def test_a_batch_equals_its_policies(backend, name, contract, i):
    for value, extra in [
        (life.premium, {}),
        (life.present_value, {"defer": N % 3}),
        (life.reserve, {"at": np.minimum(N, 5), "years": (N + 1) // 2}),
    ]:
        columns = {"x": X, "n": N.astype(float), "i": i, **extra}
        one_by_one = [
            value(
                contract, name, **{key: np.broadcast_to(column, SIZE)[k] for key, column in columns.items()}
            )
            for k in SAMPLE
        ]
        assert value(contract, name, **columns)[SAMPLE] == approx(one_by_one, rel=1e-11, abs=1e-13)


def test_one_policy_at_many_rates_and_part_way_through_a_year(backend):
    for at in (0, 0.3):
        value = partial(life.present_value, CONTRACTS[0], "susm", 40, 20, at=at)
        assert value(i=RATES)[SAMPLE] == approx([value(i=RATES[k]) for k in SAMPLE], rel=1e-12)


@pytest.mark.parametrize("i", [0.04, RATES], ids=["one rate", "many rates"])
def test_one_bad_policy_among_many_is_named(backend, i):
    with pytest.raises(InputError, match="age 130 is outside"):
        endowment_premium("tmi2011-male", np.append(X[1:], 130), N, i=i)


def test_shapes_broadcast_and_may_be_empty():
    ages, terms = np.arange(30, 60, dtype=np.uint8)[:, None, None], np.array([[5], [10]])
    values = annuity("susm", ages, terms, i=[0.01, 0.02, 0.03])
    assert values.shape == (30, 2, 3)
    assert values[4, 1, 2] == approx(annuity("susm", 34, 10, i=0.03))
    assert annuity("susm", [], i=0.05).shape == (0,)
    assert annuity("susm", [40], i=0.05).shape == (1,)
    assert annuity("susm", 40, [10, math.inf] * 5, i=0.05)[1] == approx(18.4577565717)


def test_pandas_columns():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"x": X, "n": pandas.array(N, "Int64"), "i": RATES}).iloc[::-2]
    expected = endowment_premium("susm", X[::-2], N[::-2], i=RATES[::-2])
    assert endowment_premium("susm", frame.x, frame.n, i=frame.i) == approx(expected)
    with pytest.raises(InputError):
        annuity("susm", pandas.Series([40, None], dtype="Int64"), i=0.05)


def test_a_pricer_pickles():
    pricer = partial(life.premium, CONTRACTS[2], named("elt12-male", "constant-force"), i=0.05)
    assert pricer(40, 20) == pickle.loads(pickle.dumps(pricer))(40, 20)


@pytest.mark.parametrize("fraction", [0, 0.5])
def test_memory_beyond_the_output_is_bounded(fraction):
    ages = np.tile(X, 20) + fraction
    tracemalloc.start()
    values = endowment_premium("susm", ages, 2, i=0.05)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.6 * values.nbytes


def test_valuing_does_not_load_sympy_or_numba():
    script = (
        "import sys; from numeric import insurance, interest, makeham, survival;"
        "insurance.annuity('susm', 40, i=0.05, m=float('inf'));"
        "sys.exit('sympy' in sys.modules or 'numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
