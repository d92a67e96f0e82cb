"""A ranking of ground-motion models."""

from collections import Counter
from collections.abc import Mapping

from microzone.arrays import Floats
from microzone.gmpe.ranking import Ranking
from microzone.gmpe.records import Records
from microzone.gmpe.tree import SETTINGS
from microzone.reporting.common import column_table
from microzone.reporting.models.charts import residual_charts
from microzone.results.content import Panels, ResultTable
from microzone.results.result import Record, Result
from microzone.study.writing import toml_lines

_LEAST_WEIGHT = 0.01


def _score_table(ranking: Ranking) -> ResultTable:
    weights = ranking.weights
    return ResultTable(
        ("model", "llh", "weight", "bias_ln", "scatter_ln", "records_outside_range"),
        [
            (s.model.name, s.llh, weights.get(s.model.name), s.bias, s.scatter, s.outside)
            for s in ranking.scores
        ],
    )


def residual_table(records: Records, residuals: Mapping[str, Floats]) -> ResultTable:
    columns = {
        "event": records.events,
        "station": records.stations,
        "magnitude": records.context.magnitude,
        records.distance: records.context[records.distance],
        **residuals,
    }
    return column_table(columns)


def _study_block(ranking: Ranking, sigmas: Mapping[str, float]) -> str:
    """The weights as TOML, for the tectonic regions that the models mostly describe."""
    models = {s.model.name: s.model for s in ranking.scores if not s.model.not_for_cities}
    weights = {name: weight for name, weight in ranking.weights.items() if name in models}
    if not weights:
        return "# None of these models can be used for a city.\n"
    least = min(_LEAST_WEIGHT * sum(weights.values()), max(weights.values()))
    kept = {name: weight for name, weight in weights.items() if weight >= least}
    rounded = {name: round(weight / sum(kept.values()), 3) for name, weight in kept.items()}
    rounded[next(iter(rounded))] += 1 - sum(rounded.values())

    support: Counter[str] = Counter()
    for name, weight in kept.items():
        support.update(dict.fromkeys(models[name].settings, weight))  # type: ignore[arg-type]
    setting = support.most_common(1)[0][0] if support else "stable"
    regions = [region for region, settings in SETTINGS.items() if settings == (setting,)]
    lines = [f"# From {len(ranking.records)} records. Check that the regions are those of their earthquakes."]
    if len(kept) < len(weights):
        lines.append(
            f"# {len(weights) - len(kept)} with weights under {_LEAST_WEIGHT} are left out; the "
            "rest share them."
        )
    for name, weight in rounded.items():
        entry = {"path": models[name].path} if models[name].path else {"model": name}
        values = entry | {"weight": round(weight, 3), "region": regions, "imts": [ranking.imt]}
        values |= {"sigma_ln": sigmas[name]} if name in sigmas else {}
        lines += ["[[ground_motion.models]]", *toml_lines(values), ""]
    return "\n".join(lines)


def ranking_result(name: str, ranking: Ranking, sigmas: Mapping[str, float], record: Record) -> Result:
    residuals = {score.model.name: score.residuals for score in ranking.scores}
    table, block, count = _score_table(ranking), _study_block(ranking, sigmas), len(ranking.records)
    record.tables |= {"ranking": table, "residuals": residual_table(ranking.records, residuals)}
    record.warn(*(f"Left out: {reason}" for reason in ranking.left_out), *ranking.warnings)
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    cells = [
        [f"{v:.3f}" if isinstance(v, float) else "-" if v is None else v for v in row] for row in table.rows
    ]
    headings = ("Model", "LLH", "Weight", "Bias (ln)", "Scatter (ln)", "Beyond its range")
    caption = f"{ranking.imt}, {count} records. Lower LLH is better. A model with a bias above 0 is too low."
    picture = Panels(residual_charts(ranking), min(len(residuals), 3))
    advice = f"To use these weights, paste this at the end of a study:\n\n{block}"
    summary = {"imt": ranking.imt, "records": count, "models": rows, "study": block}
    files: dict[str, str | Panels] = {"ground_motion.toml": block, "residuals.png": picture}
    return Result("gmpe rank", name, record, summary, files, [ResultTable(headings, cells, caption), advice])
