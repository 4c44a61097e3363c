"""Every fixed phrase of a page, in English and Indonesian."""

import re
from collections.abc import Mapping
from typing import Any

from derive.notation.latex_out import latex
from derive.render.model import Span, Spans

__all__ = ["LANGUAGES", "Words"]

LANGUAGES = ("en", "id")

_INDONESIAN = {
    "Derivations": "Penurunan rumus",
    "Contents": "Daftar isi",
    "Notation": "Notasi",
    "Results used": "Hasil yang dipakai",
    "These are stated here without their proofs; {} prints any of them in full.": (
        "Hasil berikut dinyatakan tanpa buktinya; {} mencetak masing-masing secara lengkap."
    ),
    "Definition.": "Definisi.",
    "Definitions.": "Definisi.",
    "Hypotheses.": "Hipotesis.",
    "None.": "Tidak ada.",
    "None given.": "Tidak diberikan.",
    "Variables: {}.": "Variabel: {}.",
    "Side conditions that the kernel added: {}.": "Syarat tambahan dari kernel: {}.",
    "Result.": "Hasil.",
    "Axiom.": "Aksioma.",
    "Claim, not proved.": "Pernyataan, belum terbukti.",
    "Proof.": "Bukti.",
    "Attempted proof.": "Percobaan bukti.",
    "By {}.": "Menurut {}.",
    "Each by {}.": "Masing-masing menurut {}.",
    "Next,": "Selanjutnya,",
    "Finally,": "Akhirnya,",
    "Take any {}.": "Ambil sebarang {}.",
    "for all {}": "untuk semua {}",
    "{} with {}": "{} dengan {}",
    "{} at {}": "{} pada {}",
    " and ": " dan ",
    "We show by induction on {} that": "Kita tunjukkan dengan induksi pada {} bahwa",
    "We show by backward induction on {} that": "Kita tunjukkan dengan induksi mundur pada {} bahwa",
    "Use induction on {}.": "Gunakan induksi pada {}.",
    "Use backward induction on {}.": "Gunakan induksi mundur pada {}.",
    "Base.": "Basis.",
    "At {}:": "Pada {}:",
    "Inductive step.": "Langkah induksi.",
    "Let {}, and suppose that the claim holds at {}. Then at {}:": (
        "Misalkan {}, dan andaikan pernyataan berlaku pada {}. Maka pada {}:"
    ),
    "if": "jika",
    "otherwise": "lainnya",
    "Case": "Kasus",
    "The cases together give": "Semua kasus itu memberikan",
    "from {}": "dari {}",
    "hypothesis": "hipotesis",
    "Proved.": "Terbukti.",
    "The kernel checked the step.": "Kernel telah memeriksa langkahnya.",
    "The kernel checked all {} steps.": "Kernel telah memeriksa seluruh {} langkah.",
    "The kernel checked both steps.": "Kernel telah memeriksa kedua langkahnya.",
    "Cited.": "Dikutip.",
    "{} is taken as an axiom, without proof.": "{} diterima sebagai aksioma, tanpa bukti.",
    "Cited axioms: {}.": "Aksioma yang dikutip: {}.",
    "Uses {}.": "Memakai {}.",
    "Source: {}.": "Sumber: {}.",
    "Not proved.": "Belum terbukti.",
    "Refuted.": "Terbantah.",
    "Not checked.": "Belum diperiksa.",
    "No prover has seen these steps.": "Langkah-langkah ini belum diperiksa oleh kernel.",
    "Step {} fails:": "Langkah {} gagal:",
    "The statement fails:": "Pernyataannya gagal:",
    "with {},": "dengan {},",
    "the left side is {} and the right side is {}.": "ruas kiri bernilai {} dan ruas kanan {}.",
    "it is false with {}.": "tidak berlaku untuk {}.",
    "THIS STEP FAILS": "LANGKAH INI GAGAL",
    "whole": "bilangan bulat",
    "real": "bilangan real",
    "vector": "vektor",
    "vectors": "vektor",
    "matrix": "matriks",
    "matrices": "matriks",
    "symmetric positive definite": "matriks simetris definit positif",
    "random": "acak",
    "continuous": "kontinu",
    "piecewise smooth": "mulus sepotong-sepotong",
    "Itô's formula": "Rumus Itô",
    "Itô's isometry": "Isometri Itô",
    "the principle of optimality": "prinsip optimalitas",
    "constant force": "laju kematian konstan",
    "constant force within each year": "laju kematian konstan dalam tiap tahun",
    "De Moivre's law": "hukum De Moivre",
    "Makeham's law": "hukum Makeham",
    "convergence": "kekonvergenan",
    "no last age": "tanpa usia terakhir",
    "survivors never increase": "jumlah yang hidup tidak pernah naik",
}
_IN_CITATIONS = {
    **{"and": "dan", "to": "sampai", "et al": "dkk", "corrected": "dikoreksi", "table": "tabel"},
    **{"section": "subbab", "Theorem": "Teorema", "Proposition": "Proposisi", "Simulation": "Simulasi"},
}


class Words:
    """`more` adds Indonesian for a topic's own phrases."""

    def __init__(self, lang: str, more: Mapping[str, str] | None = None) -> None:
        if lang not in LANGUAGES:
            raise ValueError(f"the language must be {' or '.join(LANGUAGES)}, not {lang!r}")
        self.lang, self.indonesian = lang, {**_INDONESIAN, **(more or {})}

    def pick(self, english: str, indonesian: str) -> str:
        return indonesian if self.lang == "id" and indonesian else english

    def __getitem__(self, english: str) -> str:
        return self.pick(english, self.indonesian.get(english, ""))

    def formula(self, expression: Any) -> str:
        """Its LaTeX, with the words between its cases translated."""
        return re.sub(
            r"(?<=& \\text\{)if|(?<=& \\text\{)otherwise", lambda word: self[word[0]], latex(expression)
        )

    def citation(self, english: str) -> str:
        """One of the catalogue's references, whose few joining words can be translated one by one."""
        indonesian = re.sub(
            rf"\b({'|'.join(_IN_CITATIONS)})s?\b", lambda word: _IN_CITATIONS[word[1]], english
        )
        return self.pick(english, indonesian)

    def __call__(self, english: str, *fillings: Span | Spans) -> Spans:
        """The phrase, with spans in place of each `{}`."""
        first, *rest = self[english].split("{}")
        spans: list[Span] = [first]
        for filling, text in zip(fillings, rest, strict=True):
            spans += [*(filling if isinstance(filling, tuple) else (filling,)), text]
        return tuple(span for span in spans if span != "")
