"""Time histories against values that OpenSees computed, and against closed forms."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, signal, stats

from fragcat_compute.dynamics import bouc_wen, linear_response, sampling, sections
from fragcat_compute.dynamics.frame import Braces, Frame, assemble
from fragcat_compute.dynamics.ground import Motion
from fragcat_compute.dynamics.structure import BoucWenParameters, oscillator
from fragcat_compute.dynamics.time_history import run_histories

OPENSEES = json.loads((Path(__file__).parent / "opensees.json").read_text(encoding="utf-8"))
FRAME = Frame(
    **{name: np.array(values) for name, values in OPENSEES["frame"].items()},
    law=BoucWenParameters(**OPENSEES["law"]),
    damping_ratio=0.05,
    p_delta=True,
)
STRUCTURES = {
    "bare": assemble(replace(FRAME, p_delta=False)),
    "p-delta": assemble(FRAME),
    "braced": assemble(FRAME, Braces(**OPENSEES["braces"])),
}
SECONDS = np.arange(801) / 100
WAVES = sum(size * np.sin(2 * np.pi * hertz * SECONDS) for size, hertz in OPENSEES["sines"])
MOTION = Motion(0.01, WAVES * np.sin(np.pi * SECONDS / 8))


def assert_follows(structure, displacements):
    found = run_histories([structure], [MOTION], keep_at=np.arange(1, 81) / 10)
    expected = np.transpose(displacements) @ structure.drift.T
    assert found.converged.all()
    assert np.all(np.abs(found.drift[0] - expected) < 0.005 * np.abs(expected).max(axis=0))


@pytest.mark.parametrize("name", STRUCTURES)
def test_a_frames_periods_are_those_of_opensees(name):
    assert STRUCTURES[name].periods == pytest.approx(OPENSEES["periods"][name], 1e-4)


@pytest.mark.parametrize("case", OPENSEES["oscillators"], ids=lambda case: str(case["law"]))
def test_a_yielding_oscillator_follows_opensees(case):
    structure = oscillator(**OPENSEES["oscillator"], law=BoucWenParameters(**case["law"]))
    assert_follows(structure, [case["displacement"]])


@pytest.mark.parametrize("name", OPENSEES["frame_displacements"])
def test_a_yielding_frame_follows_opensees(name):
    assert_follows(STRUCTURES[name], OPENSEES["frame_displacements"][name])


def test_a_collapse_leaves_the_other_cases_as_they_were():
    frame = STRUCTURES["p-delta"]
    both = run_histories([frame, frame], [MOTION.scaled(20), MOTION], collapse_drift=0.1)
    alone = run_histories([frame], [MOTION], collapse_drift=0.1)
    assert both.collapsed.tolist() == [True, False]
    assert both.peak_drift[1] == pytest.approx(alone.peak_drift[0], 1e-3)


@pytest.mark.parametrize("sharpness", [1, 2])
@pytest.mark.parametrize(("z", "step"), [(0, 3), (0.7, -2.5), (-0.8, 0.3), (0.99, 0.4)])
def test_one_step_of_the_law_solves_its_equation(sharpness, z, step):
    def slope(_, value):
        return (1 - 1.3 * abs(value) ** sharpness * (1 + np.sign(value * step)) / 2) / 1.2

    expected = integrate.solve_ivp(slope, (0, step), [z], rtol=1e-10, atol=1e-12).y[0, -1]
    found = bouc_wen.advance(*np.array([[z], [step], [1.2], [1.3]]), sharpness)
    assert found == pytest.approx([expected], 1e-6)


@pytest.mark.parametrize("period", [0.03, 0.4, 3.0])
def test_spectral_acceleration_is_that_of_scipy(period):
    omega, fine = 2 * math.pi / period, np.arange(0, 12, 0.001)
    system = ([omega**2], [1, 0.1 * omega, omega**2])
    history = signal.lsim(system, np.interp(fine, SECONDS, MOTION.acceleration), fine)[1]
    found = linear_response.spectral_acceleration(MOTION, period)
    assert found == pytest.approx(np.abs(history).max(), 5e-3)


@pytest.mark.parametrize("distribution", ["normal", "lognormal", "uniform"])
def test_a_latin_hypercube_has_its_mean_and_its_spread(distribution):
    shares = sampling.latin_hypercube(2000, 2, np.random.default_rng(0))
    assert sorted(np.floor(2000 * shares[0])) == list(range(2000))
    assert abs(stats.spearmanr(*shares).statistic) < 0.06
    values = sampling.quantiles(shares[0], distribution, 390, 0.29)
    assert (values.mean(), stats.variation(values)) == pytest.approx((390, 0.29), 3e-3)


def test_a_sections_moment_is_that_of_the_stress_block():
    area = 0.01 * 0.3 * 0.45
    block = area * 400e6 / (0.85 * 25e6 * 0.3)
    expected = area * 400e6 * (0.45 - block / 2)
    assert sections.yield_moment(0.3, 0.5, 0.01, 25e6, 400e6) == pytest.approx(expected)
    assert sections.concrete_modulus(25e6) == pytest.approx(23.5e9)
