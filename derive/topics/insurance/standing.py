"""The hypotheses that the results on insurance share."""

from derive.notation import converges, i, l, n, no_last_age, x

a_life = [i > -1, l(x) > 0]
a_term = [*a_life, n >= 0]
for_life = [*a_life, converges()]
any_age = [i > -1, no_last_age]
second_moment_converges = converges((1 + i) ** 2 - 1)
