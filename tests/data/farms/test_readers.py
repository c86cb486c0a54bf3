import gzip

import numpy as np
import pytest

from capri_dist.catalog.farm import ACTIVITIES
from capri_dist.data.farms import capreg, eurostat
from capri_dist.data.farms.build import build_farms
from capri_dist.data.farms.regions import Regions
from capri_dist.errors import InputError

HEADER = "model_region," + ",".join(capreg.STOCKS)


@pytest.fixture
def write(tmp_path):
    def write_source(path, content):
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path

    return write_source


def herds(*rows):
    return "\n".join([HEADER, *(f"{region}{f',{value}' * 9}" for region, value in rows)])


def test_old_codes_are_renamed_and_fills_are_ignored(write):
    folder = write(capreg.PATHS["herds"], herds(("PL31", 2), ("PL81", 7), ("PL9", 7)))
    stocks = capreg.Capreg(folder, Regions(("PL81", "PL9"), {"PL9": ["PL81"]})).stocks()
    assert stocks[0].tolist() == [2, 2, 2, 2, 2, 2, 2000, 2000, 2]
    assert np.isnan(stocks[1]).all()


def test_poultry_is_read_per_head(write):
    columns = ",".join(ACTIVITIES).replace("MAIZ", "CORN")
    text = f"model_region,{columns}\nAT11{',2' * len(ACTIVITIES)}"
    write(capreg.PATHS["levels"], text)
    extract = capreg.Capreg(write(capreg.PATHS["yields"], text), Regions(("AT11",), {}))
    assert (extract.levels()[0, -1], extract.yields()[0, -1]) == (2000, 0.002)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not a readable table"),
        (b"\x1f\x8b\x08\x00broken", "not a readable table"),
        ("<html>Not found</html>", "no column region"),
        (herds(("AT12", 1)), "no region AT11"),
        (herds(("AT11", "many")), "'many' is not a number"),
        (herds(("AT11", "inf")), "'inf' is not a number"),
        (herds(("AT11", -1)), "DCOW in AT11 is negative"),
        (herds(("AT11", 1), ("AT11", 2)), "AT11 DCOW is there twice"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(write, content, cause):
    extract = capreg.Capreg(write(capreg.PATHS["herds"], content), Regions(("AT11",), {}))
    with pytest.raises(InputError, match=rf"capreg_herds\.csv: {cause}"):
        extract.stocks()


def test_a_long_file_without_a_needed_row_is_refused(write):
    rows = "".join(f"\nAT11,ATMOSD,{nutrient},1" for nutrient in ("N", "P2O5", "K2O"))
    folder = write(capreg.PATHS["needs"], "model_region,activity,nutrient,value" + rows)
    with pytest.raises(InputError, match="no rows for MINFER"):
        capreg.Capreg(folder, Regions(("AT11",), {})).nutrients()


def test_an_empty_folder_is_refused_with_the_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"capreg_levels\.csv: the file is missing"):
        build_farms(tmp_path, lambda step: None)


def test_crop_statistics_are_means_of_the_reported_years(write, regions):
    lines = ["freq,crops,strucpro,geo\\TIME_PERIOD\t2016 \t2017 \t2018 "]
    lines += [f"A,UAA,MA,{state}\t400 \t500 e\t: " for state in eurostat.STATES]
    lines += ["A,C1110,AR,SI\t20 \t: c\t40 ", "A,C1110,PR_HU_EU,SI\t150 \t150 \t150 p"]
    folder = write(eurostat.PATHS["crops"], gzip.compress("\n".join(lines).encode()))
    found = eurostat.read_crops(folder, regions)
    assert (found.farmland[3], found.area[3, 0], found.yields[3, 0]) == (450, 30, 5)
    assert np.isnan(found.area[3, 1])


def test_rents_come_from_the_nearest_year_in_euros(write):
    text = "geo,agriprod,unit,TIME_PERIOD,OBS_VALUE\nRO,ARA,EUR_HA,2017,\n"
    text += "RO,ARA,NAC_HA,2017,400\nRO,ARA,EUR_HA,2020,95\nRO,ARA,EUR_HA,2018,93"
    folder = write(eurostat.PATHS["rents"], text)
    assert eurostat.read_rents(folder, ["RO"])[0, 0] == 93
    with pytest.raises(InputError, match="no rent for FR"):
        eurostat.read_rents(folder, ["FR", "RO"])
