"""The risk integral for many hazard curves on the same levels, as one matrix product.

Between two levels the rate is H exp(-s t), with s = ln(H_i / H_i+1) and t the position in
ln(intensity). As a power series in s, the integral of F |dH| there is a sum of powers of s, which
belong to the site, times moments of F, which belong to the curve. The series is cut at a relative
error of 1e-10, and the moments are worked out once per curve. The rules are those of
`hazard_curves.tabulated`: a saturated level is dropped, the last slope continues, and a curve that
falls to zero ends there.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from fragcat_compute.arrays import Floats
from fragcat_compute.risk.quadrature_risk import Curves

_TOLERANCE = 1e-10
_MAX_DROP = 6.0
"""A segment over which ln(rate) falls further is cut into pieces."""
_TAIL_TERMS = 20
"""A piece of the tail is as wide as it is far out, so each term gains threefold at any slope."""
_BLOCK = 1024
_SUBDIVISIONS = 3
_CELLS = 128


def _drops(rates: Floats) -> Floats:
    """How far ln(rate) falls over each segment; 0 where the segment does not count."""
    with np.errstate(divide="ignore", invalid="ignore"):
        drops = np.log(rates[:-1] / rates[1:])
    return np.where(np.isfinite(drops), drops, 0.0)


def largest_drops(rates: Floats) -> Floats:
    """Return the largest fall of ln(rate) from each level to the next, over all sites.

        drop[i] = max ln(H[i] / H[i+1]),   among the ratios that are finite

    Parameters
    ----------
    rates
        The rates of exceedance H, per year, with a row per site and a column per level.

    Returns
    -------
    drops
        Dimensionless, one per segment between two levels.
    """
    largest = np.ones(rates.shape[1] - 1)
    for start in range(0, len(rates), 4096):
        block = rates[start : start + 4096]
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            ratios = block[:, :-1] / block[:, 1:]
        ratios[~np.isfinite(ratios)] = 1
        np.maximum(largest, ratios.max(axis=0), out=largest)
    return np.log(largest)


def _terms_for(drop: float) -> int:
    terms, remainder = 1, drop / 2 * math.exp(drop)
    while remainder > _TOLERANCE:
        terms += 1
        remainder *= drop / 2 / terms
    return terms


@cache
def _gauss_legendre() -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(16)
    starts = np.arange(_SUBDIVISIONS)[:, None]
    places = ((starts + (nodes + 1) / 2) / _SUBDIVISIONS).ravel()
    return places, np.tile(weights / 2 / _SUBDIVISIONS, _SUBDIVISIONS)


@dataclass(frozen=True)
class SiteIntegral:
    """Some curves, made ready for any site whose drops are at most those it was made for."""

    segments: NDArray[np.intp]
    """For each piece, the segment whose power law it follows. Those with most terms come first."""
    middles: Floats
    """The middle of each piece, in widths of its segment, from that segment's start."""
    widths: Floats
    """The width of each piece, in widths of its segment."""
    counts: list[int]
    """For each power, how many of the first pieces have it."""
    moments: Floats
    """In the curves' unit: a row per curve, then one for the tail alone of the `watched` curve."""
    at_levels: Floats
    """The curves' values, with the same rows and a column per level."""
    beyond: tuple[float, Floats]
    """Where the curves have become level, in widths of the last segment, and their values there."""

    @classmethod
    def of(
        cls, curves: Curves, knots: Floats, levels: Floats, drops: Floats, watched: int
    ) -> "SiteIntegral":
        """Return the integral, with the curves' moments worked out by Gauss quadrature.

        Parameters
        ----------
        curves
            A function of intensity, with a row of values per curve, in any unit.
        knots
            Intensities between which the curves are smooth, in the curves' own unit.
        levels
            The rising intensities that all the sites share, in the same unit.
        drops
            The result of `largest_drops` for the sites, dimensionless.
        watched
            The row of the curve whose part from beyond the last level is also wanted.

        Returns
        -------
        integral
            Ready for `annual`.
        """
        logs, log_knots = np.log(levels), np.log(knots[knots > 0])
        steps, last = np.diff(logs), len(levels) - 2
        pieces = []
        for segment, drop in enumerate(drops):
            count = max(math.ceil(drop / _MAX_DROP), 1)
            terms = _terms_for(drop / count)
            pieces += [(terms, segment, at / count, 1 / count) for at in range(count)]
        end, width = 1.0, min(_MAX_DROP / 2 / max(drops[-1], 1e-9), 1 / steps[-1])
        while logs[last] + end * steps[-1] < min(log_knots.max(initial=-math.inf), 300):
            pieces.append((_TAIL_TERMS, last, end, width))
            end += width
            width = end - 1
        table = np.array(sorted(pieces, reverse=True)).T
        segments, starts, widths = table[1].astype(np.intp), table[2], table[3]
        counts = [int((table[0] > power).sum()) for power in range(int(table[0, 0]))]

        lower = logs[segments] + starts * steps[segments]
        moments = _moments(curves, log_knots, lower, widths * steps[segments], len(counts))
        moments = np.concatenate([moments, moments[[watched]] * (starts >= 1)])
        far_values = curves(np.exp([min(logs[last] + end * steps[-1], 300) + 1]))[:, 0]
        at_levels = curves(levels)
        return cls(
            segments,
            starts + widths / 2,
            widths,
            counts,
            np.concatenate([moments[:, n, :count] for n, count in enumerate(counts)], axis=1),
            np.r_[at_levels, 0 * at_levels[:1]],
            (end, np.r_[far_values, far_values[watched]]),
        )

    def annual(self, rates: Floats) -> Floats:
        """Return ∫ F |dH| for each curve F at each site, by the series described above.

        Parameters
        ----------
        rates
            The rates of exceedance H, per year, with a row per site and a column per level.

        Returns
        -------
        integrals
            In the unit of F per year, with a row per curve and a column per site. An extra last row
            is the part of the `watched` curve's integral from beyond the last level.
        """
        found = np.empty((len(self.moments), len(rates)))
        series = np.empty((self.moments.shape[1], min(len(rates), _BLOCK)))
        for start in range(0, len(rates), _BLOCK):
            block = np.ascontiguousarray(rates[start : start + _BLOCK].T)
            found[:, start : start + _BLOCK] = self._block(block, series[:, : block.shape[1]])
        return np.maximum(found, 0, out=found)

    def _block(self, rates: Floats, series: Floats) -> Floats:
        drops = _drops(rates)
        finite = np.where(np.isfinite(rates), rates, 0.0)
        piece_drops = drops[self.segments]
        ratios = piece_drops * self.widths[:, None]
        term = series[: self.counts[0]]
        np.exp(piece_drops * -self.middles[:, None], out=term)
        term *= finite[self.segments] * ratios
        used = self.counts[0]
        for count in self.counts[1:]:
            term = np.multiply(term[:count], ratios[:count], out=series[used : used + count])
            used += count
        found = self.moments @ series
        end, far_values = self.beyond
        found += far_values[:, None] * (finite[-1] * np.exp((1 - end) * drops[-1]))
        if not finite[-1].all():
            found += self.at_levels[:, :-1] @ np.where(rates[1:] == 0, finite[:-1], 0.0)
        return np.asarray(found)


def _moments(curves: Curves, knots: Floats, lower: Floats, widths: Floats, terms: int) -> Floats:
    """The mean of F (-t)^n / n! over each piece, with t from -1/2 to 1/2: [curve, n, piece]."""
    by_place = np.argsort(lower)
    top = lower[by_place[-1]] + widths[by_place[-1]]
    edges = np.union1d(np.r_[lower, top], knots[(knots > lower.min()) & (knots < top)])
    firsts = np.searchsorted(edges, lower[by_place])
    piece = by_place[np.searchsorted(firsts, np.arange(len(edges) - 1), side="right") - 1]
    places, weights = _gauss_legendre()
    logs = edges[:-1, None] + np.diff(edges)[:, None] * places
    weighted = (
        curves(np.exp(np.minimum(logs, 300))) * weights * (np.diff(edges) / widths[piece])[:, None]
    )
    offsets = 0.5 - (logs - lower[piece, None]) / widths[piece, None]
    powers = np.cumprod([np.ones_like(offsets), *(offsets / n for n in range(1, terms))], axis=0)
    by_interval = np.einsum("cig,nig->cni", weighted, powers, optimize=True)
    moments = np.empty((len(weighted), terms, len(lower)))
    moments[:, :, by_place] = np.add.reduceat(by_interval, firsts, axis=2)
    return moments


@dataclass(frozen=True)
class FrequentEvents:
    """What the events below one level add, if the slope above it continues to once a year."""

    level: int
    step: float
    """The width of the segment above the level, in ln(intensity)."""
    depths: Floats
    """The edges of the cells, as u = ln(level / intensity)."""
    values: Floats
    """The curves in each cell, with a row per curve."""

    @classmethod
    def of(cls, curves: Curves, knots: Floats, levels: Floats, level: int) -> "FrequentEvents":
        """Return the cells from a level down to where the curves vanish.

        Parameters
        ----------
        curves, knots, levels
            As for `SiteIntegral.of`.
        level
            The position of the first level with a finite rate.

        Returns
        -------
        events
            Ready for `annual`.
        """
        top, probes = levels[level], np.r_[0, np.geomspace(0.1, math.log(1e9), 40)]
        heights = curves(top * np.exp(-probes)).max(axis=0)
        counted = np.flatnonzero(heights > max(1e-9 * heights[0], 1e-14))
        end = probes[min(counted[-1] + 1, len(probes) - 1)] if len(counted) else 0.0
        corners = np.log(top / knots[(knots > top * math.exp(-end)) & (knots < top)])
        depths = np.union1d(end * np.linspace(0, 1, _CELLS) ** 1.5, corners[:_CELLS])
        middles = top * np.exp(-(depths[1:] + depths[:-1]) / 2)
        values = curves(np.r_[top, middles])[:, 1:]
        return cls(level, math.log(levels[level + 1] / top), depths, values)

    def annual(self, rates: Floats) -> Floats:
        """Return Σ F ΔH over the cells, with H = min(H0 exp(k u), 1) and k the site's first slope.

        It is within about 0.3 % of the integral.

        Parameters
        ----------
        rates
            The rates of exceedance H, per year, with a row per site and a column per level.

        Returns
        -------
        integrals
            In the unit of F per year, with a row per curve and a column per site.
        """
        first = rates[:, self.level]
        slopes = _drops(rates[:, self.level : self.level + 2].T)[0] / self.step
        found = np.zeros((len(self.values), len(rates)))
        for start in range(0, len(rates) * (len(self.depths) > 1), _BLOCK):
            part = slice(start, start + _BLOCK)
            with np.errstate(divide="ignore"):
                logs = np.log(first[part]) + self.depths[:, None] * slopes[part]
            found[:, part] = self.values @ np.diff(np.exp(np.minimum(logs, 0)), axis=0)
        return found
