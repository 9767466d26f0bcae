"""For converters of other libraries' circuits, which also use `readers`: exact gates and noise from floats."""

from concordant_core._base.limits import active_limits
from concordant_core._circuit.from_floats.channels import rounded_channel, rounded_distribution, rounded_pauli_noise
from concordant_core._circuit.from_floats.gates import rounded_amplitudes, rounded_gate

__all__ = [
    "active_limits", "rounded_amplitudes", "rounded_channel", "rounded_distribution", "rounded_gate",
    "rounded_pauli_noise",
]  # fmt: skip
