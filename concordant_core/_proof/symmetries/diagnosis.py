"""The classes of labels on a gate's qudits, closed in on from both sides.

Proved symmetries give classes that are no larger than the true ones: a basis for them proves concordance.
Witnesses give classes that are no smaller: no basis for them proves discord.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations

from concordant_core._base.errors import PluginError
from concordant_core._config.config import Config, registry_of
from concordant_core._labels.computing import Guard
from concordant_core._labels.digits import all_labels
from concordant_core._labels.history import History
from concordant_core._proof.bases.clashes import Classes
from concordant_core._proof.symmetries.witnesses import Replay, Trial
from concordant_core.interfaces.diagnosers import Comparison, Diagnoser

_FIRST_TRIALS, _MORE_TRIALS, _MOST_LANES = 16, 256, 4096


class Panel:
    """The run's diagnosers, each started when it is first asked."""

    def __init__(self, config: Config, calls: Counter[str]) -> None:
        self.config, self.calls = config, calls
        self._started: dict[str, Diagnoser] = {}

    def __iter__(self) -> Iterator[tuple[str, Diagnoser]]:
        for name in self.config.diagnosers:
            if name not in self._started:
                self._started[name] = self.config.create("diagnoser", name)
            yield name, self._started[name]


class Diagnosis:
    """The classes on `wires`, for each branch: idle and active if there is a `selector`, or else just one.

    Only the `possible` labels have any weight.
    """

    def __init__(
        self,
        panel: Panel,
        history: History,
        wires: Sequence[int],
        selector: Guard | None,
        possible: Collection[int],
    ) -> None:
        self.panel, self.history, self.wires, self.selector = panel, history, tuple(wires), selector
        self.labels = all_labels(tuple([history.dims[wire] for wire in wires]))
        self.possible = sorted(set(possible))
        self.impossible = sorted(set(range(len(self.labels))).difference(possible))
        self.branches = range(2 if selector else 1)
        self.trials: list[Trial] = []
        self.provers: set[str] = set()
        self._sifted = False
        self._offered: list[Mapping[int, int]] = []
        self._claims: list[tuple[str, int, int, int]] = []
        self._answers: dict[tuple[str, int, int, int], Comparison | None] = {}
        self._colours: list[list[tuple[int, ...]]] = [[()] * len(self.labels) for _ in self.branches]

    def proved(self, refuted: Callable[[], bool]) -> tuple[Classes, ...] | None:
        """The classes that the diagnosers prove, with the labels that never occur first.

        Before a costly diagnoser is asked, `refuted` may say that the witnesses alone settle the gate,
        and then the answer is `None`.
        """
        found = []
        for branch in self.branches:
            classes = [list(self.impossible)] if self.impossible else []
            for label in self.possible:
                for members in classes:
                    same = self._same(branch, label, members[0], refuted)
                    if same is None:
                        return None
                    if same:
                        members.append(label)
                        break
                else:
                    classes.append([label])
            found.append(tuple(map(tuple, map(sorted, classes))))
        return tuple(found)

    def witnessed(self) -> tuple[Classes, ...]:
        """The classes that the witnesses so far leave."""
        found = []
        for colours in self._colours:
            classes: dict[tuple[int, ...], list[int]] = {}
            for label, colour in enumerate(colours):
                classes.setdefault(colour, []).append(label)
            found.append(tuple(map(tuple, classes.values())))
        return tuple(found)

    def search(self, proved: Sequence[Classes]) -> Iterator[None]:
        """Look for witnesses between the proved classes in ever dearer ways, pausing after each."""
        self._sift()
        yield
        if self._offered:
            self.split_by(self._offered)
            yield
        self.split_by(self.replay.random_starts(min(_MORE_TRIALS, _MOST_LANES // len(self.labels) + 1), 1))
        yield
        for branch, classes in enumerate(proved):
            for first, second in combinations([members[0] for members in classes], 2):
                for name, diagnoser in self.panel:
                    if self._colours[branch][first] == self._colours[branch][second]:
                        answer = self._ask(name, diagnoser, branch, first, second)
                        if answer is not None and answer.witness is not None:
                            self.split_by([answer.witness])
        yield

    @cached_property
    def replay(self) -> Replay:
        return Replay(self.history, self.wires, self.selector)

    def _sift(self) -> None:
        if not self._sifted:
            self._sifted = True
            self.split_by(self.replay.random_starts(_FIRST_TRIALS, 0))

    def split_by(self, starts: Sequence[Mapping[int, int]]) -> None:
        """Follow these inputs, and keep as witnesses those that split a class."""
        for trial in self.replay.trials(starts):
            old = self._colours[trial.branch]
            new = [(*colour, extra) for colour, extra in zip(old, trial.colours, strict=True)]
            if len(set(new)) > len(set(old)):
                self._colours[trial.branch] = new
                self.trials.append(trial)
        for name, branch, first, second in self._claims:
            if self._colours[branch][first] != self._colours[branch][second]:
                entry = registry_of(self.panel.config).find("diagnoser", name)
                raise PluginError(f"{entry} called two labels the same, but a witness tells them apart")

    def _same(self, branch: int, first: int, second: int, refuted: Callable[[], bool]) -> bool | None:
        for name, diagnoser in self.panel:
            if diagnoser.costly and not self._sifted:
                self._sift()
                if refuted():
                    return None
            if self._colours[branch][first] != self._colours[branch][second]:
                return False
            answer = self._ask(name, diagnoser, branch, first, second)
            if answer is None:
                continue
            if answer.same:
                self.provers.add(name)
                self._claims.append((name, branch, first, second))
            elif answer.witness is not None and diagnoser.costly:
                self.split_by([answer.witness])
            elif answer.witness is not None:
                self._offered.append(answer.witness)
            return answer.same
        return False

    def _ask(self, name: str, diagnoser: Diagnoser, branch: int, first: int, second: int) -> Comparison | None:
        question = (name, branch, second, first) if first < second else (name, branch, first, second)
        if question not in self._answers:
            wires, left, right = self.wires, self.labels[first], self.labels[second]
            if self.selector:
                wire, label = self.selector[0], self.selector[1] ^ 1 ^ branch
                wires, left, right = (wire, *wires), (label, *left), (label, *right)
            answer = diagnoser.compare(self.history, wires, left, right)
            self.panel.calls[f"diagnoser {name}"] += answer is not None
            self._answers[question] = answer
        return self._answers[question]
