"""The search core of a works yard. It knows no rule, strategy or estimate by name.

`joint` runs many passes of a beam search (`beam`), each on a subproblem that `schedule` chooses from the best plans so
far. An estimate's `Evaluator` ranks the states of a pass. Beside the passes, an A* search (`proof`) raises a lower
bound.

The code says `Solution` for a plan that a pass found, "elite" for the best of these, and "incumbent" for a search such
as `greedy`, whose plan `joint` must match or beat.
"""
