"""The USGS curves.csv: annual rates, under headings that are levels. It names no measure."""

from pyfrag.arrays import Floats
from pyfrag.fragility.hazard.curve import rates_from_probabilities
from pyfrag.fragility.hazard.readers.site_rows import read_site_rows
from pyfrag.fragility.hazard.sites import SiteCurve
from pyfrag.text.tables import Table


def read(table: Table, years: float | None) -> list[SiteCurve]:
    def to_rates(values: Floats) -> Floats:
        return values if years is None else rates_from_probabilities(values, years)

    return read_site_rows(table, "", to_rates, None)
