"""Every curve and loss of a portfolio, laid out in arrays."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.records.fragility import NO_DAMAGE
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import CurveBank, Indices, groups_of
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.queries.classes.loss_parts import Part
from fragcat_compute.queries.earthquakes.buildings import METRE
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.loss_types import LOSS, OUTPUTS
from fragcat_compute.queries.portfolio.matching import Member, Term
from fragcat_compute.risk.lognormal_risk import crossings

MAX_STATES = 60


def _steps(parts: Sequence[Sequence[Part]], shares: Sequence[str], depth: int) -> Floats:
    """What each state adds to each share, with a column per term."""
    found = np.zeros((len(shares), depth, len(parts)))
    for column, own in enumerate(parts):
        for part in own:
            steps = found[shares.index(part.group), : len(part.by_state), column]
            steps += part.by_state
            steps[1:] -= part.by_state[:-1]
    return found


def _add(shares: Floats, steps: Floats, terms: Indices, exceedance: Floats) -> None:
    for share, state in zip(*np.nonzero(steps.any(axis=2)), strict=True):
        shares[share] += steps[share, state].take(terms) * exceedance[state]


class _Component:
    """At most one further set of curves for each term, such as its drift-sensitive parts'."""

    def __init__(
        self, terms: Sequence[Term], parts: Sequence[list[Part]], shares: Sequence[str]
    ) -> None:
        firsts = [own[0] if own else None for own in parts]
        stand_in = next(filter(None, firsts))
        self._bank = CurveBank([(part or stand_in).model.curves for part in firsts])
        self._steps = _steps(parts, shares, self._bank.depth)
        self._is_written_off = np.array([bool(part and part.written_off_by) for part in firsts])
        # The occupancies of one class and code level share their response.
        numbers: dict[object, int] = {None: 0}
        self._responses: dict[int, Callable[[Floats], Floats]] = {}
        self._response_of = np.zeros(len(terms), dtype=np.intp)
        for at, (term, part) in enumerate(zip(terms, firsts, strict=True)):
            if part and part.response:
                corners = None if part.corners is None else part.corners.tobytes()
                key = term.pinned, part.model.id, corners, term.route and term.route.capacity_id
                self._response_of[at] = number = numbers.setdefault(key, len(numbers))
                self._responses.setdefault(number, part.response)

    def add_to(self, shares: Floats, terms: Indices, intensity: Floats, ruin: Floats) -> None:
        felt = intensity.copy()
        for number, rows in groups_of(self._response_of.take(terms)):
            if number:
                felt[rows] = self._responses[number](intensity[rows])
        exceedance = self._bank.exceedance(terms, felt)
        np.maximum(exceedance, ruin * self._is_written_off.take(terms), out=exceedance)
        _add(shares, self._steps, terms, exceedance)


class Models:
    def __init__(self, matched: Mapping[Key, Sequence[Member]]) -> None:
        mixtures = list(matched.values())
        members = [member for own in mixtures for member in own]
        numbers = {term: at for at, term in enumerate(dict.fromkeys(m.term for m in members))}
        self.keys = {key: number for number, key in enumerate(matched)}
        self.terms = list(numbers)
        self.counts = np.array([len(own) for own in mixtures])
        self.first_members = np.cumsum(self.counts) - self.counts
        self.term_of_member = np.array([numbers[member.term] for member in members])
        self.weights = np.array([member.weight for member in members])
        self.state_weights = self.weights * [member.gives_states for member in members]
        self.bank = CurveBank([term.model.curves for term in self.terms])
        self.labels = [" + ".join(dict.fromkeys(m.term.pinned for m in own)) for own in mixtures]
        self._lay_out_states([own[0].term for own in mixtures])

        groups = [dict.fromkeys(part.group for part in term.parts) for term in self.terms]
        known = dict.fromkeys(name for own in groups for name in own)
        usual = [output.name for output in OUTPUTS.values() if output.name in known]
        self.shares = list(dict.fromkeys([LOSS, *usual, *known]))
        """The names of the outputs."""
        has = np.array([[name in own for own in groups] for name in self.shares])
        covered = has[:, self.term_of_member] * self.weights
        self.has_share = np.add.reduceat(covered, self.first_members, axis=1) > 1 - 1e-4

        plain = [[p for p in term.parts if p.curve_id == term.model.id] for term in self.terms]
        self._linear = _steps(plain, self.shares, self.bank.depth)
        self._worst = np.array([len(term.model.names) - 1 for term in self.terms])
        others = [self._by_curves(term) for term in self.terms]
        self._components = [
            _Component(self.terms, [own[at] if own[at:] else [] for own in others], self.shares)
            for at in range(max(map(len, others)))
        ]

    @staticmethod
    def _by_curves(term: Term) -> list[list[Part]]:
        found: dict[object, list[Part]] = {}
        for part in term.parts:
            if part.curve_id != term.model.id:
                key = part.model.id, part.response, bool(part.written_off_by)
                found.setdefault(key, []).append(part)
        return list(found.values())

    def _lay_out_states(self, firsts: Sequence[Term]) -> None:
        """States of the same name share a column. A vulnerability curve has none."""
        own = [() if term.model.is_mean_damage else tuple(term.model.names) for term in firsts]
        layouts = {states: at for at, states in enumerate(dict.fromkeys(own))}
        names: dict[str, str] = {}
        for name in (name for states in layouts for name in states):
            names.setdefault(name.casefold(), name)
        if len(names) > MAX_STATES:
            raise InputError(
                _(
                    "The curves have more than {most} different states. Split the inventory.",
                    most=MAX_STATES,
                )
            )
        self.states = [NO_DAMAGE, *names.values()] if names else []
        self.layout_of_key = np.array([layouts[states] for states in own])
        self.state_rows = [
            [1 + list(names).index(n.casefold()) for n in states] for states in layouts
        ]

    def terms_of(self, key: int) -> Indices:
        first = self.first_members[key]
        return self.term_of_member[first : first + self.counts[key]]

    def shares_at(
        self, terms: Indices, intensity: Floats, exceedance: Floats
    ) -> tuple[Floats, bool]:
        """A row per share, and whether a repair cost had to be capped at replacement."""
        shares = np.zeros((len(self.shares), len(terms)))
        _add(shares, self._linear, terms, exceedance)
        if self._components:
            ruin = exceedance[self._worst.take(terms), np.arange(len(terms))]
            for component in self._components:
                component.add_to(shares, terms, intensity, ruin)
        is_capped = bool(shares[0].max(initial=0) > 1 + 1e-6)
        return np.minimum(shares, 1, out=shares), is_capped

    def outputs(self, term: int, intensity: Floats) -> Floats:
        """One term's exceedances and then its shares, as rows, for intensities of any shape.

        It is exact in the far tails, which a steep hazard needs.
        """
        own, depth = self.terms[term], self.bank.depth
        flat = intensity.ravel() - self._floor(own)
        rows = np.zeros((depth + len(self.shares), len(flat)))
        rows[: len(own.model.names)] = own.model.curves.exceedance(flat)
        rows[depth:] = self._linear[:, :, term] @ rows[:depth]
        for parts in self._by_curves(own):
            exceedance = parts[0].exceedance(flat)
            rows[depth:] += _steps([parts], self.shares, len(exceedance))[:, :, 0] @ exceedance
        return np.minimum(rows, 1, out=rows).reshape(len(rows), *intensity.shape)

    def knots(self, term: int) -> Floats:
        own = self.terms[term]
        lognormals = [form for form in own.model.curves.forms if isinstance(form, Lognormal)]
        knots = np.concatenate([own.model.curves.knots(), *(part.knots for part in own.parts)])
        knots = np.union1d(knots, [x for x in crossings(lognormals) if x < knots.max()])
        return knots + self._floor(own)

    @staticmethod
    def _floor(term: Term) -> float:
        measure = term.model.measure
        is_flood = term.floor_m and measure.name == "flood depth"
        return (term.floor_m or 0) * METRE.factor_to(measure.scale) if is_flood else 0.0
