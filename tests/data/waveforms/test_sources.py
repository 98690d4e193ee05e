import pytest
from support.bearings import zipped

from wearline.data.waveforms import sources
from wearline.data.waveforms.batch import Skipped, read_each
from wearline.data.waveforms.sources import open_sources
from wearline.models.errors import WearlineError

WAVE = b"0.1\n-0.2\n0.3\n"


def read(*given):
    with open_sources(given) as found:
        return [str(one) if isinstance(one, Skipped) else one[0] for one in read_each(found)]


def test_files_come_in_the_order_of_their_numbers_without_litter():
    names = ["run/10.csv", "run/2.csv", "__MACOSX/run/._2.csv", "run/.DS_Store", "Thumbs.db"]
    assert read(("a.zip", zipped((name, WAVE) for name in names))) == ["run/2.csv", "run/10.csv"]


def test_a_zip_is_read_without_writing_anything(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    (inner / "a.zip").write_bytes(zipped([("../1.csv", WAVE), (str(tmp_path / "2.csv"), WAVE)]))
    assert {name[-5:] for name in read(inner / "a.zip")} == {"1.csv", "2.csv"}
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "inner"]


def test_a_zip_must_keep_within_the_unpacked_sizes(monkeypatch):
    archive = "a.zip", zipped([("1.csv", WAVE), ("2.csv", WAVE * 1000)])
    monkeypatch.setattr(sources, "MOST_FILE_BYTES", 10_000)
    assert "limit for one waveform" in read(archive)[1]
    monkeypatch.setattr(sources, "MOST_ZIP_BYTES", 10_000)
    with pytest.raises(WearlineError, match=r"a\.zip unpacks to"):
        read(archive)


def test_a_damaged_zip_is_named():
    with pytest.raises(WearlineError, match=r"a\.zip is damaged"):
        read(("a.zip", zipped([("1.csv", WAVE)])[:40]))


def test_a_second_series_with_other_columns_is_skipped():
    files = [(f"acc_{n}.csv", b"1.5,2.5\n1.1,0.5\n1.2,0.7\n") for n in range(3)]
    found = read(*files, ("temp_1.csv", WAVE), ("temp_2.csv", WAVE))
    assert found[3:] == [
        f"temp_{n}.csv: it has other columns than the acc_*.csv files." for n in (1, 2)
    ]
