"""The loaders of the real mixture experiments."""

from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pytest

import lvlib as lv
from lvlib.data.downloads import locate
from lvlib.data.studies import STUDIES

TIDY = {
    "kuebbing_natives": "kuebbing_natives.csv",
    "kuebbing_invasives": "kuebbing_invasives.csv",
    "wageningen": "wageningen_2003_2007.csv",
    "jena": "jena_2002.csv",
    "friedman": "friedman_cycle5.csv",
    "pennekamp_15": "pennekamp_15C_days11_19.csv",
    "pennekamp_21": "pennekamp_21C_days11_19.csv",
}


def yields(experiment):
    return experiment.table.set_index(["plot", "species"])["yield"].sort_index()


def noted(experiment, text):
    return any(text in note for note in experiment.notes)


def test_every_checksum_matches_its_original(data_dir):
    for name, study in STUDIES.items():
        for path in study.files:
            assert locate(name, PurePosixPath(path).name).parent == data_dir / name


@pytest.mark.parametrize("name", TIDY)
def test_a_loader_reproduces_the_independently_tidied_table(name, data_dir):
    path = data_dir.parent / "tidy" / TIDY[name]
    if not path.exists():
        pytest.skip("there are no tidy tables beside LVLIB_DATA")
    tidy = pd.read_csv(path).replace({"species": r"^([A-Z])_"}, {"species": r"\1. "}, regex=True)
    if name == "jena":  # its loader lists the species alphabetically
        tidy = tidy.sort_values("species")
    expected, loaded = lv.Experiment(tidy), lv.load_dataset(name)
    assert loaded.species == expected.species
    assert set(loaded.mixtures) == set(expected.mixtures)
    for mixture, rows in expected.mixtures.items():
        # The plots may come in any order, but each must keep its species together.
        close = np.isclose(loaded.mixtures[mixture][:, None], rows, rtol=1e-5).all(axis=2)
        assert close.shape == (len(rows), len(rows))
        assert close.any(axis=0).all() and close.any(axis=1).all()


def test_the_credit_travels_with_any_part_of_the_table(data_dir):
    plants = lv.load_dataset("kuebbing_natives")
    assert "New Phytologist" in plants.citation and "cite the paper" in plants.terms
    assert noted(plants.up_to(2), plants.citation) and noted(plants.up_to(2), plants.terms)


def test_wageningen_averages_the_chosen_years(data_dir):
    early, late = (lv.load_dataset("wageningen", years=year) for year in (2000, 2006))
    both = lv.load_dataset("wageningen", years=[2006, 2000])
    assert not np.allclose(yields(early), yields(late))
    pd.testing.assert_series_equal(yields(both), (yields(early) + yields(late)) / 2)
    assert noted(late, "were read as 0: 4.") and not noted(early, "read as 0")


def test_wageningen_plots_that_change_species_are_never_averaged(data_dir):
    last, spanning = (lv.load_dataset("wageningen", years=y) for y in (2008, [2007, 2008]))
    lost = set(last.table["plot"]) - set(spanning.table["plot"])
    assert lost == {"block 4 plot 17", "block 5 plot 4"}
    assert noted(spanning, "were left out") and noted(last, "are read as listed")


@pytest.mark.parametrize(
    ("cycle", "runs", "richest"), [(2, 64 + 98, 2), (5, 64 + 98 + 299 + 128, 8)]
)
def test_every_friedman_run_is_kept_or_counted(cycle, runs, richest, data_dir):
    bacteria = lv.load_dataset("friedman", cycle=cycle)
    assert noted(bacteria, f"left out: {runs - bacteria.table['plot'].nunique()}.")
    assert max(map(len, bacteria.mixtures)) == richest
    assert noted(bacteria, "repeat another run") == (cycle == 5)


def test_pennekamp_gives_any_temperature_and_day(data_dir):
    ciliates = lv.load_dataset("pennekamp", temperature=19, days=37)
    rows = pd.read_csv(data_dir / "pennekamp2018/species_biomass_BEEP_OES.csv")
    rows = rows.query("temperature == 19 and day == 37")
    assert ciliates.table["yield"].sum() == pytest.approx(rows["species_biomass"].sum())
    assert ciliates.table["plot"].nunique() == 115 - 6
    assert noted(ciliates, "number 261, 275, 312, 327, 353, 359.")


@pytest.mark.parametrize(
    ("load", "name", "options", "message"),
    [
        ("load_dataset", "gause", {}, "name must be one of"),
        ("load_dataset", "wageningen", {"years": [2003, 1999]}, "years must be one or more of"),
        ("load_dataset", "wageningen", {"years": []}, "years must be one or more of"),
        ("load_dataset", "wageningen", {"years": "2003"}, "years must be one or more of"),
        ("load_dataset", "wageningen", {"days": 3}, "takes only years"),
        ("load_dataset", "kuebbing_natives", {"cycle": 1}, "takes no options"),
        ("load_dataset", "friedman", {"cycle": 0}, "cycle must be one of"),
        ("load_dataset", "friedman", {"cycle": np.array([1, 2])}, "cycle must be"),
        ("load_dataset", "pennekamp", {}, "temperature must be one of"),
        ("load_dataset", "pennekamp_15", {"temperature": 21}, "takes only days"),
        ("load_dataset", "pennekamp_21", {"days": 12}, "days must be one or more of"),
        ("load_gause", "didinium", {}, "name must be one of"),
        ("load_gause", "paramecium", {"run": 1}, "only 'yeast'"),
    ],
)
def test_bad_options_are_refused_before_any_file_is_needed(
    load, name, options, message, monkeypatch, tmp_path
):
    monkeypatch.setenv("LVLIB_DATA", str(tmp_path))
    with pytest.raises(lv.LVError, match=message):
        getattr(lv, load)(name, **options)
