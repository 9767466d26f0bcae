"""A netlist as a graph of values, and orders of its coins that tend to keep decision diagrams small."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core.interfaces.counters import Coin, Netlist, Real


class Graph:
    """Node 0 is false. A gate `(parts, values)` is its first part, flipped where the others have the values."""

    def __init__(self, netlist: Netlist) -> None:
        self.coins: dict[int, Real] = {}
        self.gates: dict[int, tuple[tuple[int, ...], tuple[int, ...]]] = {}
        self._depth = [0]
        self._beside: dict[int, list[int]] = {}
        node_of = [0] * netlist.rows
        for operation in netlist.operations:
            node = len(self._depth)
            if isinstance(operation, Coin):
                self.coins[node] = operation.probability
                self._depth.append(0)
            else:
                parts = tuple(node_of[row] for row in (operation[0], *operation[1]))
                self.gates[node] = parts, operation[2]
                self._depth.append(1 + max(self._depth[part] for part in parts))
            node_of[operation[0]] = node
        self.outputs = [[node_of[row] for row in output] for output in netlist.outputs]

    def add_coin(self, weight: Real, outputs: Sequence[int]) -> int:
        """A new output that is a coin, to be ordered just after the coins of these outputs."""
        node = len(self._depth)
        self._depth.append(0)
        self.coins[node] = weight
        self._beside.setdefault(self.outputs[outputs[-1]][-1], []).append(node)
        self.outputs.append([node])
        return len(self.outputs) - 1

    def orders(self) -> list[tuple[int, ...]]:
        """Depth first from the outputs, which suits trees and chains; and by first use, which suits layers."""
        by_use = [part for node, (parts, _) in self.gates.items() for part in (*parts, node)]
        by_use += [node for output in self.outputs for node in output]
        return list(dict.fromkeys(self._coins_of(nodes) for nodes in (self._depth_first(), by_use)))

    def _coins_of(self, nodes: Sequence[int]) -> tuple[int, ...]:
        listed = (near for node in nodes for near in (node, *self._beside.get(node, ())))
        return tuple(dict.fromkeys(node for node in listed if node in self.coins))

    def _depth_first(self) -> list[int]:
        finished: list[int] = []
        seen: set[int] = set()
        pending = [(node, False) for output in reversed(self.outputs) for node in output]
        while pending:
            node, leaving = pending.pop()
            if leaving:
                finished.append(node)
            elif node not in seen:
                seen.add(node)
                parts = sorted(self.gates[node][0], key=self._depth.__getitem__) if node in self.gates else []
                pending += [(node, True), *((part, False) for part in parts)]
        return finished
