"""The searches of a works yard. They know no rule, strategy or estimate by name."""
