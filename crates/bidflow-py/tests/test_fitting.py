"""Isotonic regression against SciPy's, and total variation against its dual as a bounded least-squares problem."""

import pickle

import bidflow
import numpy as np
import pytest
from scipy import optimize


@pytest.mark.parametrize("increasing", [True, False])
def test_isotonic_regression_is_scipys(increasing):
    rng = np.random.default_rng(0)
    for trial in range(300):
        size = int(rng.integers(0, [5, 40, 2000][trial % 3]))
        y = [rng.integers(0, 5, size), rng.normal(size=size), 1e6 + rng.normal(size=size).cumsum()][trial // 3 % 3]
        weights = [None, rng.integers(1, 4, size), 10 ** rng.uniform(-3, 3, size), None][trial % 4]
        fit = bidflow.isotonic_regression(y, weights=weights, increasing=increasing)
        if size == 0:
            assert fit.x.shape == (0,)
            continue
        expected = optimize.isotonic_regression(y, weights=weights, increasing=increasing)
        np.testing.assert_allclose(fit.x, expected.x, rtol=1e-12, atol=1e-13)
        if y.dtype.kind == "f":
            np.testing.assert_array_equal(fit["blocks"], expected.blocks)
            np.testing.assert_allclose(fit.weights, expected.weights)
        loss = ((1 if weights is None else weights) * (fit.x - y) ** 2).sum() / 2
        assert fit.objective == pytest.approx(loss, rel=1e-7, abs=1e-9) and fit.gap <= 1e-8 * loss + 1e-9


@pytest.mark.parametrize("shape", [(1,), (2,), (30,), (1, 5), (2, 2), (6, 7), (3, 4, 3)])
def test_total_variation_solves_its_dual(shape):
    rng = np.random.default_rng(1)
    image, weights = 100 + rng.normal(size=shape), rng.uniform(0.5, 2, shape)
    by_axis = [rng.uniform(0.01, 1, np.diff(image, axis=axis).shape) for axis in range(image.ndim)]
    fit = bidflow.denoise_tv(image, by_axis, weights=weights)
    variation = sum((given * abs(np.diff(fit.x, axis=axis))).sum() for axis, given in enumerate(by_axis))
    assert fit.objective == pytest.approx((weights * (fit.x - image) ** 2).sum() / 2 + variation, abs=1e-9)
    assert fit.status == "optimal" and fit.gap <= 1e-8 * fit.objective + 1e-12
    if image.size > 1:
        cells, root = np.eye(image.size).reshape(*shape, -1), np.sqrt(weights.ravel())
        steps = np.vstack([np.diff(cells, axis=axis).reshape(-1, image.size) for axis in range(image.ndim)])
        most = np.concatenate(by_axis, axis=None)
        dual = optimize.lsq_linear((steps / root).T, root * (image.ravel() - 100), (-most, most), "bvls", tol=1e-14)
        np.testing.assert_allclose(fit.x.ravel(), image.ravel() - steps.T @ dual.x / weights.ravel(), atol=1e-6)


def test_a_cell_without_weight_is_filled_in():
    image = np.full((5, 5), 3.0)
    image[2, 2] = 99
    fit = bidflow.denoise_tv(image, 0.1, weights=image < 99)
    np.testing.assert_allclose(fit, 3)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(fit)).x, fit.x)
    np.testing.assert_allclose(bidflow.denoise_tv(image, 0), image)
    np.testing.assert_allclose(bidflow.denoise_tv(image, 1e9), image.mean())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bidflow.denoise_tv([[0, np.nan]], 1), r"image must be finite, but has nan at \[0, 1\]"),
        (lambda: bidflow.denoise_tv(1, 1), "image must be an array"),
        (lambda: bidflow.denoise_tv([0, 1], -1), "weight must not be negative"),
        (lambda: bidflow.denoise_tv([0, 1], np.nan), "weight must be finite"),
        (lambda: bidflow.denoise_tv([0, 1], [1, 1]), "weight must be a number or have one entry"),
        (lambda: bidflow.denoise_tv([0, 1], [[1, 1]]), r"weight must be a number or have the shape \(1,\)"),
        (lambda: bidflow.denoise_tv([0, 1], 1, weights=[1]), "weights must be a number or have the shape"),
        (lambda: bidflow.isotonic_regression([np.inf]), "y must be finite"),
        (lambda: bidflow.isotonic_regression([[0, 1]]), "y: array has incorrect number of dimensions"),
        (lambda: bidflow.isotonic_regression([0, 1], weights=[1, -1]), "weights: .* strictly positive"),
        (lambda: bidflow.isotonic_regression([0, 1], weights=[1]), "weights: .* equal length"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
