import pytest

from derive import catalogue
from proofs import generate


@pytest.mark.parametrize("topic", catalogue.TOPICS)
def test_generated_code_is_fresh(topic):
    assert not generate.is_stale(topic, catalogue.topic(topic)), f"run: python -m proofs.generate {topic}"


def test_every_generated_module_belongs_to_a_topic():
    assert {path.stem for path in generate.FOLDER.glob("*.py")} <= {"__init__", *catalogue.TOPICS}
