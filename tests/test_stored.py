import json
from pathlib import Path

import pytest

import ordinal_lib as ol

STORED = Path(__file__).parent / "stored"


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


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_files_from_every_format_open_whole(path):
    def rounded(text):
        return json.loads(text, parse_float=lambda number: round(float(number), 11))

    assert rounded(json.dumps(ol.load_result(path).to_dict())) == rounded(path.read_text())


def test_the_stored_settings_rerun_the_analysis():
    result = ol.load_result(STORED / "format1_inference.json")
    x, y, settings = result.identified.x, result.identified.y, result.to_dict()["settings"]
    assert ol.infer(x, y, **settings).discrepancy == pytest.approx(result.discrepancy, abs=0.002)
    region = ol.ConfidenceRegion(x, y, B=settings["B"], seed=settings["seed"])
    assert all(region.p_value(w.qx, w.qy) == w.p_value for w in result.witnesses)
