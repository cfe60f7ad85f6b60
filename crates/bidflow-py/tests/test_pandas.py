"""Labels and nullable numbers."""

import bidflow
import numpy as np
import pandas as pd
import pytest

FREIGHT = pd.DataFrame([[2, 7], [6, 1]], index=["mill", "mine"], columns=["port", "town"])
STOCK, ORDERS = pd.Series({"mine": 2, "mill": 8}), pd.Series({"town": 2, "port": 8})


def test_series_go_by_the_labels_of_the_costs():
    assert bidflow.Transport(FREIGHT, STOCK, ORDERS.iloc[::-1]).solve().objective == 18
    assert bidflow.Transport(FREIGHT, STOCK.iloc[::-1], ORDERS).solve().objective == 18
    assert bidflow.emd2(STOCK, ORDERS.iloc[::-1], FREIGHT) == 18
    assert bidflow.emd(STOCK, ORDERS, FREIGHT).tolist() == [[8, 0], [0, 2]]


def test_limits_go_by_the_labels_too():
    most = pd.DataFrame([[9, 9], [9, 7]], index=["mine", "mill"], columns=["town", "port"])
    assert bidflow.Transport(FREIGHT, STOCK, ORDERS, capacity=most).solve().dense().tolist() == [[7, 1], [1, 1]]
    assert bidflow.Transport(FREIGHT, 9, 9, balance="free", least_supply=STOCK).solve().objective == 18
    takes = pd.Series({"mine": 0, "mill": 2})
    assert bidflow.MultiAssignment(FREIGHT, at_least=0, at_most=takes).solve().objective == 9
    idle = pd.Series({"mine": 0, "mill": 9})
    assert bidflow.Assignment(FREIGHT, unmatched_costs=(idle, 0)).solve().col_of_row.tolist() == [0, -1]


def test_points_go_by_their_labels_and_headings():
    depots = pd.DataFrame({"x": [0, 10], "y": [1, 1]}, index=["mill", "mine"])
    shops = pd.DataFrame({"y": [1, 1], "x": [0, 10]}, index=["port", "town"])
    assert bidflow.Transport(bidflow.PointCosts(depots, shops), STOCK, [8, 2]).solve().objective == 0
    assert bidflow.emd2_lazy(depots, shops, STOCK, [8, 2], return_matrix=False) == 0


@pytest.mark.parametrize(("labels", "odd"), [(["mill", "farm"], "mine"), (["mill", "mill"], "mine")])
def test_labels_that_agree_in_part_are_refused(labels, odd):
    with pytest.raises(ValueError, match=f"supplies.*'{odd}'"):
        bidflow.Transport(FREIGHT, pd.Series([8, 2], labels), ORDERS)


def test_unrelated_or_absent_labels_go_by_position():
    for costs, labels in [(FREIGHT, None), (FREIGHT, ["a", "b"]), (pd.DataFrame(FREIGHT.to_numpy()), [1, 2])]:
        assert bidflow.Transport(costs, pd.Series([8, 2], labels), [8, 2]).solve().objective == 18


def test_nullable_numbers_are_numbers():
    huge = (FREIGHT + 2**60).astype("Int64")
    assert bidflow.Assignment(huge).solve().objective == 2**61 + 3
    assert bidflow.Transport(FREIGHT.astype("Float64") / 2, STOCK.astype("Int64"), ORDERS).solve().objective == 9
    assert bidflow.emd2([8, 2], [8, 2], FREIGHT.to_numpy(object)) == 18
    with pytest.raises(ValueError, match="missing"):
        bidflow.Assignment(huge.mask(np.eye(2, dtype=bool)))
