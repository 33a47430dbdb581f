"""Write the pages and the pictures that are made from the code: `make docs`."""

from collections.abc import Iterator
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure as Canvas

import pyfrag
from pyfrag.core.figures import Figure
from pyfrag.core.parameters import ANY_DIMENSION
from pyfrag.output.report.curves import curve_figures
from pyfrag.output.report.plots import draw
from pyfrag.spec.keys import Schema, describe_range
from pyfrag.structure.springs.spring import Spring
from pyfrag.studies.loading import study_schema
from pyfrag.studies.registry import STUDIES

DOCS = Path(__file__).parent
_TYPES = {"object": "mapping", "array": "list", "string": "text", "boolean": "true or false"}
_INTRODUCTION = """\
# Spec reference

Made from the schema by `make docs`. [The spec language](spec-language.md) explains units,
variables, includes and overlays. `[]` marks the items of a list and `<name>` a name of your choice.
Bold keys are required wherever their section is given. Bounds are in SI.
"""


def reference() -> str:
    schemas = {study: study_schema(study) for study in STUDIES}
    first = schemas[STUDIES[0]]
    common = {
        key: value
        for key, value in first["properties"].items()
        if all(schema["properties"].get(key) == value for schema in schemas.values())
    }
    seen: list[tuple[Schema, str]] = []
    parts = [_INTRODUCTION, _table("Every study", "", common, first["required"], seen)]
    for study, schema in schemas.items():
        own = {key: value for key, value in schema["properties"].items() if key not in common}
        parts.append(_table(study, schema["description"] + "\n\n", own, schema["required"], seen))
    return "\n".join(parts)


def _table(
    title: str, lead: str, keys: Schema, required: list[str], seen: list[tuple[Schema, str]]
) -> str:
    rows = [
        row
        for key, value in keys.items()
        for row in _rows(key, value, key in required, title, seen)
    ]
    return f"## {title}\n\n{lead}| Key | Value | Meaning |\n|---|---|---|\n" + "".join(rows)


def _rows(
    path: str, schema: Schema, required: bool, title: str, seen: list[tuple[Schema, str]]
) -> Iterator[str]:
    children = dict(_children(path, schema))
    earlier = next((place for known, place in seen if known == _contents(schema)), None)
    meaning = schema["description"] + (f" Keys as for {earlier}." if children and earlier else "")
    key = f"**`{path}`**" if required else f"`{path}`"
    yield f"| {key} | {_value(schema)} | {meaning.replace('|', '&#124;')} |\n"
    if earlier:
        return
    if len(children) > 3:
        seen.append(
            (_contents(schema), f"`{path}` in [{title}](#{title.lower().replace(' ', '-')})")
        )
    for name, (child, needed) in children.items():
        yield from _rows(name, child, needed, title, seen)


def _contents(schema: Schema) -> Schema:
    return {key: schema.get(key) for key in ("properties", "items", "additionalProperties")}


def _children(path: str, schema: Schema) -> Iterator[tuple[str, tuple[Schema, bool]]]:
    for key, child in schema.get("properties", {}).items():
        if key != "assumed":
            yield f"{path}.{key}", (child, key in schema["required"])
    if isinstance(named := schema.get("additionalProperties"), dict):
        yield f"{path}.<name>", (named, False)
    if "items" in schema:
        yield from _children(f"{path}[]", schema["items"])


def _value(schema: Schema) -> str:
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    forms = []
    for kind in kinds:
        if "enum" in schema:
            forms += [f"`{option}`" for option in schema["enum"]]
        elif kind == "array":
            forms.append(f"list of {_value(schema['items'])}")
        elif kind == "number" and "x-dimension" not in schema:
            forms.append("text or number")
        elif kind == "number":
            names = {ANY_DIMENSION: "quantity", "ratio": "number"}
            noun = names.get(schema["x-dimension"], schema["x-dimension"])
            forms.append(describe_range(schema).removeprefix("a ").replace("value", noun, 1))
        elif kind in _TYPES and not (kind == "string" and "number" in kinds):
            forms.append(_TYPES[kind])
    default = schema.get("default")
    default = f"{default:g}" if isinstance(default, float) else default
    shown = "" if default is None or isinstance(default, bool | list) else f"; default `{default}`"
    return ", or ".join(forms).replace("`, or `", "`, `") + shown


def springs() -> list[Spring]:
    """One of each model that yields, with the parameters that the manual states."""
    unit = {"stiffness": 1.0, "yield_force": 1.0}
    plain = unit | {"hardening": 0.05}
    imk = plain | {"cap_ductility": 4, "post_cap": -0.1, "residual": 0.3, "gamma": 300}
    damage = {name: {"history": 0.6, "limit": 0.7} for name in ("unloading", "strength")}
    return [
        pyfrag.Bilinear(**plain),
        pyfrag.MenegottoPinto(**plain),
        pyfrag.Takeda(**plain, pinching=0.3),
        pyfrag.Flag(**plain, flag_height=0.6),
        pyfrag.IMKBilinear(**imk),
        pyfrag.PeakOriented(**imk),
        pyfrag.IMKPinching(**imk, kappa_force=0.4, kappa_displacement=0.6),
        pyfrag.Pinching4(**unit, backbone=[[2.5, 1.3], [5, 1.4], [10, 0.6]], damage=damage),
    ]


def draw_loops(spring: Spring) -> None:
    loops, push = pyfrag.protocols.cycles([2, 4, 6, 8], points=300), np.linspace(0, 10, 300)
    backbone = np.r_[spring.forces(-push)[::-1], spring.forces(push)]
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9}):
        canvas = Canvas(figsize=(3.4, 2.4), layout="constrained")
        axes = canvas.add_subplot(title=spring.model, xlabel="u / uy", ylabel="f / fy")
        axes.plot(loops, spring.forces(loops), linewidth=0.9)
        axes.plot(np.r_[-push[::-1], push], backbone, "k--", linewidth=0.9)
        axes.set(xticks=[-10, 0, 10], yticks=[-1, 0, 1], ylim=(-1.6, 1.6))
        axes.grid(linewidth=0.3)
        file = DOCS / f"loops/{spring.model}.svg"
        canvas.savefig(file, metadata=dict.fromkeys(("Date", "Creator")))


def main() -> None:
    for spring in springs():
        draw_loops(spring)
    (DOCS / "spec-reference.md").write_text(reference(), encoding="utf-8")
    result = pyfrag.run(DOCS.parent / "specs/shear-wall-building.yaml", report=False)
    figures = [item for item in curve_figures(result.cases[0]) if isinstance(item, Figure)]
    lognormal = next(figure for figure in figures if "lognormal" in figure.title)
    (DOCS / "shear-wall-curves.svg").write_bytes(draw(lognormal))


if __name__ == "__main__":
    main()
