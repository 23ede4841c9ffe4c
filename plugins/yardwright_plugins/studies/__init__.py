"""A manager's questions: how it went (`review`, `calibration`), and what if (`study`). `yard.risk` says how likely."""
