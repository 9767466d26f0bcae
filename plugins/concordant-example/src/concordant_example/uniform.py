"""A diagnoser: no reversible step can give structure to maximally mixed inputs."""

from concordant_core.interfaces.diagnosers import Comparison, History, Labels


class Uniform:
    costly = False

    def compare(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> Comparison | None:
        cone, _ = history.light_cone(wires)
        if all(p == history.inputs[wire][0] for wire in cone for p in history.inputs[wire]):
            return Comparison(same=True)
        return None
