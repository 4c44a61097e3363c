from proofs.audits.harmerita2018 import SOURCE
from proofs.audits.judge import judge


def test_the_verdicts_on_the_known_slips():
    wanted = {
        "2.3": "refuted",
        "4.8": "proved",
        "4.23": "proved",
        "4.27": "refuted",
        "table 4.1": "differs",
        "table 4.2": "differs",
        "table 4.6": "reproduced",
        "appendix I": "differs",
    }
    findings = {entry.ref: judge(entry) for entry in SOURCE.entries if entry.ref in wanted}
    assert {ref: finding.verdict for ref, finding in findings.items()} == wanted
    assert findings["table 4.2"].is_explained
    assert [cell.label for cell in findings["appendix I"].differing] == ["A005", "total"]
