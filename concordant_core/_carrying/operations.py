"""Carrying out one operation of any kind, and what to do when a gate has no move."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from concordant_core._carrying.backlog import Backlog
from concordant_core._carrying.dynamics import Dynamics, recorder
from concordant_core._carrying.windows import Windows
from concordant_core._circuit.circuit import Circuit
from concordant_core._circuit.formulas import TRUE, Formula, substitute, variables
from concordant_core._circuit.gates import Gate
from concordant_core._circuit.operations import Measurement, Operation, Oracle, Reset
from concordant_core._circuit.states import certain, make_state
from concordant_core._config import Config
from concordant_core._errors import InputError, UndecidedError
from concordant_core._numbers.vectors import standard_basis
from concordant_core._proof.moves import Problem, sort_controls
from concordant_core._proof.oracles import factors
from concordant_core._proof.register import Guard, Register
from concordant_core._proof.resolver import IN_PARTS, Failure, Resolver, Stop

# Past this dimension it pays to get controls out of the small matrix before building it.
_SMALL = 16
# Copies of labels are shared between gates, but each doubles the states of a block. More count as one flag.
_MOST_COPIES = 3


class Executor:
    """`failure` is the first gate that had no move. With `carry_on` unset, that is where it stops.

    A classical control of a gate in a window joins the block, which keeps what the block needs to close as a
    permutation. With `apart` set it stays outside, and the block depends on a copy of its label instead.
    `joined` says whether that would have made a difference.
    """

    def __init__(self, circuit: Circuit, config: Config, carry_on: bool, apart: bool = False) -> None:
        self.config, self.carry_on, self.apart, self.joined = config, carry_on, apart, False
        self.register = Register(circuit.initial, blind=config.trust_promise)
        self.resolver = Resolver(self.register, config, circuit.names)
        self.windows = Windows(self.resolver)
        self.backlog = Backlog(self.windows, config.window, partial(self._carry_out, whole=False, may_wait=False))
        self.dynamics = Dynamics(self.backlog, circuit.bit_dims)
        self.failure: tuple[int, Failure] | None = None
        self._patience = self._waiting = 0

    def execute(self, index: int, operation: Operation) -> str:
        """Returns the name of the method that decided the operation."""
        action, sites, _, conditions = operation
        self.windows.now = index
        if isinstance(action, Gate) and not conditions:
            return self._gate(action, sites, (), whole=True)
        with self.register.flags() as flags:
            guards = self.dynamics.guards(conditions, flags)
            if guards is None:
                return "direct"
            if isinstance(action, Gate):
                return self._gate(action, sites, guards, whole=True)
            if isinstance(action, Oracle):
                return self._oracle(action.formula, sites, guards)
            if guards:
                return self._guarded(action, sites[0], guards)
        if isinstance(action, Measurement):
            self.dynamics.write(action.bit, self.dynamics.measure(sites[0], action.basis))
        else:
            self.dynamics.reset(sites[0], action.state)
        return action.name

    def _gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard], whole: bool) -> str:
        """`whole` says that the gate is all of its operation, so that its discord is the circuit's."""
        if self.failure is not None:
            problem = sort_controls(gate, sites, self.register.locals, self.backlog)
            if problem is None:
                return "direct"
            if any(site in self.backlog for site in problem.sites) and self._kept_apart(problem, guards):
                return "window"
            if self.backlog.takes(*problem.with_controls(problem.controls(self.register.locals)), guards):
                return "window"
        return self._carry_out(gate, sites, guards, whole, may_wait=True)

    def _kept_apart(self, problem: Problem, guards: Sequence[Guard]) -> bool:
        """Carry out a gate that needs a window with its classical controls as guards, if they are to stay outside."""
        problem = problem.with_classical_target_as_control(self.register.locals, self.backlog)
        self.joined |= bool(problem.classical)
        if not (self.apart and problem.classical):
            return False
        register = self.register
        with register.flags() as flags:
            extra = self.resolver.guards(problem, ())
            if len(extra) > _MOST_COPIES:
                extra = [(flags.parity([extra]), 1)]
            else:
                extra = [(register.copy_of(wire), label) for wire, label in extra]
            self._gate(*problem.with_controls(problem.quantum), [*guards, *extra], whole=False)
        return True

    def _carry_out(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard], whole: bool, may_wait: bool) -> str:
        windows, register = self.windows, self.register
        insist = False
        while True:
            problem = sort_controls(gate, sites, register.locals, windows.block_of)
            if problem is None:
                return "direct"
            if not any(site in windows.block_of for site in problem.sites):
                first = self.failure is None
                if method := self._resolve(problem, guards, whole, insist):
                    return method
                problem = sort_controls(gate, sites, register.locals, windows.block_of)
                assert problem is not None
                if may_wait and self._kept_apart(problem, guards):
                    return "window"
                if first and self.backlog.takes(*problem.with_controls(problem.controls(register.locals)), guards):
                    return "window"
            classical = [site for site, _ in problem.classical]
            if len(windows.members([*classical, *problem.sites])) <= self.config.window:
                windows.absorb(gate, problem.controls(register.locals), problem.targets, guards)
                return "window"
            if windows.relieve(problem.sites) or (not insist and self._patience):
                insist = True
            elif len(classical) > 1 and len(windows.members(problem.sites)) < self.config.window:
                # The classical controls count as one: a flag that says whether they are all met.
                with register.flags() as flags:
                    flag = flags.parity([self.resolver.guards(problem, guards)])
                    windows.absorb(gate, problem.quantum, problem.targets, [(flag, 1)])
                return "window"
            else:
                raise Stop(overflow=windows.members([*classical[:1], *problem.sites]))

    def _resolve(self, problem: Problem, guards: Sequence[Guard], whole: bool, insist: bool) -> str:
        """The method that carried the gate out with no window, or nothing."""
        first = self.failure is None
        try:
            outcome = self._attempt(self._shrink(problem), guards, whole, insist)
        except (InputError, UndecidedError) as error:
            outcome = Failure("undecided", f"The gate could not be analysed: {error}.")
        if isinstance(outcome, str):
            if outcome not in ("", "direct"):
                self._patience = 0
            return outcome
        if first:
            self.failure = self.windows.now, outcome
            if not self.carry_on:
                raise Stop
        else:
            # Where gates keep failing, as in a transpiled circuit, diagnose ever more rarely.
            self._waiting = self._patience = 2 * self._patience + 1
        return ""

    def _attempt(self, problem: Problem, guards: Sequence[Guard], whole: bool, insist: bool) -> str | Failure:
        resolver, explain = self.resolver, whole and self.failure is None
        if explain and not self.config.trust_promise and (failure := resolver.discord_of_part(problem, guards)):
            return failure
        if move := resolver.direct(problem, bool(guards)):
            resolver.commit(move, problem, guards)
            return "direct"
        if self.config.trust_promise:
            # The promise is about whole operations only.
            return resolver.by_promise(problem, guards, self.windows.now) if whole else IN_PARTS
        if self._waiting and not insist:
            self._waiting -= 1
            return ""
        return resolver.by_symmetry(problem, guards, explain)

    def _shrink(self, problem: Problem) -> Problem:
        locals_ = self.register.locals
        if not problem.quantum or problem.dimension(locals_) <= _SMALL:
            return problem
        freed = [control for control in problem.quantum if self.resolver.to_standard(control[0])]
        quantum = tuple(control for control in problem.quantum if locals_[control[0]].basis.name != "Z")
        return replace(problem, classical=(*problem.classical, *freed), quantum=quantum).narrowed(locals_)

    def _oracle(self, formula: Formula, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        register, in_windows = self.register, self.backlog

        def classical(site: int) -> bool:
            return site not in in_windows and register.locals[site].basis.name == "Z"

        constants = {s: k for s in sites if classical(s) and (k := register.locals[s].label) is not None}
        formula = substitute(formula, constants)
        quantum = {site for site in variables(formula) if not classical(site)}
        if len(quantum) > 1:
            quantum = {s for s in sorted(quantum) if s in in_windows or not self.resolver.to_standard(s)}
        parts = list(factors(formula, quantum))
        methods = []
        for gate, qubits, switch in parts:
            with register.flags() as flags:
                extra = [] if switch == TRUE else [flags.formula(switch)]
                methods.append(self._gate(gate, qubits, [*guards, *extra], whole=len(parts) == 1))
        return next((method for method in methods if method != "direct"), "direct")

    def _guarded(self, action: Measurement | Reset, site: int, guards: Sequence[Guard]) -> str:
        """A conditional measurement or reset, as a conditional gate with an ancilla that is then dropped."""
        register, dynamics = self.register, self.dynamics
        size = register.locals[site].basis.dimension
        if isinstance(action, Reset):
            ancilla = register.add_site(action.state)
            swap = Gate.from_permutation([y * size + x for x in range(size) for y in range(size)], (size, size))
            method = self._gate(swap, (site, ancilla), guards, whole=False)
            dynamics.discard(ancilla)
            return method
        ancilla = register.add_site(make_state(0, size))
        method = self._gate(recorder(action.basis), (site, ancilla), guards, whole=False)
        outcome = dynamics.measure(ancilla, standard_basis(size))
        dynamics.discard(ancilla)
        # The outcome is 0 where the condition fails, and there the bit keeps its old value.
        old, new = dynamics.wire(action.bit), register.history.add_wire(certain(size))
        register.add_into(outcome, new)
        with register.flags() as flags:
            register.add_into(old, new, guards=[(flags.parity([guards]), 0)])
        dynamics.forget(outcome)
        dynamics.write(action.bit, new)
        return method
