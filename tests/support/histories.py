"""Random histories with every kind of input and step."""

from fractions import Fraction
from math import prod

from concordant_core._labels.history import History
from concordant_core._labels.steps import NOT, Step

SWAP = (0, 2, 1, 3)


def _distribution(rng, dimension):
    weights = [rng.choice([0, 0, 1, 1, 2, 5]) for _ in range(dimension)]
    weights[rng.randrange(dimension)] += not any(weights)
    return tuple(Fraction(weight, sum(weights)) for weight in weights)


def random_history(rng, wires, steps, dims=(2, 2, 2, 2, 3, 5)):
    history = History(_distribution(rng, rng.choice(dims)) for _ in range(wires))
    for _ in range(steps):
        chosen = rng.sample(range(wires), min(rng.choice([1, 2, 2, 2, 2, 3, 3, 4, 5]), wires))
        count = rng.choice([1, 1, 2])
        targets, controls = tuple(chosen[:count]), tuple(chosen[count:])
        size = prod(history.dims[wire] for wire in targets)
        table = NOT if size == 2 else SWAP if size == 4 and rng.random() < 0.5 else tuple(rng.sample(range(size), size))
        values = tuple(rng.choice([1, rng.randrange(history.dims[wire])]) for wire in controls)
        history.steps.append(Step(targets, table, controls, values))
    return history


def repetition_code(rounds, distance=3, rate=Fraction(1, 1000)):
    """A noisy history as the compiler makes them, its data wires, and the wires of its parity checks."""
    zero, fair, rare = (Fraction(1), Fraction(0)), (Fraction(1, 2),) * 2, (1 - rate, rate)
    history, checks = History([zero] * distance), []
    history.noisy = True
    for _ in range(rounds):
        for left in range(distance - 1):
            checks.append(check := history.add_wire(zero))
            for data in (left, left + 1):
                hit = history.add_wire(rare)
                history.steps.append(Step((check,), NOT, (data,), (1,)))
                history.steps += [Step((w,), NOT, (hit, history.add_wire(fair)), (1, 1)) for w in (check, data)]
    return history, list(range(distance)), checks


def rare_coins(biases):
    history = History((1 - bias, bias) for bias in biases)
    history.noisy = True
    return history
