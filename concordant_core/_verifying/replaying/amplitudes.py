"""The state of one run, in fixed point: qudits that hold a label, and small clusters of amplitudes.

On one input, arithmetic entangles few qudits at a time, whatever its gates. So after each operation the qudits that
factor out are taken apart again. This shares nothing with the tables that a proof follows.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isqrt
from typing import TypeAlias

from concordant_core._base.errors import UndecidedError
from concordant_core._labels.digits import Labels
from concordant_core._numbers.fixed_point.rounding import of_length, squared_length
from concordant_core._numbers.gaussian.rays import Pair, overlap

Amplitudes: TypeAlias = dict[Labels, Pair]
# For the labels of some qudits, those that they become, each with its entry.
Matrix: TypeAlias = dict[Labels, Sequence[tuple[Labels, Pair]]]
_MOST_AMPLITUDES = 1 << 12
TOO_WIDE = "a single run has too many amplitudes to replay"


@dataclass(eq=False)
class Cluster:
    sites: list[int]
    amplitudes: Amplitudes


class Clusters:
    """Numbers are multiples of `2**-bits`, and in that unit the state is within `error` of the true one.

    A qudit's label is `None` while it is in a cluster. What is within `reach` of 0 is dropped, into the error. `work`
    counts the amplitudes that were multiplied.
    """

    def __init__(self, labels: Sequence[int], bits: int, reach: int, most_work: int) -> None:
        self.labels: list[int | None] = list(labels)
        self.bits, self._reach, self._most_work = bits, reach, most_work
        self.phase: Pair = 1 << bits, 0
        self.error = self.work = 0
        self._cluster_of: dict[int, Cluster] = {}

    def apply(self, matrix: Matrix, sites: Sequence[int], controls: Sequence[tuple[int, int]]) -> None:
        """A unitary, where the controls have their labels. Those are all in clusters."""
        labels = tuple([self.labels[site] for site in sites])
        if not controls and len(column := matrix.get(labels, ())) == 1:  # type: ignore[arg-type]
            ((image, entry),) = column
            for site, label in zip(sites, image, strict=True):
                self.labels[site] = label
            self._turn(entry)
            return
        touched = [*sites, *(site for site, _ in controls)]
        cluster = self.joined(touched)
        cluster.amplitudes = self.image(cluster, matrix, sites, controls)
        self._take_apart(cluster, touched)

    def joined(self, sites: Sequence[int]) -> Cluster:
        """One cluster that has all these sites."""
        first, *others = dict.fromkeys(map(self._cluster, sites))
        for other in others:
            if len(first.amplitudes) * len(other.amplitudes) > _MOST_AMPLITUDES:
                raise UndecidedError(TOO_WIDE)
            pairs = ((x + y, a, b) for x, a in first.amplitudes.items() for y, b in other.amplitudes.items())
            first.amplitudes = {labels: self._product(a, b) for labels, a, b in pairs}
            first.sites += other.sites
            self._cluster_of.update(dict.fromkeys(other.sites, first))
            self.error += 2 * len(first.amplitudes)
        return first

    def image(
        self, cluster: Cluster, matrix: Matrix, sites: Sequence[int], controls: Sequence[tuple[int, int]] = ()
    ) -> Amplitudes:
        """What a matrix of norm at most 1 would make of a cluster."""
        places, bits = list(map(cluster.sites.index, sites)), self.bits
        tests, sums = [(cluster.sites.index(site), label) for site, label in controls], Amplitudes()
        for labels, (a, b) in cluster.amplitudes.items():
            if tests and any(labels[place] != label for place, label in tests):
                sums[labels] = a << bits, b << bits
                continue
            after = list(labels)
            for image, (x, y) in matrix[tuple([labels[place] for place in places])]:
                for place, label in zip(places, image, strict=True):
                    after[place] = label
                real, imag = sums.get(key := tuple(after), (0, 0))
                sums[key] = real + a * x - b * y, imag + a * y + b * x
        self.work += len(sums)
        if self.work > self._most_work:
            raise UndecidedError(TOO_WIDE)
        self.error += 2 * len(sums) + 4 * len(matrix)
        found = {}
        for labels, (a, b) in sums.items():
            if (size := abs(a >> bits) + abs(b >> bits)) > self._reach:
                found[labels] = a >> bits, b >> bits
            else:
                self.error += size
        return found

    def collapse(self, cluster: Cluster, branch: Amplitudes) -> None:
        """Go on with one branch. Bringing it to the length 1 magnifies the error alike."""
        self.error = (self.error << self.bits) // max(length_of(branch) - 1, 1) + 2 * len(branch) + 1
        cluster.amplitudes = dict(zip(branch, of_length(list(branch.values()), self.bits), strict=True))
        self._take_apart(cluster, list(cluster.sites))

    def _cluster(self, site: int) -> Cluster:
        if (label := self.labels[site]) is not None:
            self._cluster_of[site], self.labels[site] = Cluster([site], {(label,): (1 << self.bits, 0)}), None
        return self._cluster_of[site]

    def _take_apart(self, cluster: Cluster, sites: Iterable[int]) -> None:
        for site in sites:
            if len(cluster.sites) > 1:
                self._split_off(cluster, site)
        if len(cluster.amplitudes) == 1:
            ((labels, amplitude),) = cluster.amplitudes.items()
            self._turn(amplitude)
            for site, label in zip(cluster.sites, labels, strict=True):
                self.labels[site] = label
                del self._cluster_of[site]

    def _split_off(self, cluster: Cluster, site: int) -> None:
        place, fibres = cluster.sites.index(site), dict[Labels, dict[int, Pair]]()
        for labels, amplitude in cluster.amplitudes.items():
            fibres.setdefault(labels[:place] + labels[place + 1 :], {})[labels[place]] = amplitude
        digits = sorted({digit for fibre in fibres.values() for digit in fibre})
        if len(digits) == 1:
            cluster.amplitudes, self.labels[site] = (
                {rest: fibre[digits[0]] for rest, fibre in fibres.items()},
                digits[0],
            )
            del self._cluster_of[site], cluster.sites[place]
            return
        if len(digits) * len(fibres) != len(cluster.amplitudes):
            return
        vectors = {rest: [fibre[digit] for digit in digits] for rest, fibre in fibres.items()}
        own = of_length(max(vectors.values(), key=squared_length), self.bits)
        rests, residue = Amplitudes(), 0
        for rest, vector in vectors.items():
            real, imag = overlap(own, vector)
            rests[rest] = factor = real >> self.bits, imag >> self.bits
            for entry, (a, b) in zip(own, vector, strict=True):
                x, y = self._product(entry, factor)
                residue += (a - x) ** 2 + (b - y) ** 2
            if residue > self._reach**2:
                return
        self.error += isqrt(residue) + 4 * len(cluster.amplitudes)
        self._cluster_of[site] = Cluster([site], {(digit,): entry for digit, entry in zip(digits, own, strict=True)})
        cluster.amplitudes = rests
        del cluster.sites[place]

    def _turn(self, factor: Pair) -> None:
        self.phase = self._product(self.phase, factor)
        self.error += 8

    def _product(self, left: Pair, right: Pair) -> Pair:
        (a, b), (x, y) = left, right
        return a * x - b * y >> self.bits, a * y + b * x >> self.bits


def length_of(amplitudes: Amplitudes) -> int:
    return isqrt(squared_length(list(amplitudes.values())))
