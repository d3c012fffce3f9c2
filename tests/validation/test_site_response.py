"""Site response, soil springs and spectrum matching against closed forms."""

import math

import numpy as np
import pytest
from scipy import signal

from fragcat_compute.dynamics import matching, sampling
from fragcat_compute.dynamics.ground import Envelope, Motion
from fragcat_compute.dynamics.soil_column import Column, Darendeli, Layer, SoilTable, site_response
from fragcat_compute.dynamics.soil_springs import (
    Block,
    block_modes,
    peak_displacement,
    springs_under,
)
from tests.support.models import need_pystrata

SECONDS = np.arange(1000) / 100
PULSE = Motion(0.01, 2 * np.sin(2 * np.pi * 2 * SECONDS) * np.exp(-((SECONDS - 3) ** 2)))
ROCK = Layer(0, 900, 2300, 0.01)


def uniform_layer(hertz, velocity, ratio):
    """Outcrop to surface, for 20 m of damped soil on elastic rock."""

    def complex_velocity(speed, damping):
        return speed * np.sqrt(math.sqrt(1 - 4 * damping**2) + 2j * damping)

    soil = complex_velocity(velocity, ratio)
    angle = 2 * np.pi * hertz * 20 / soil
    impedance = 1800 * soil / (2300 * complex_velocity(900, 0.01))
    return 1 / (np.cos(angle) + 1j * impedance * np.sin(angle))


@pytest.mark.parametrize("slices", [1, 7])
def test_a_uniform_layer_has_its_analytical_transfer_function(slices):
    need_pystrata()
    found = site_response(Column([Layer(20, 200, 1800, 0.05, slices)], ROCK, 0), PULSE)
    expected = uniform_layer(found.frequencies_hz, 200, 0.05)
    assert found.converged
    assert found.transfer == pytest.approx(expected, 1e-9)
    surface = np.fft.irfft(expected * np.fft.rfft(PULSE.acceleration, 2 * len(expected) - 2))
    assert found.surface.acceleration == pytest.approx(surface, abs=1e-9)


def test_the_moduli_are_those_of_the_strains():
    need_pystrata()
    curves = SoilTable([1e-6, 1e-2], [1, 0.2], [0.01, 0.2])
    found = site_response(Column([Layer(20, 200, 1800, curves)], ROCK, 0), PULSE)
    along = math.log(0.65 * found.largest_strain / 1e-6) / math.log(1e4)
    assert found.moduli[0] == pytest.approx(1800 * 200**2 * (1 - 0.8 * along), 0.01)
    softened = uniform_layer(
        found.frequencies_hz, 200 * (1 - 0.8 * along) ** 0.5, 0.01 + 0.19 * along
    )
    assert np.abs(found.transfer).max() == pytest.approx(np.abs(softened).max(), 0.02)


@pytest.mark.parametrize(("water_table", "buoyant"), [(0, 800), (50, 1800)])
def test_darendelis_curve_is_taken_at_the_effective_stress(water_table, buoyant):
    need_pystrata()
    column = Column([Layer(20, 200, 1800, Darendeli(20, 2))], ROCK, water_table)
    found = site_response(column, PULSE)
    atmospheres = 2 / 3 * buoyant * 9.80665 * 10 / 101_325
    reference = (0.0352 + 0.001 * 20 * 2**0.3246) * atmospheres**0.3483 / 100
    expected = 1 / (1 + (0.65 * found.largest_strain / reference) ** 0.919)
    assert found.moduli[0] / found.initial_moduli[0] == pytest.approx(expected, 0.03)


def test_springs_on_a_uniform_soil_are_those_of_a_disc():
    block = Block(10, 10, 8, 1e6)
    sway, rocking = springs_under(block, np.array([3.0]), np.array([5e7, 5e7]), 0.25)
    assert sway == pytest.approx(32 * 0.75 * 5e7 * 5.6419 / 5, 1e-4)
    assert rocking == pytest.approx(8 * 5e7 * 5.7073**3 / 2.25, 1e-4)


def test_a_block_moves_as_its_equations_about_the_base_say():
    mass, height, sway, rocking = 1e6, 12.0, 4e8, 2e10
    inertia = mass * (8**2 / 12 + height**2 / 3)
    masses = np.array([[mass, mass * height / 2], [mass * height / 2, inertia]])
    per_mass = np.linalg.solve(masses, np.diag([sway, rocking]))
    system = np.block([[np.zeros((2, 2)), np.eye(2)], [-per_mass, np.zeros((2, 2))]])
    top = signal.lsim(
        (system, [[0], [0], [-1], [0]], [[1, height, 0, 0]], 0), PULSE.acceleration, SECONDS
    )[1]
    modes = block_modes(Block(8, 10, height, mass), sway, rocking)
    assert peak_displacement(modes, 0, PULSE) == pytest.approx(np.abs(top).max(), 2e-3)


def test_a_matched_motion_has_the_design_spectrum_and_its_pga():
    shape = matching.design_shape(2.5, 0.4)
    motion = matching.matched_motion(
        shape, Envelope(1.5, 10, 6), np.random.default_rng(3), 0.6
    ).motion
    assert motion.peak == 1
    times = motion.time_step * np.arange(len(motion.acceleration))
    for period, target in [(0.15, 2.5), (0.3, 2.5), (1, 1.0), (2, 0.5)]:
        omega = 2 * math.pi / period
        history = signal.lsim(([omega**2], [1, 0.1 * omega, omega**2]), motion.acceleration, times)
        assert np.abs(history[1]).max() == pytest.approx(target, 0.15)


def test_neighbouring_layers_are_correlated():
    shares = sampling.latin_hypercube(50_000, 3, np.random.default_rng(0))
    covariance = np.cov(sampling.chained_scores(shares, 0.7))
    assert covariance == pytest.approx(
        0.7 ** np.abs(np.subtract.outer([0, 1, 2], [0, 1, 2])), abs=0.03
    )
