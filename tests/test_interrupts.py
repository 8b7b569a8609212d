import signal

import pytest

from ordinal_lib._utils.parallel import ctrl_c_held_back


def test_ctrl_c_waits_only_for_the_innermost_block():
    reached, before = [], signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), ctrl_c_held_back():
            with ctrl_c_held_back():
                signal.raise_signal(signal.SIGINT)
                reached.append("inner")
            reached.append("outer")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert reached == ["inner"]
