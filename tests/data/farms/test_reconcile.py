import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from capri_dist.data.farms.reconcile import Identities, closest
from capri_dist.errors import InputError

tables = arrays(float, (3, 4), elements=st.floats(1e-3, 1e3))


def margins(table):
    return [
        Identities("rows", np.arange(3)[:, None], table.sum(axis=1)),
        Identities("columns", np.arange(4), table.sum(axis=0)),
    ]


def one_total(total):
    return [Identities("herd", np.array(0), np.array([total]))]


@given(prior=tables, truth=tables)
def test_any_consistent_margins_are_met_with_positive_cells(prior, truth):
    table = closest(prior, margins(truth), 1.0)
    assert table.sum(axis=0) == pytest.approx(truth.sum(axis=0), rel=1e-8)
    assert table.sum(axis=1) == pytest.approx(truth.sum(axis=1), rel=1e-8)
    assert (table > 0).all()


@given(prior=tables)
def test_consistent_figures_are_left_alone(prior):
    assert (closest(prior, margins(prior), 1.0) == prior).all()


def test_scaling_by_row_and_column_is_recovered():
    prior = np.arange(12.0).reshape(3, 4)
    truth = prior * np.outer([0.1, 1, 30], [1, 2, 3, 4])
    assert closest(prior, margins(truth), 1.0) == pytest.approx(truth)


def test_cells_move_in_proportion_to_their_looseness():
    assert closest(np.ones(3), one_total(7.0), np.array([0, 1.0, 2.0])) == pytest.approx([1, 2, 4])


def test_a_total_of_zero_empties_its_cells():
    assert (closest(np.ones(2), one_total(0.0), 1.0) == 0).all()


@pytest.mark.filterwarnings("error")
def test_a_total_below_the_fixed_cells_is_refused_by_name():
    with pytest.raises(InputError, match="no figures meet the herd"):
        closest(np.array([5.0, 1.0]), one_total(4.0), np.array([0, 1.0]))
