r"""The Cox-Ingersoll-Ross model of interest

The short rate $r$ is a force of interest that moves at random:
$dr = \kappa (\theta - r) dt + \sigma \sqrt{r} dW$. It is pulled towards $\theta$ at the speed $\kappa$, and
its noise fades as it nears zero, so it never turns negative. The hypothesis CIR says just this, in integral
form, from a known rate $r_0$. This chapter solves the equation, estimates its parameters from a history of
rates, and prices a bond. Three theorems of stochastic calculus are cited, and all else is proved.
"""

# The order of these imports is the order of the chapter.
from derive.topics.cir import process  # noqa: I001
from derive.topics.cir import estimation
from derive.topics.cir import bond, symbols

__all__ = ["GLOSSARY", "INDONESIAN"]

INDONESIAN = r"""Model suku bunga Cox-Ingersoll-Ross

Suku bunga sesaat $r$ adalah laju bunga yang bergerak secara acak:
$dr = \kappa (\theta - r) dt + \sigma \sqrt{r} dW$. Ia ditarik menuju $\theta$ dengan kecepatan $\kappa$, dan
gangguannya mengecil ketika mendekati nol, sehingga tidak pernah negatif. Hipotesis CIR menyatakan hal ini
dalam bentuk integral, mulai dari suku bunga $r_0$ yang diketahui. Bab ini menyelesaikan persamaannya,
menaksir parameternya dari data historis, dan menghitung harga obligasi. Tiga teorema kalkulus stokastik
dikutip, dan selebihnya dibuktikan."""

GLOSSARY = {
    symbols.r: ("the short rate", "suku bunga sesaat"),
    symbols.r0: ("the short rate now", "suku bunga sesaat sekarang"),
    symbols.kappa: ("the speed of mean reversion", "kecepatan kembali ke rata-rata"),
    symbols.theta: ("the long-run rate", "suku bunga jangka panjang"),
    symbols.sigma: ("the volatility", "volatilitas"),
    symbols.dt: ("the years between observations", "selang antarpengamatan, dalam tahun"),
    process.weight: ("any continuous weight", "sembarang bobot kontinu"),
    estimation.observed: ("the observed rates, $r_0$ to $r_n$", "suku bunga teramati, $r_0$ sampai $r_n$"),
    bond.discount: ("the discount factor along a path", "faktor diskonto sepanjang suatu lintasan"),
}
