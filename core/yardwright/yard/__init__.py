"""A works yard: its model, its moves and its plans.

`model` is the case as its files give it, and `layout` the same by number. `moves` leads from one `state` to the next,
asking the rules through `rulebook`. One step has three shapes: a `Move` (`move`) asks for it, a `Step` (`step`) shows
it to rules and reports, and a `ListedStep` (`listed`) is what a plan's JSON says of it.
"""
