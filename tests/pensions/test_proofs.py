import pytest

from derive.catalogue import topic
from proofs.verify import prove

DERIVATIONS = [*topic("valuation"), *topic("funding")]


@pytest.mark.parametrize("derivation", DERIVATIONS, ids=lambda derivation: derivation.id)
def test_it_is_proved_from_its_stated_hypotheses_alone(derivation):
    outcome = prove(derivation)
    assert (outcome.verdict, outcome.added, outcome.axioms) == ("proved", (), ())


def test_each_has_an_indonesian_text_of_the_same_shape():
    for derivation in DERIVATIONS:
        english, indonesian = derivation.paragraphs("en"), derivation.paragraphs("id")
        assert english != indonesian and len(english) == len(indonesian), derivation.id
