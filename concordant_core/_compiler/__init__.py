"""From a circuit to a reversible program, with a proof for each step."""
