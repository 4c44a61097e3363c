r"""Life insurance and life annuities

The value of a contract is the sum of its payments, each discounted for interest and weighted by its
probability. Summing by parts turns insurances into annuities, and the rest follows: premiums, reserves and
variances. Age, term and rate are symbolic throughout, and the rate may be zero or negative.
"""

from derive.topics.insurance import values, relations, commutation, moments, premiums, fractions, bounds  # noqa: F401, I001

INDONESIAN = r"""Asuransi jiwa dan anuitas hidup

Nilai suatu kontrak adalah jumlah pembayarannya, masing-masing didiskontokan dengan bunga dan dibobot dengan
peluangnya. Penjumlahan parsial mengubah asuransi menjadi anuitas, dan sisanya mengikuti: premi, cadangan, dan
variansi. Usia, jangka waktu, dan suku bunga selalu simbolik, dan suku bunga boleh nol atau negatif.
"""
