"""Matching for observational studies, against SciPy's solver on the whole matrix."""

import pickle

import bidflow
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist


def cohort(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(8, 50)
    treated = np.append([True, True, False, False], rng.random(count - 4) < rng.choice([0.15, 0.4, 0.7]))
    columns = {"score": rng.normal(treated, 1), "age": rng.normal(50, 9, count), "weight": rng.normal(70, 9, count)}
    groups = {"sex": rng.choice(["f", "m"], count), "site": rng.integers(0, 2, count)}
    return pd.DataFrame({"treated": treated, **columns, **groups}, index=[f"p{place}" for place in range(count)])


def best(data, k, score=None, covariates=None, caliper=None, exact=()):
    """The pairs, the treated units with one, and the total distance."""
    cases, controls = data[data.treated], data[~data.treated]
    distances = limited = cdist(cases[[score]], controls[[score]]) if score else None
    if covariates:
        pooled = sum((len(group) - 1) * group[covariates].cov() for group in (cases, controls)) / (len(data) - 2)
        distances = cdist(cases[covariates], controls[covariates], "mahalanobis", VI=np.linalg.inv(pooled))
    allowed = (limited if score else distances) <= (np.inf if caliper is None else caliper)
    for name in exact:
        allowed &= cases[name].to_numpy()[:, None] == controls[name].to_numpy()
    gains = np.vstack([np.where(allowed, 1e6 + 1e4 * (slot == 0) - distances, 0) for slot in range(k)])
    slots, cols = linear_sum_assignment(gains, maximize=True)
    rows, cols = slots[gains[slots, cols] > 0] % len(cases), cols[gains[slots, cols] > 0]
    return len(rows), len(set(rows)), distances[rows, cols].sum()


@pytest.mark.parametrize(
    "distance",
    [{"score": "score"}, {"covariates": ["age", "weight"]}, {"score": "score", "covariates": ["age", "weight"]}],
)
@pytest.mark.parametrize("caliper", [None, 0.5])
@pytest.mark.parametrize("exact", [(), ["sex", "site"]])
def test_the_matching_has_the_most_pairs_then_the_most_treated_then_the_least_distance(distance, caliper, exact):
    for seed in range(30):
        data, options = cohort(seed), {"k": 1 + seed % 3, "caliper": caliper, "exact": exact, **distance}
        matching = bidflow.match(data, "treated", **options)
        pairs, singles = matching.to_frame(), matching.unmatched()
        assert (len(pairs), pairs.treated.nunique(), matching.objective) == pytest.approx(best(data, **options))
        assert sorted([*set(pairs.treated), *pairs.control, *singles.unit]) == sorted(data.index)
        assert all(
            (data[name][pairs.treated].to_numpy() == data[name][pairs.control].to_numpy()).all() for name in exact
        )


def test_the_unmatched_have_their_reasons():
    data = {"t": [1, 0, 0, 1, 1, 1, 1, 0], "x": [1, 1, 9, 5, 0, 2, 3, 2], "site": list("aaaabccc")}
    matching = pickle.loads(pickle.dumps(bidflow.match(data, "t", score="x", caliper=2, exact="site")))
    assert matching.unmatched().set_index("unit").reason.to_dict() == {
        2: "not needed",
        3: "no free control within the caliper",
        4: "none of the other group in its stratum",
        6: "no control left",
    }
    assert (repr(matching), matching.status) == ("<Matching: 2 of 5 treated, 2 controls, total distance 0>", "optimal")


def test_one_score_needs_work_in_proportion_to_the_people():
    rng = np.random.default_rng(1)
    treated = rng.random(100_000) < 0.2
    matching = bidflow.match({"t": treated, "x": rng.normal(0.6 * treated)}, "t", score="x", k=3, caliper=0.2)
    assert matching.stats["algorithm"] == "banded-alignment" and matching.stats["work"] < 200 * len(treated)
    assert matching.distances.max() <= 0.2 + 1e-12


def test_covariates_that_add_nothing_change_nothing():
    data = cohort(1).assign(months=lambda data: 12 * data.age, year=2020.1)
    found = [bidflow.match(data, "treated", covariates=["age", *more]).objective for more in ([], ["months", "year"])]
    assert found[0] == pytest.approx(found[1])


@pytest.mark.parametrize("distance", ["score", "covariates"])
@pytest.mark.parametrize("flags", [[], [1, 1], [0, 0]])
def test_a_group_may_be_empty(distance, flags):
    matching = bidflow.match({"t": flags, "x": [1.0, 2.0][: len(flags)]}, "t", **{distance: "x"})
    assert (len(matching.to_frame()), len(matching.unmatched())) == (0, len(flags))


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"x": [1, np.nan]}, {}, "'x' must be filled.*'bob'"),
        ({"x": [np.inf, 1]}, {}, "'x' must be finite.*'ann'"),
        ({"t": [1, 2]}, {}, "'t' must be 0 or 1.*'bob'"),
        ({"site": ["a", None]}, {"exact": "site"}, "'site' must be filled.*'bob'"),
        ({}, {"exact": "town"}, "no column 'town'"),
        ({}, {"k": 0}, "k is 0"),
        ({}, {"caliper": np.nan}, "caliper"),
        ({}, {"score": None}, "give a score"),
    ],
)
def test_bad_data_are_refused_by_column_and_unit(change, options, message):
    data = pd.DataFrame({"t": [1, 0], "x": [1, 2]} | change, index=["ann", "bob"])
    with pytest.raises(ValueError, match=message):
        bidflow.match(data, "t", **{"score": "x"} | options)
