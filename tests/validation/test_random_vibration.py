"""The covariance solver against closed forms, integrals and Monte Carlo histories."""

import math
import tomllib

import numpy as np
import pytest
from scipy import integrate, stats

from fragcat_compute.dynamics import bouc_wen
from fragcat_compute.dynamics.covariance import Process, Response, random_response
from fragcat_compute.dynamics.damage_index import StrengthDrop, damage_of, failure_probability
from fragcat_compute.dynamics.frame import Frame, assemble
from fragcat_compute.dynamics.ground import Envelope, Excitation, KanaiTajimi, sample_motion
from fragcat_compute.dynamics.peaks import peak_distribution, upcrossing_rate
from fragcat_compute.dynamics.structure import BoucWenParameters
from fragcat_compute.queries.derivations.examples import example_text
from tests.support.models import changed

SOIL = KanaiTajimi(5 * math.pi, 0.6)


def kanai_tajimi(omega):
    """Equation 1 of Lee 1994, for S0 = 1."""
    ratio = (omega / (5 * math.pi)) ** 2
    return (1 + 4 * 0.36 * ratio) / ((1 - ratio) ** 2 + 4 * 0.36 * ratio)


@pytest.mark.parametrize(
    ("period", "ratio", "duration"),
    [(1, 0.05, 100), (1, 0.05, 1.3), (0.02, 0.02, 600), (5, 0.01, 30), (0.3, 0.7, 0.05)],
)
def test_a_linear_oscillator_matches_its_closed_form(command, period, ratio, duration):
    omega = 2 * math.pi / period
    damped = omega * math.sqrt(1 - ratio**2)
    lag, angle = ratio * omega / damped, damped * duration
    transient = 1 + lag * math.sin(2 * angle) + 2 * (lag * math.sin(angle)) ** 2
    growth = 1 - math.exp(-2 * ratio * omega * duration) * transient
    flags = ["--period", period, "--damping", ratio, "--white-noise", 0.02, "--duration", duration]
    found = command.json("derive", "oscillator", *flags)["rms_displacement_m"]
    assert found == pytest.approx(math.sqrt(math.pi * 0.02 / (2 * ratio * omega**3) * growth), 1e-4)


def test_an_undamped_oscillator_grows_as_the_root_of_time(shipped):
    frame = shipped.derive_oscillator(1, 0, 0.01, 20)
    expected = math.sqrt(math.pi * 0.01 * 20) / (2 * math.pi)
    assert frame["rms_displacement_m"].iloc[-1] == pytest.approx(expected, 1e-4)
    assert "stationary_linear_rms_m" not in frame.attrs


def test_a_linear_frame_matches_the_frequency_domain_integral():
    # Beams so stiff that it is a shear building, whose matrices are written out here.
    heights, masses, rigidity = np.array([4, 3.5, 3]), np.array([5e4, 4e4, 3e4]), 4e7
    columns, beams = np.ones((3, 3)), np.ones((3, 2))
    members = rigidity * columns, 1e12 * columns, 1e14 * beams, 1e12 * beams
    frame = Frame(
        heights, np.array([6.0, 5]), masses, *members, BoucWenParameters(), 0.04, p_delta=False
    )
    k1, k2, k3 = 3 * 12 * rigidity / heights**3
    stiffness = np.array([[k1 + k2, -k2, 0], [-k2, k2 + k3, -k3], [0, -k3, k3]])
    squares, shapes = np.linalg.eig(stiffness / masses[:, None])
    shares = np.linalg.solve(shapes, np.ones(3))

    omega = np.linspace(0, 600, 120_001)[:, None]
    modal = shares / (squares - omega**2 + 2j * 0.04 * np.sqrt(squares) * omega)
    drifts = np.diff(modal @ shapes.T, axis=1, prepend=0) / heights
    variance = 2 * np.trapezoid(0.01 * kanai_tajimi(omega) * np.abs(drifts) ** 2, omega, axis=0)

    response = random_response(assemble(frame), Excitation(0.01, Envelope(0, 30, 0), SOIL))
    assert response.drift.rms[-1] == pytest.approx(np.sqrt(variance), 1e-3)


def test_the_noise_gives_the_ground_its_stated_rms():
    variance = 2 * integrate.quad(kanai_tajimi, 0, np.inf, limit=500)[0]
    assert SOIL.density_for(2.0) * variance == pytest.approx(4.0, 1e-6)
    generator = np.random.default_rng(0)
    excitation = Excitation(SOIL.density_for(2.0), Envelope(0, 300, 0), SOIL)
    assert sample_motion(excitation, generator).acceleration.std() == pytest.approx(2.0, 0.04)


@pytest.mark.parametrize("sharpness", [1, 2])
@pytest.mark.parametrize("correlation", [-0.4, 0.0, 0.7])
def test_the_linearisation_is_the_least_squares_line(sharpness, correlation):
    one, other = np.random.default_rng(1).standard_normal((2, 400_000))
    rate, z = 3 * one, 0.6 * (correlation * one + math.sqrt(1 - correlation**2) * other)
    law = rate * (1 - 1.2 * np.abs(z) ** sharpness * (1 + np.sign(rate * z)) / 2) / 1.5
    line = np.linalg.lstsq(np.column_stack([rate, z]), law)[0]
    found = bouc_wen.linearised(*np.array([3, 0.6, correlation, 1.5, 1.2]), sharpness)
    assert found == pytest.approx(line, 0.02)


def test_a_hysteretic_frame_is_within_a_fifth_of_monte_carlo(shipped):
    model = changed(
        tomllib.loads(example_text("random-vibration")),
        random_vibration__pga=["0.4 g", "0.6 g"],
        random_vibration__simulations=60,
    )
    levels = shipped.derive_random_vibration(model)
    assert 3 < levels.loc[0.6, "mean_ductility"] < 4
    for check in levels["simulation"]:
        assert check["unfinished"] == 0
        assert check["rms_ratio"] == pytest.approx([1, 1, 1], abs=0.2)
        assert check["peak_ratio"] == pytest.approx([1, 1, 1], abs=0.2)


def stationary(rms, hertz, seconds):
    times = np.linspace(0, seconds, 51)
    flat = np.ones((len(times), len(rms))) * rms
    return Process(flat, 2 * math.pi * hertz * flat, 0 * flat), times


def test_stationary_peaks_are_davenports():
    peak = peak_distribution(*stationary([0.5], hertz=2, seconds=25))
    root = math.sqrt(2 * math.log(2 * 2 * 25))
    assert peak.mean == pytest.approx([0.5 * (root + 0.5772 / root)], 1e-4)
    assert peak.std == pytest.approx([0.5 * 1.2825 / root], 1e-4)


def test_crossings_of_a_growing_response_follow_rices_integral():
    joint = stats.multivariate_normal(cov=[[0.64, 0.5 * 0.8 * 3], [0.5 * 0.8 * 3, 9]])
    expected = integrate.quad(lambda rate: rate * joint.pdf([1, rate]), 0, 40)[0]
    assert upcrossing_rate(Process(*np.array([[0.8], [3], [0.5]])), 1) == pytest.approx([expected])


@pytest.mark.parametrize("amplitudes", ["largest", "every-peak"])
def test_the_damage_index_is_equations_20_to_22(amplitudes):
    def allowed(mu):
        mu = min(mu, 6)
        return 1 + 0.05 * (mu - 1) - 0.75 * 2 * mu / (mu + 6)

    def index(rms):
        root = math.sqrt(2 * math.log(2 * 1.5 * 10))
        peaks = stats.gumbel_r(rms * root, rms / root)
        peaks = peaks if amplitudes == "largest" else stats.rayleigh(scale=rms)
        lost = peaks.expect(lambda mu: allowed(6) * ((mu - 1) / 5) ** 1.5, lb=1, ub=60)
        return 1.5 * 10 * math.exp(-0.5 / rms**2) * lost / peaks.expect(allowed, lb=1, ub=60)

    process, times = stationary([0.3, 1.5], hertz=1.5, seconds=10)
    response = Response(times, process, process, process, np.array([1.0, 3.0]))
    damage = damage_of(response, StrengthDrop(6, 0.75, 1.5, 0.05), amplitudes)
    assert damage.index == pytest.approx([index(0.3), index(1.5)], 2e-3)
    assert damage.overall == pytest.approx((index(0.3) + 3 * index(1.5)) / 4, 2e-3)


def test_the_failure_probability_is_the_papers_and_the_mean_of_its_bounds():
    # Published: 2.766e-7 with a CoV of 0.4135, which implies a damage index of 0.12614.
    spread = np.array(math.sqrt(0.4135**2 - 0.3**2))
    assert failure_probability(np.array(0.12614), spread, 0.3) == pytest.approx(2.766e-7, 2e-3)
    each = [failure_probability(np.array(0.7), spread, 0.3, q) for q in np.arange(0.5, 2000) / 2000]
    assert np.mean(each) == pytest.approx(failure_probability(np.array(0.7), spread, 0.3), 1e-3)
