"""One step of the compiler for one gate: direct, or else diagnose and find."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from concordant_core._base.errors import InputError, UndecidedError
from concordant_core._base.limits import active_limits
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._config.config import Config
from concordant_core._labels.computing import Guard
from concordant_core._proof.bases.clashes import Branch, Classes
from concordant_core._proof.bases.finding import Finding
from concordant_core._proof.direct.moves import Move, Problem, make_move, occurring, sort_controls
from concordant_core._proof.direct.permutations import choose
from concordant_core._proof.direct.remembered import remembered_direct
from concordant_core._proof.state.register import Register
from concordant_core._proof.symmetries.sampled import SampledTests
from concordant_core._proof.ways import Cursor, Failure
from concordant_core._states.bases import Local, LocalBasis

if TYPE_CHECKING:
    from concordant_core._proof.hidden.marginals import Events, Marginals
    from concordant_core._proof.promise.procedure import GateAnalysis
    from concordant_core._proof.symmetries.diagnosis import Diagnosis, Panel

# Past this dimension it pays to get controls out of the small matrix before building it.
_SMALL = 16
# Decides a gate for which the diagnosers have proved too little. A move comes with the name of its method.
Settle = Callable[[Problem, "Diagnosis", tuple[Classes, ...] | None], tuple[Move, str] | Failure]


def _give_up(problem: Problem, diagnosis: Diagnosis, proved: tuple[Classes, ...] | None) -> Failure:
    return Failure("undecided", "The diagnosers prove no symmetry that keeps concordance.")


class Resolver:
    """`diagnoses` counts the times that it has looked at the history, and `calls` the work of each backend."""

    def __init__(self, register: Register, config: Config, names: Sequence[str], cursor: Cursor) -> None:
        self.register, self.config, self.names, self._cursor = register, config, names, cursor
        self.finding = Finding(config, register.bases)
        self.calls, self.diagnoses = self.finding.calls, 0
        self.sampled = SampledTests(config.sample_symmetries, config.symmetry_seed)
        self._moves: dict[tuple[Gate, tuple[Local, ...], bool], Move | None] = {}
        self._found: dict[tuple[Gate, tuple[LocalBasis, ...], tuple[Classes, ...], bool], Move | None] = {}
        self._analysed: dict[tuple[Gate, tuple[LocalBasis, ...]], tuple[GateAnalysis, Move | None]] = {}

    @cached_property
    def panel(self) -> Panel:
        from concordant_core._proof.symmetries.diagnosis import Panel

        return Panel(self.config, self.calls)

    def prove(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str | Failure:
        """Carry out a gate that is a whole operation and name the method, or say why that cannot be done."""
        try:
            if (problem := self._problem(gate, sites)) is None:
                return "direct"
            if self.register.blind:
                return self._direct(problem, guards) or self._by_promise(problem, guards)
            return (
                self._discord_of_part(problem, guards)
                or self._direct(problem, guards)
                or self._by_symmetry(problem, guards, self._settle_or_sample)
            )
        except (InputError, UndecidedError) as error:
            return Failure.stopped("The gate could not be analysed", error)

    def directly(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        """The name of the method if the direct step carried the gate out, or nothing."""
        with suppress(InputError, UndecidedError):
            problem = self._problem(gate, sites)
            return "direct" if problem is None else self._direct(problem, guards)
        return ""

    def attempt(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        """The same by any proved symmetry. No effort goes into proving discord."""
        if (method := self.directly(gate, sites, guards)) or self.register.blind:
            return method
        with suppress(InputError, UndecidedError):
            problem = self._problem(gate, sites)
            if problem and isinstance(found := self._by_symmetry(problem, guards, _give_up), str):
                return found
        return ""

    def _problem(self, gate: Gate, sites: Sequence[int]) -> Problem | None:
        locals_ = self.register.locals
        problem = sort_controls(gate, sites, locals_, ())
        if problem is None or not problem.quantum or problem.dimension(locals_) <= _SMALL:
            return problem
        freed = [control for control in problem.quantum if self.to_standard(control[0])]
        quantum = tuple(control for control in problem.quantum if locals_[control[0]].basis.name != "Z")
        return problem._replace(classical=(*problem.classical, *freed), quantum=quantum).narrowed(locals_)

    def _direct(self, problem: Problem, guards: Sequence[Guard]) -> str:
        locals_ = self.register.locals
        key = (
            problem.matrix(locals_),
            tuple([locals_[s] for s in problem.sites]),
            bool(guards or problem.classical),
        )
        if key not in self._moves:
            self._moves[key] = remembered_direct(*key, self.finding)
        if move := self._moves[key]:
            self._commit(move, problem, guards)
        return "direct" if move else ""

    def _commit(self, move: Move, problem: Problem, guards: Sequence[Guard]) -> None:
        register = self.register
        wires = [register.wires[site] for site in problem.sites]
        if move.always:
            register.emit(move.always, wires)
        if move.active:
            register.emit(move.active, wires, [*guards, *register.guards_on(problem.classical)])
        for site, local in zip(problem.sites, move.locals, strict=True):
            register.locals[site] = local

    def diagnosis(self, sites: Sequence[int], selector: Guard | None) -> Diagnosis:
        """Begin to diagnose the classes of these sites. `selector` is met where the operation is active."""
        from concordant_core._proof.symmetries.diagnosis import Diagnosis

        register = self.register
        self.diagnoses += 1
        possible = occurring([register.locals[site] for site in sites])
        return Diagnosis(self.panel, register.history, [register.wires[site] for site in sites], selector, possible)

    def to_standard(self, site: int) -> bool:
        """Give a qudit the computational basis if it is maximally mixed and independent of the rest."""
        register, local = self.register, self.register.locals[site]
        if local.label is not None or register.blind:
            return False
        diagnosis = self.diagnosis([site], None)
        proved = diagnosis.proved(lambda: len(diagnosis.witnessed()[0]) > 1)
        if proved is None or len(proved[0]) > 1:
            return False
        register.locals[site] = register.bases.standard(local.basis.dimension).free
        return True

    def _by_symmetry(self, problem: Problem, guards: Sequence[Guard], otherwise: Settle) -> str | Failure:
        """Carry out the gate and name the diagnoser that it took. If they prove too little, `otherwise` decides."""
        register = self.register
        every = [*guards, *register.guards_on(problem.classical)]
        with register.flags() as flags:
            diagnosis, proved, move = self._diagnose(problem, flags.selector(every))
            found = (move, "") if move else otherwise(problem, diagnosis, proved)
        if isinstance(found, Failure):
            return found
        self._commit(found[0], problem, guards)
        if move is None or proved is None:
            return found[1]
        if diagnosis.impossible and len(every) == len(problem.classical) == 1 and diagnosis.selector == every[0]:
            # A branch whose labels all proved impossible shows that the control is constant.
            (site, label), never = problem.classical[0], [len(classes) == 1 for classes in proved]
            if any(never):
                register.locals[site] = register.locals[site].basis.fixed[label ^ never[1]]
        return next((name for name in reversed(self.config.diagnosers) if name in diagnosis.provers), "constants")

    def _discord_of_part(self, problem: Problem, guards: Sequence[Guard]) -> Failure | None:
        """Prove discord for a gate too wide for a finder, by projecting its independent controls but two.

        Projecting a qudit of a concordant state leaves the rest concordant. The converse fails, so this only refutes.
        """
        register, most = self.register, active_limits().finder_dimension
        if len(problem.quantum) < 3 or problem.dimension(register.locals) <= most:
            return None
        steps = (step.targets + step.controls for step in register.history.steps)
        linked = {wire for wires in steps if len(wires) > 1 for wire in wires}
        alone = [
            (site, value)
            for site, value in problem.quantum
            if register.wires[site] not in linked and all(v[value] for v in register.locals[site].basis.vectors)
        ]
        part = problem.without(alone[2:])
        if part.dimension(register.locals) > most:
            return None
        with register.flags() as flags:
            selector = flags.selector([*guards, *register.guards_on(part.classical)])
            diagnosis, proved, move = self._diagnose(part, selector)
            found = move or self._settle(part, diagnosis, proved)
        return found if isinstance(found, Failure) and found.verdict == "discordant" else None

    def _by_promise(self, problem: Problem, guards: Sequence[Guard]) -> str | Failure:
        from concordant_core._proof.promise.procedure import analyse

        register = self.register
        if guards:
            return Failure("undecided", "--trust-promise cannot analyse a gate under a classical condition")
        # The paper's procedure sees the whole gate, so every control joins the matrix.
        problem = problem._replace(classical=(), quantum=problem.controls(register.locals))
        key = problem.matrix(register.locals), self._bases(problem)
        if key not in self._analysed:
            self._analysed[key] = analyse(*key, self.finding)
        analysis, move = self._analysed[key]
        if move is not None:
            self._commit(move, problem, ())
            return "promise"
        on = ", ".join(self.names[site] if site < len(self.names) else "an ancilla" for site in problem.sites)
        choices = " or ".join(f"({', '.join(names)})" for names in analysis.names)
        reason = (
            f"local-basis ambiguity at gate {self._cursor.index}: the bases of ({on}) could become {choices}, and only "
            "the state can tell which. Run without --trust-promise to use the state."
        )
        return Failure("undecided", reason, {"competing_bases": analysis.names})

    def _diagnose(
        self, problem: Problem, selector: Guard | None
    ) -> tuple[Diagnosis, tuple[Classes, ...] | None, Move | None]:
        """The diagnosis, the classes that it proves and their move."""
        diagnosis = self.diagnosis(problem.sites, selector)
        proved = diagnosis.proved(lambda: self._solve(problem, diagnosis.witnessed()) is None)
        return diagnosis, proved, self._solve(problem, proved, bool(diagnosis.impossible)) if proved else None

    def _bases(self, problem: Problem) -> tuple[LocalBasis, ...]:
        return tuple([self.register.locals[site].basis for site in problem.sites])

    def _branches(self, gate: Gate, old: Sequence[LocalBasis], classes: Sequence[Classes]) -> list[Branch]:
        idle = [(self.finding.basis_states(old), classes[0])] if len(classes) > 1 else []
        return [*idle, (self.finding.basis_states(old, gate), classes[-1])]

    def _solve(self, problem: Problem, classes: tuple[Classes, ...], first_is_empty: bool = False) -> Move | None:
        gate, old = problem.matrix(self.register.locals), self._bases(problem)
        key = gate, old, classes, first_is_empty
        if key not in self._found:
            move, found = None, self.finding.solve(self._branches(gate, old, classes), old)
            if found is not None:
                bases, supports = found
                tables = [choose(gate.dims, zip(c, s, strict=True)) for c, s in zip(classes, supports, strict=True)]
                move = make_move(bases, tables, [y for each in supports for ys in each[first_is_empty:] for y in ys])
            self._found[key] = move
        return self._found[key]

    def _settle_or_sample(
        self, problem: Problem, diagnosis: Diagnosis, proved: tuple[Classes, ...] | None
    ) -> tuple[Move, str] | Failure:
        found = self._settle(problem, diagnosis, proved)
        if not isinstance(found, Failure):
            return found, "marginal"
        if found.verdict != "undecided" or not self.sampled.trials:
            return found
        # No class counts as empty, since later gates would take a label that is only rare for impossible.
        while move := self._solve(problem, classes := diagnosis.witnessed()):
            if (witness := self.sampled.witness(diagnosis, classes)) is None:
                self.sampled.accept(self._cursor.index)
                return move, "sampled"
            diagnosis.split_by([witness])
        return found if self._marginals(diagnosis) else self._by_witnesses(problem, diagnosis, None)

    def _settle(self, problem: Problem, diagnosis: Diagnosis, proved: tuple[Classes, ...] | None) -> Move | Failure:
        """Decide a gate for which the diagnosers have proved too little."""
        marginals = self._marginals(diagnosis)
        return self._by_marginals(problem, marginals) if marginals else self._by_witnesses(problem, diagnosis, proved)

    def _marginals(self, diagnosis: Diagnosis) -> Marginals | None:
        """These take the place of witnesses where a hidden wire has a part in the state."""
        from concordant_core._proof.hidden.marginals import Marginals

        marginals = Marginals(self.register, diagnosis)
        return marginals if marginals.involves_hidden() else None

    def _by_marginals(self, problem: Problem, marginals: Marginals) -> Move | Failure:
        for span in marginals.spans():
            events = span.independent()
            found = list(map(marginals.classes_of, events))
            classes = tuple(tuple(filter(None, each)) for each in found)
            move = self._solve(problem, classes, first_is_empty=span.covers and all(each[0] for each in found))
            if move and span.covers:
                return move
            if not move and span.within:
                return self._discord(problem, classes, events)
        return Failure(
            "undecided",
            "Try --sample-symmetries N, for a bound in place of a proof. The gate keeps concordance only if the state "
            "that noise, a measurement or a reset left has a symmetry, which could be neither proved nor refuted.",
        )

    def _by_witnesses(self, problem: Problem, diagnosis: Diagnosis, proved: tuple[Classes, ...] | None) -> Failure:
        if proved is not None and all(self._solve(problem, diagnosis.witnessed()) for _ in diagnosis.search(proved)):
            tried = ", ".join(self.config.diagnosers) or "none"
            advice = (
                "a higher --option diagnoser.sat.conflicts=N"
                if "sat" in self.config.diagnosers
                else "adding sat to --diagnosers"
            )
            return Failure(
                "undecided",
                f"Try {advice}, or --sample-symmetries N for a bound in place of a proof. The gate keeps concordance "
                f"only if the state has a symmetry, which the tests ({tried}) could neither prove nor refute.",
            )
        return self._discord(problem, diagnosis.witnessed(), diagnosis)

    def _discord(self, problem: Problem, classes: Sequence[Classes], grounds: Diagnosis | Events) -> Failure:
        """`grounds` has the witnesses or the events that tell the classes apart."""
        from concordant_core._proof.evidence import Evidence

        branches = self._branches(problem.matrix(self.register.locals), self._bases(problem), classes)
        return Evidence(self.register, self.names).of_gate(problem, branches, grounds, self.finding)
