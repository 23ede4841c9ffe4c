# No rules: only the moves themselves bind.
format: 1
rules: {}
