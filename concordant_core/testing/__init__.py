"""Check a backend against its contract. Each call is seeded, and raises `ContractError` on the first breach.

A backend is given by its registered name, or as a `Backend`. `config` supplies its options and the other
backends that it works with.
"""

from concordant_core.testing._contract import ContractError
from concordant_core.testing._histories import check_counter, check_diagnoser
from concordant_core.testing._matrices import check_field, check_finder
from concordant_core.testing._provers import check_prover
from concordant_core.testing._readers import check_reader
from concordant_core.testing._roots import check_algebraic
from concordant_core.testing._shots import check_executor, check_sampler

__all__ = [
    "ContractError", "check_algebraic", "check_counter", "check_diagnoser", "check_executor", "check_field",
    "check_finder", "check_prover", "check_reader", "check_sampler",
]  # fmt: skip
