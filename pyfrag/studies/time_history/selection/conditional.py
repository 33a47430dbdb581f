"""The conditional spectrum of each stripe."""

from collections.abc import Sequence

from pyfrag.core.warnings import CodedWarning
from pyfrag.motion.selection.mixture import Branch, Mixture
from pyfrag.motion.selection.models import PublishedModel
from pyfrag.motion.selection.ruptures import Causes
from pyfrag.motion.selection.spectrum_tables import TableModel
from pyfrag.motion.selection.target import Target
from pyfrag.spec.entry import Entry
from pyfrag.studies.time_history.selection.causes import read_disaggregations, read_ruptures
from pyfrag.studies.time_history.selection.request import TargetRequest, read_spectrum_table
from pyfrag.studies.time_history.selection.schema import read_range


def read_conditional(entry: Entry, request: TargetRequest) -> list[Target]:
    assert request.on is not None
    causes: Sequence[Causes | None] = [None] * len(request.levels)
    has_ruptures = "ruptures" in entry or "disaggregation" in entry
    if has_ruptures and entry.one_of("ruptures", "disaggregation") == "ruptures":
        published = any("name" in item for item in entry["models"])
        causes = read_ruptures(entry["ruptures"], request, in_detail=published)
    elif has_ruptures:
        causes = read_disaggregations(entry["disaggregation"], request)
    branches = [_branch(item, entry, has_ruptures) for item in entry["models"]]
    mixture = Mixture(branches, request.periods, request.on)
    with entry["models"].locate_errors():
        targets = [mixture.target(own, *at) for own, at in zip(causes, request.levels, strict=True)]
    for number, branch in enumerate(branches, 1):
        if branch not in mixture.used:
            message = (
                f"Model {number} of the conditional spectrum, {branch.model.name}, applies to no "
                "rupture. Check its `tectonic_type`, `magnitude` and `distance`."
            )
            request.warnings.append(CodedWarning("model-unused", message))
    request.warnings.extend(mixture.warnings())
    request.assumptions.extend(mixture.assumptions())
    return targets


def _branch(item: Entry, site: Entry, has_ruptures: bool) -> Branch:
    is_published = item.one_of("name", "file") == "name"
    model = _published(item, site) if is_published else _table(item, has_ruptures)
    if not has_ruptures:
        if isinstance(model, PublishedModel) or () not in model.spectra:
            raise site.error("is incomplete", "add one of: ruptures, disaggregation")
        return Branch(model, item["weight"].number())
    return Branch(
        model,
        item["weight"].number(),
        item["tectonic_type"].text() if "tectonic_type" in item else None,
        read_range(item["magnitude"]),
        read_range(item["distance"]),
        item["mechanism"].text() if is_published and "mechanism" in item else None,
        item["depth"].number() if is_published and "depth" in item else None,
    )


def _published(item: Entry, site: Entry) -> PublishedModel:
    z1, z2_5 = (site[key].number() if key in site else None for key in ("z1", "z2_5"))
    region = item["region"].text() if "region" in item else None
    vs30 = site["vs30"].number()
    with item.locate_errors():
        return PublishedModel(item["name"].text(), vs30, z1, z2_5, region)


def _table(item: Entry, has_ruptures: bool) -> TableModel:
    spectra = read_spectrum_table(item, ("magnitude", "distance"), model=True)
    if has_ruptures and () in spectra:
        raise item["file"].error(
            "has no magnitude and distance, so it cannot tell the ruptures apart",
            "add those columns; or leave the ruptures out, and each table is one rupture",
        )
    return TableModel(next(iter(spectra.values())).file, spectra)
