import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hazlib import ImplausibleWarning, InputError
from hazlib.core.magnitudes import (
    GutenbergRichter,
    NormalMagnitudes,
    b_value,
    moment_magnitude,
    seismic_moment,
)


@given(st.floats(0.01, 2.5), st.floats(0.1, 4))
def test_gutenberg_richter_is_a_truncated_exponential(b, span):
    ours, beta = GutenbergRichter(b, 5, 5 + span), b * np.log(10)
    scipys = stats.truncexpon(beta * span, loc=5, scale=1 / beta)
    m, p = np.linspace(4.01, 10.01, 37), np.linspace(0, 0.999, 9)
    assert ours.cdf(m) == pytest.approx(scipys.cdf(m))
    assert ours.pdf(m) == pytest.approx(scipys.pdf(m))
    assert ours.quantile(p) == pytest.approx(scipys.ppf(p))
    assert ours.bins()[1].sum() == pytest.approx(1)


def test_b_of_zero_is_uniform():
    flat = GutenbergRichter(0, 8, 8.6)
    assert (flat.cdf(8.15), flat.quantile(0.5)) == pytest.approx((0.25, 8.3))


@pytest.mark.parametrize("arguments", [(-1, 5, 7), (1, 7, 7), (np.nan, 5, 7), (1, 5, 75)])
def test_impossible_distributions_are_refused(arguments):
    with pytest.raises(InputError):
        GutenbergRichter(*arguments)


@pytest.mark.filterwarnings("ignore::hazlib.ImplausibleWarning")
def test_b_value_interval_covers_the_truth_as_often_as_it_says():
    samples = GutenbergRichter(0.9, 4.95, 10).sample((1000, 20), seed=1).round(1)
    fits = np.array([b_value(sample, 5.0) for sample in samples])
    assert np.mean((fits[:, 1] < 0.9) & (fits[:, 2] > 0.9)) == pytest.approx(0.9, abs=0.03)
    assert b_value(samples.ravel(), 5.0)[0] == pytest.approx(0.9, abs=0.02)


def test_moment_and_magnitude_invert_each_other():
    assert moment_magnitude(seismic_moment([5, 9])) == pytest.approx([5, 9])


def test_the_moment_scale_is_that_of_hanks_and_kanamori():
    assert seismic_moment(6) == pytest.approx(1.26e25, rel=2e-3)
    assert moment_magnitude(2e30) == pytest.approx(9.5, abs=0.05)  # Chile, 1960


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("step", [0, 0.01, 0.1, 0.2, 0.25])
@pytest.mark.parametrize("m_min", [5, 4.95])
def test_b_value_finds_the_rounding_for_itself(step, m_min):
    m = GutenbergRichter(1, 4.5, 10).sample(100_000, seed=3)
    m = step * np.round(m / step) if step else m
    assert b_value(m, m_min)[0] == pytest.approx(1, abs=0.015 + step**2 / 2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda m: b_value(m, 5, rounding=0.1), "steps of 0"),
        (lambda m: b_value(m, 4.6), "incomplete at M4.6"),
        (lambda m: GutenbergRichter(10, 5, 7), "b is 10"),
        (lambda m: GutenbergRichter(1, 5, 11), "m_max is 11"),
        (lambda m: NormalMagnitudes(7, 3), "scatter"),
    ],
)
def test_doubtful_input_is_warned_of(call, cause):
    with pytest.warns(ImplausibleWarning, match=cause):
        call(GutenbergRichter(1, 5, 9).sample(500, seed=0))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: seismic_moment(7.6e27), "largest earthquake"),
        (lambda: moment_magnitude(7.9), "is a magnitude"),
        (lambda: b_value([5, 5.2, 6], 5, confidence=90), "between 0 and 1"),
        (lambda: b_value([5, 5.2, 6], 5.5), "two or more"),
    ],
)
def test_mistaken_quantities_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_normal_magnitudes_are_normal_or_of_one_size():
    ours, scipys, m = NormalMagnitudes(7, 0.2), stats.norm(7, 0.2), np.array([6.5, 7, 7.3])
    assert ours.cdf(m) == pytest.approx(scipys.cdf(m))
    assert ours.pdf(m) == pytest.approx(scipys.pdf(m))
    assert ours.quantile(scipys.cdf(m)) == pytest.approx(m)
    assert NormalMagnitudes(7).cdf(m).tolist() == [0, 1, 1]
    assert NormalMagnitudes(7).quantile([0, 0.4, 1]).tolist() == [7, 7, 7]


def test_a_bell_of_magnitudes_ends_where_a_billionth_is_left():
    sizes = NormalMagnitudes(7.2, 0.2)
    beyond = stats.norm.cdf(sizes.m_min, 7.2, 0.2), stats.norm.sf(sizes.m_max, 7.2, 0.2)
    assert beyond == pytest.approx((1e-9, 1e-9), rel=0.02)
