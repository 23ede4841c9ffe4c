"""Rule tests in YAML: a few wagons, a rule, and the refusal or the plan expected. See docs/rule-tests.md."""

SUFFIXES = (".ruletest.yaml", ".ruletest.yml")
