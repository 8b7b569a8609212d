import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ordinal_lib._utils import jit

kth_largest = numba.njit(lambda values, k: jit.kth_largest(values, k))
with_ties = st.sampled_from([-np.inf, -1.0, 0.0, 2.0]) | st.floats(allow_nan=False)


@given(st.lists(with_ties, min_size=1, max_size=40))
def test_the_loops_agree_with_numpy(values):
    array = np.array(values)
    descending = [kth_largest(array, k) for k in range(1, len(values) + 1)]
    assert descending == sorted(values, reverse=True)
    assert array.tolist() == values
    assert jit.extremes(array) == (array.min(), array.max())
