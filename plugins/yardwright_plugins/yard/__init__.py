"""The works yard as a kind of station: its files, reasons, reports, lists, explanations and replanning."""
