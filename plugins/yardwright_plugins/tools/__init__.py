"""Tools for integrators: the benchmark, the generator, the scaffolds and the rule-test runner."""
