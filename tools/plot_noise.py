"""Draw docs/noise.png from the three examples of noise: python -m tools.plot_noise"""

import runpy
from pathlib import Path

import matplotlib.pyplot as plt

ROOT = Path(__file__).parent.parent
OURS = {"color": "#0072b2", "marker": "o"}
GUIDE = {"color": "#596175", "linestyle": "--"}


def main() -> None:
    adder, cooling, code = (
        runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
        for name in ("adder_error_rate", "noisy_cooling", "toffoli_repetition_code")
    )
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(11, 3.4), layout="constrained")
    faults = [1 - (1 - rate) ** len(adder["gates"]) for rate in adder["RATES"]]
    left.loglog(adder["RATES"], adder["errors"], label="the sum is wrong", **OURS)
    left.loglog(adder["RATES"], faults, label="some gate fails", **GUIDE)
    left.set(title="64-bit adder", ylabel="probability")
    middle.plot(list(map(float, cooling["RATES"])), cooling["biases"], label="the cooled qubit", **OURS)
    middle.axhline(float(cooling["BIAS"]), label="the bath", **GUIDE)
    middle.set(title="Limit of heat-bath cooling", ylabel="bias")
    right.loglog(list(map(float, code["RATES"])), code["errors"], label="the code", **OURS)
    right.axhline(code["bare"], label="a bare qubit", **GUIDE)
    right.set(title="Repetition code with Toffolis", ylabel=f"flipped after {code['ROUNDS']} rounds")
    for axes in (left, middle, right):
        axes.set_xlabel("error rate of a gate")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(ROOT / "docs/noise.png", dpi=100)


if __name__ == "__main__":
    main()
