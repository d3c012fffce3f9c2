"""Every curve and loss of a portfolio, laid out in arrays."""

from collections.abc import Mapping, Sequence

import numpy as np

from fragcat_catalog.errors import InputError
from fragcat_catalog.records.fragility import NO_DAMAGE
from fragcat_catalog.text import _
from fragcat_compute.arrays import Floats
from fragcat_compute.damage.curve_bank import CurveBank, Indices, groups_of
from fragcat_compute.forms.lognormal import Lognormal
from fragcat_compute.queries.classes.loss_parts import BUILDING, CASUALTIES, CONTENTS, Part
from fragcat_compute.queries.portfolio.layout import Key
from fragcat_compute.queries.portfolio.matching import Term
from fragcat_compute.risk.lognormal_risk import crossings

MAX_STATES = 60


def _share_name(part: Part) -> str:
    return part.name if part.group == CASUALTIES else part.group


class Models:
    def __init__(self, matched: Mapping[Key, Sequence[Term]]) -> None:
        self.keys = {key: number for number, key in enumerate(matched)}
        self.terms = [term for terms in matched.values() for term in terms]
        self.key_of_term = [key for key, terms in matched.items() for __ in terms]
        self.counts = np.array([len(terms) for terms in matched.values()])
        self.first_terms = np.cumsum(self.counts) - self.counts
        self.weights = np.array([term.weight for term in self.terms])
        self.bank = CurveBank([term.model.curves for term in self.terms])
        self.labels = [" + ".join(term.pinned for term in terms) for terms in matched.values()]
        self._lay_out_states([terms[0] for terms in matched.values()])

        names = dict.fromkeys(_share_name(part) for term in self.terms for part in term.parts)
        self.shares = [
            BUILDING,
            CONTENTS,
            *(name for name in names if name not in (BUILDING, CONTENTS)),
        ]
        self.has_share = np.array(
            [
                [
                    all(name in map(_share_name, t.parts) for t in terms)
                    for terms in matched.values()
                ]
                for name in self.shares
            ]
        )
        self._linear = np.zeros((len(self.shares), self.bank.depth, len(self.terms)))
        self._is_curved = np.zeros(len(self.terms), dtype=bool)
        for column, term in enumerate(self.terms):
            for part in term.parts:
                if self._is_linear(part, term) and part.by_state is not None:
                    steps = np.diff(part.by_state, prepend=0.0)
                    self._linear[self.shares.index(_share_name(part)), : len(steps), column] += (
                        steps
                    )
                else:
                    self._is_curved[column] = True

    def _lay_out_states(self, firsts: Sequence[Term]) -> None:
        """States of the same name share a column. A vulnerability curve has none."""
        own = [() if term.model.is_mean_damage else tuple(term.model.names) for term in firsts]
        names: dict[str, str] = {}
        for name in (name for states in own for name in states):
            names.setdefault(name.casefold(), name)
        if len(names) > MAX_STATES:
            raise InputError(
                _(
                    "The curves have more than {most} different states. Split the inventory.",
                    most=MAX_STATES,
                )
            )
        self.states = [NO_DAMAGE, *names.values()] if names else []
        layouts = list(dict.fromkeys(own))
        self.layout_of_key = np.array([layouts.index(states) for states in own])
        self.state_rows = [
            [1 + list(names).index(n.casefold()) for n in states] for states in layouts
        ]

    @staticmethod
    def _is_linear(part: Part, term: Term) -> bool:
        return part.curve_id == term.model.id

    def shares_at(
        self, terms: Indices, intensity: Floats, exceedance: Floats
    ) -> tuple[Floats, bool]:
        """A row per share, and whether a repair cost had to be capped at replacement."""
        shares = np.zeros((len(self.shares), len(terms)))
        for share, state in zip(*np.nonzero(self._linear.any(axis=2)), strict=True):
            shares[share] += self._linear[share, state].take(terms) * exceedance[state]
        if self._is_curved.any():
            curved = np.flatnonzero(self._is_curved[terms])
            for number, rows in groups_of(terms[curved]):
                for part in self.terms[number].parts:
                    if not self._is_linear(part, self.terms[number]):
                        share = self.shares.index(_share_name(part))
                        shares[share, curved[rows]] += part.share(intensity[curved[rows]])
        is_capped = bool(shares[0].max(initial=0) > 1 + 1e-6)
        np.minimum(shares[0], 1, out=shares[0])
        return shares, is_capped

    def outputs(self, term: int, intensity: Floats) -> Floats:
        """One term's exceedances and then its shares, as rows, for intensities of any shape."""
        flat = intensity.ravel()
        terms = np.full(len(flat), term)
        exceedance = np.zeros((self.bank.depth, len(flat)))
        own = self.terms[term].model.curves.exceedance(flat)  # A steep hazard needs its far tail.
        exceedance[: len(own)] = own
        rows = np.concatenate([exceedance, self.shares_at(terms, flat, exceedance)[0]])
        return rows.reshape(len(rows), *intensity.shape)

    def knots(self, term: int) -> Floats:
        own = self.terms[term]
        lognormals = [form for form in own.model.curves.forms if isinstance(form, Lognormal)]
        knots = np.concatenate([own.model.curves.knots(), *(part.knots for part in own.parts)])
        return np.union1d(knots, [x for x in crossings(lognormals) if x < knots.max()])
