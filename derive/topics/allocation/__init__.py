r"""Investing a defined-contribution pension

A member pays part of each salary into a fund, and may die before retiring. How should the fund be invested,
so that its payout has a chosen mean and the least variance? This chapter follows Fadhilah (2018), and lets
the salary grow at random, as in Yao et al. (2014). The horizon, the number of assets and the parameters of
every period are arbitrary.

The answer comes in three moves. A Lagrange multiplier turns the variance into a sum of costs. Dynamic
programming minimises that sum, and leaves six recursions. Choosing the multiplier then gives the strategy and
the frontier.
"""

from importlib import import_module

from derive.topics.allocation import symbols as s

__all__ = ["ASSUMPTIONS", "GLOSSARY", "INDONESIAN"]

# Derivations are declared as they are imported, so this is the order of the chapter.
for _part in ("model", "bellman", "closed_forms", "signs", "value", "frontier", "special_cases"):
    import_module(f"{__name__}.{_part}")

INDONESIAN = r"""Investasi dana pensiun iuran pasti

Seorang peserta menyetorkan sebagian gajinya ke sebuah dana, dan mungkin meninggal sebelum pensiun. Bagaimana
dana itu sebaiknya diinvestasikan, agar pembayarannya mempunyai rata-rata yang dipilih dan varians terkecil?
Bab ini mengikuti Fadhilah (2018), dan membolehkan gaji tumbuh secara acak, seperti dalam Yao dkk. (2014).
Horizon, banyaknya aset dan parameter tiap periode semuanya sebarang.

Jawabannya diperoleh dalam tiga tahap. Pengali Lagrange mengubah varians menjadi jumlah biaya. Pemrograman
dinamis meminimumkan jumlah itu, dan menyisakan enam rekursi. Pemilihan pengali lalu memberi strategi dan
batas efisiennya.
"""

GLOSSARY = {
    s.T: ("the time of retirement", "waktu pensiun"),
    s.wealth(s.k): ("wealth at time $k$, before the contribution", "kekayaan pada waktu $k$, sebelum iuran"),
    s.salary(s.k): ("the salary", "gaji"),
    s.c(s.k): ("the share of salary that is contributed", "bagian gaji yang menjadi iuran"),
    s.invested(s.k): ("wealth after the contribution", "kekayaan setelah iuran"),
    s.q(s.k): ("the factor by which the salary grows", "faktor pertumbuhan gaji"),
    s.e(s.k): ("the gross return of the reference asset", "imbal hasil bruto aset acuan"),
    s.P(s.k): (
        "the excess returns: each other asset's return, less $e_k$",
        "imbal hasil lebih: imbal hasil tiap aset lain, dikurangi $e_k$",
    ),
    s.holdings(s.k): ("the amounts held in the other assets", "jumlah yang ditempatkan pada aset lain"),
    s.m(s.k): ("the mean of the excess returns", "nilai harapan imbal hasil lebih"),
    s.b(s.k): (r"the mean of $e_k \mathbf{P}_k$", r"nilai harapan $e_k \mathbf{P}_k$"),
    s.r(s.k): (r"the mean of $q_k \mathbf{P}_k$", r"nilai harapan $q_k \mathbf{P}_k$"),
    s.Omega(s.k): ("the second moments of the excess returns", "momen kedua imbal hasil lebih"),
    s.S(s.k): ("the probability of being alive at time $k$", "peluang hidup pada waktu $k$"),
    s.p(s.k): ("the probability of a payout at time $k$", "peluang pembayaran pada waktu $k$"),
    s.z0: ("the amount invested at time $0$", "jumlah yang diinvestasikan pada waktu $0$"),
    s.y0: ("the salary at time $0$", "gaji pada waktu $0$"),
    s.d: ("the target: the mean payout", "target: rata-rata pembayaran"),
    s.mu: ("half the Lagrange multiplier", "setengah pengali Lagrange"),
    s.w(s.k): ("the value function's coefficient of $z^2$", "koefisien $z^2$ dalam fungsi nilai"),
    s.lam(s.k): ("that of $2 z y$", "koefisien $2 z y$"),
    s.gamma(s.k): ("that of $y^2$", "koefisien $y^2$"),
    s.h(s.k): (r"that of $2 \mu z$", r"koefisien $2 \mu z$"),
    s.g(s.k): (r"that of $2 \mu y$", r"koefisien $2 \mu y$"),
    s.alpha(s.k): (r"that of $\mu^2$", r"koefisien $\mu^2$"),
}

ASSUMPTIONS = {
    "moments": "momen",
    "dynamics": "dinamika",
    "the six recursions": "keenam rekursi",
    "the strategy": "strategi",
    "independence": "kebebasan",
    "exit probabilities": "peluang keluar",
    "no mortality": "tanpa kematian",
    "no contributions": "tanpa iuran",
    **{f"recursion for {letter}": f"rekursi {letter}" for letter in s.LETTERS.values()},
}
