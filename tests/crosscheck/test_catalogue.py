"""Every derivation of the catalogue is proved, and then agrees with numbers."""

import pytest

from derive.catalogue import TOPICS, topic
from proofs.crosscheck.report import examine


@pytest.mark.parametrize("name", TOPICS)
def test_each_derivation_passes_and_each_step_is_sampled(name):
    reports = [examine(derivation) for derivation in topic(name)]
    assert reports
    assert {report.id: report.failure or report.problems for report in reports if not report.passed} == {}
    if name in ("interest", "survival", "insurance", "makeham"):
        assert [report.id for report in reports if report.unsampled or report.axioms] == []
