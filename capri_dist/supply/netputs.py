"""What a unit's accounts hold, and which of their entries have a price."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from capri_dist.catalog.farm import ACTIVITIES, FODDER, GOODS
from capri_dist.catalog.schemes import SCHEMES

EMISSION_SOURCES = {
    "enteric_CH4": "methane from enteric fermentation",
    "manure_CH4": "methane from manure",
    "rice_CH4": "methane from rice fields",
    "manure_N2O": "nitrous oxide from manure in housing and storage",
    "mineral_fertiliser_N2O": "nitrous oxide from mineral fertiliser",
    "applied_manure_N2O": "nitrous oxide from manure spread on fields",
    "grazing_N2O": "nitrous oxide from manure dropped on pasture",
    "residues_N2O": "nitrous oxide from crop residues",
    "indirect_N2O": "nitrous oxide from volatilised and leached nitrogen",
}
NITROGEN_FLOWS = {
    "mineral": "mineral fertiliser",
    "manure": "manure, as excreted",
    "fixation": "biological fixation",
    "deposition": "atmospheric deposition",
    "harvest": "removed with the harvest (negative)",
}
ACCOUNTS: dict[str, tuple[str, ...]] = {
    "output": tuple(GOODS),  # 1000 t or 1000 head
    "input": tuple(GOODS),  # 1000 t or 1000 head
    "intensity": tuple(ACTIVITIES),  # the level times its yield over the scenario's mean yield
    "claims": tuple(SCHEMES),  # 1000 EUR of premiums, before ceilings
    "other_cost": ("other_cost",),  # 1000 EUR, less sales of fodder
    "emissions": tuple(EMISSION_SOURCES),  # 1000 t CO2e
    "activity_emissions": tuple(ACTIVITIES),  # 1000 t CO2e, without mineral fertiliser
    "nitrogen_need": tuple(ACTIVITIES),  # 1000 t N to be met by fertiliser, manure and residues
    "nitrogen": tuple(NITROGEN_FLOWS),  # 1000 t N
}

# Outputs count positive and inputs negative. The price of a scheme is its cut factor.
TRADED_GOODS = tuple(good for good in GOODS if good not in FODDER)
NETPUTS = (*TRADED_GOODS, *SCHEMES, "emissions", "other_cost")


def netput_matrix(accounts: Mapping[str, sparse.csr_array], units: int) -> sparse.csr_array:
    """The matrix that gives each unit's netputs, one row for each unit and netput."""

    def booked(name: str, sign: float, netput: str | None = None) -> sparse.csr_array:
        into = np.array(NETPUTS)[:, None] == [netput or label for label in ACCOUNTS[name]]
        by_unit = sparse.kron(sparse.eye_array(units), sparse.csr_array(sign * into), "csr")
        return sparse.csr_array(by_unit @ accounts[name])

    return (
        booked("output", 1.0)
        + booked("input", -1.0)
        + booked("claims", 1.0)
        + booked("emissions", -1.0, "emissions")
        + booked("other_cost", -1.0)
    )
