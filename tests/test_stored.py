import json

import pytest

import ordinal_lib as ol


def test_a_result_comes_back_whole(lebanon, tmp_path):
    for result in (lebanon, lebanon.identified):
        (tmp_path / "r.json").write_text(json.dumps(result.to_dict()))
        loaded = ol.load_result(tmp_path / "r.json")
        assert (loaded.to_dict(), str(loaded)) == (result.to_dict(), str(result))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r: r.update(format=2), "Upgrade"),
        (lambda r: r.pop("samples"), "lacks 'samples'"),
        (lambda r: r["samples"][0].update(missing=0), "does not follow from its counts"),
        (lambda r: r["confidence"]["witnesses"][5].update(value=0.5), "fails the check"),
        (lambda r: r["confidence"]["witnesses"].pop(), "intact"),
        (lambda r: r["confidence"].update(discrepancy=[0, 1]), "not that of its witnesses"),
    ],
)
def test_damage_is_noticed(lebanon, spoil, message):
    spoil(record := lebanon.to_dict())
    with pytest.raises(ValueError, match=message):
        ol.load_result(record)
