"""The reasons that a step can give, besides a lemma or a hypothesis.

A reason tells the reader what happens and tells the prover what to try. It never makes a step true.
"""

from dataclasses import dataclass

__all__ = [
    "Reason",
    "algebra",
    "completing_the_square",
    "definition",
    "differentiation",
    "expectation",
    "geometric_series",
    "hypothesis",
    "induction_hypothesis",
    "integration",
    "integration_by_parts",
    "limit",
    "linearity",
    "order",
    "shifting",
    "splitting",
    "summation_by_parts",
    "telescoping",
]


@dataclass(frozen=True)
class Reason:
    """`uses_facts` lets the prover instantiate every `ForAll` equation in force, not only those named."""

    english: str
    indonesian: str
    uses_facts: bool = False


algebra = Reason("algebra", "aljabar")
definition = Reason("definition", "definisi")
completing_the_square = Reason("completing the square", "melengkapkan kuadrat")
linearity = Reason("linearity", "kelinearan")
shifting = Reason("shifting the index", "menggeser indeks")
splitting = Reason("splitting the range", "memecah rentang")
telescoping = Reason("telescoping", "deret teleskopik")
geometric_series = Reason("geometric series", "deret geometri")
summation_by_parts = Reason("summation by parts", "penjumlahan parsial")
integration = Reason("antiderivative", "antiturunan")
integration_by_parts = Reason("integration by parts", "integral parsial")
differentiation = Reason("differentiation", "diferensiasi")
limit = Reason("limit", "limit")
order = Reason("signs and order", "tanda dan urutan")
expectation = Reason("linearity of expectation", "kelinearan ekspektasi")
hypothesis = Reason("hypothesis", "hipotesis", uses_facts=True)
induction_hypothesis = Reason("induction hypothesis", "hipotesis induksi")
