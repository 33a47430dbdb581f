"""One case of a result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from pyfrag.core import Arrays, Floats, InputError, suggest
from pyfrag.core.details import CaseDetails, DemandStatistics, Json, from_json, without_none
from pyfrag.core.figures import FigureOrTable, counted
from pyfrag.core.notebook import html_view
from pyfrag.core.warnings import CodedWarning, with_codes
from pyfrag.fragility.curve import Curve
from pyfrag.fragility.intensity import Intensity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Case:
    """One combination of a spec's overlays.

    `details` are further keys of the case in result.json, and `responses` the columns of its rows
    in responses.csv. Unless `ordered` is false, the limit states are successive damage states.
    """

    name: str
    intensity: Intensity
    fragility: Sequence[Curve]
    demand: DemandStatistics | None = None
    ordered: bool = True
    details: CaseDetails = field(default_factory=CaseDetails)
    warnings: Sequence[CodedWarning] = ()
    responses: Arrays | None = field(default=None, repr=False)
    figures: Sequence[FigureOrTable] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        own = [replace(c, intensity=self.intensity, warnings=self.warnings) for c in self.fragility]
        object.__setattr__(self, "fragility", own)

    def __repr__(self) -> str:
        parts = [counted(len(self.fragility), "curve")]
        parts[0] += f" against {self.intensity.label}" if self.fragility else ""
        parts += [counted(len(self.warnings), "warning")] if self.warnings else []
        return f"<Case {self.name}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        from pyfrag.output.summary import summary_tables

        return html_view(f"Case {self.name}", summary_tables([self]), {"Warnings": self.warnings})

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        limit_state: str | None = None,
        method: str | None = None,
        log: bool = False,
        figure: str | None = None,
    ) -> "Axes":
        """Draw the curves with their bands, on `ax` or a new figure. Gives the axes.

        Args:
            limit_state: The one to draw, by every method; by default all, by the first method.
            method: The one to draw.
            log: Whether the probability is on a log scale, which shows the lower tail.
            figure: The title of one of the report's other figures, to draw in place of the curves.
        """
        from pyfrag.core.paper import plot
        from pyfrag.output.views import case_figure, stored_figure

        if figure is None:
            return plot(case_figure(self, limit_state, method, log), ax)
        if limit_state or method or log:
            raise InputError(
                "`figure` is drawn as in the report", fix="leave the other options out"
            )
        return plot(stored_figure(self.figures, figure), ax)

    def to_dataframe(self, table: str = "summary") -> "DataFrame":
        """A row for each curve; with "levels" for each of its levels; with "responses" for each
        analysis. Intensities are in the row's `unit`, and a withheld figure is NaN.
        """
        from pyfrag.output.views import cases_frame

        return cases_frame([self], table)

    def curve(self, limit_state: str, method: str | None = None) -> Curve:
        """The curve of a limit state, by the first method unless one is named."""
        curves = [curve for curve in self.fragility if curve.limit_state == limit_state]
        if not curves:
            names = dict.fromkeys(curve.limit_state for curve in self.fragility)
            raise InputError(
                f"there is no limit state '{limit_state}'", fix=suggest(limit_state, names)
            )
        for curve in curves:
            if method in (None, curve.method):
                return curve
        raise InputError(
            f"there is no method '{method}'", fix=suggest(method, (c.method for c in curves))
        )

    def to_dict(self) -> Json:
        return without_none(
            {
                "name": self.name,
                "intensity": without_none(vars(self.intensity)),
                "demand": self.demand,
                "fragility": [curve.to_dict(self.intensity.levels) for curve in self.fragility],
                "ordered": None if self.ordered else False,
                **self.details,
                "warnings": list(self.warnings) or None,
            }
        )

    @classmethod
    def from_dict(cls, data: Json, codes: Sequence[str] = ()) -> "Case":
        """`codes` are those of its warnings."""
        rest = dict(data)
        axis, demand = rest.pop("intensity"), rest.pop("demand", None)
        levels = from_json(Floats, axis["levels"])
        return cls(
            str(rest.pop("name")),
            Intensity(**{**axis, "levels": levels}),
            [Curve.from_dict(c, levels, analysed=bool(demand)) for c in rest.pop("fragility")],
            demand=demand and from_json(DemandStatistics, demand),
            ordered=rest.pop("ordered", True),
            warnings=with_codes(rest.pop("warnings", ()), codes),
            details=from_json(CaseDetails, rest),
        )
