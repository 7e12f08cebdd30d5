"""How payments are computed. Everything here takes arrays and returns arrays.

Pro-rata: `fictitious_default`, helped by `fixed_point`.
Optimal: `two_stage`, which calls `min_cost_flow` and then `active_set_newton`.
Under a promise: `promised`, which restates the problem for `two_stage`.
The free rescue: `fewest_defaults`, an integer program, which `highs` solves.
"""
