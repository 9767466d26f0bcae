"""The paper's procedure (arXiv:1507.07196, figure 1(i)), which `--trust-promise` and `analyse_gate` run.

It finds the new bases from the gate alone, by solving for every sum X_k of the projectors on its columns. That is right
only if the circuit is concordant, so the verdict is `assumed`. Where the solutions compete, the gate is ambiguous, and
none is chosen. Start with `procedure.py`. `modular.py` rules out most X_k before any is solved.
"""
