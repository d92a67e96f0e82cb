"""`microzone gmpe plot`, `rank` and `fit`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from microzone.commands.deliver import deliver
from microzone.errors import InputError
from microzone.gmpe.adapted import with_sigma
from microzone.gmpe.fitting import fit_model
from microzone.gmpe.measures import parse_measure
from microzone.gmpe.ranking import rank_models
from microzone.inputs.rock.models import choose_models
from microzone.readers.records import read_records
from microzone.reporting.models.charts import comparison_charts
from microzone.reporting.models.fit import fit_result
from microzone.reporting.models.ranking import ranking_result
from microzone.reporting.readings import with_readings
from microzone.results.content import Panels
from microzone.results.result import Record, Result

_MOST_MODELS = 18

Figures = Mapping[str, float | None]  # of an earthquake and a site; None for one that was not given


def plot_models(
    out: Path,
    names: Sequence[str],
    variant: str | None,
    region: str | None,
    city: str | None,
    imt: str | None,
    case: Figures,
) -> Result:
    if not (names or region or city):
        raise InputError(
            "Name the models to draw, or choose them with --region or --city. See: microzone gmpe list"
        )
    models = choose_models(
        names, variant=variant, region=region, city=city, imt=None if names else imt or "PGA"
    )
    if len(models) > _MOST_MODELS:
        raise InputError(
            f"{len(models)} models are too many to tell apart. Name at most {_MOST_MODELS}, or choose a "
            "smaller --region, such as himalaya or peninsular."
        )
    measure = parse_measure(imt) if imt else (models[0].imts or ("PGA",))[0]
    charts, left_out = comparison_charts(models, measure, _given(case))
    from microzone.outputs.charts.picture import save_named  # matplotlib is slow to load

    save_named(Panels(charts, one_legend=True), out)
    return Result("gmpe plot", out.stem, Record(left_out))


def rank_on_records(
    path: Path,
    out: Path | None,
    names: Sequence[str],
    region: str | None,
    city: str | None,
    imt: str | None,
    event: Figures,
    max_km: float | None,
    sigma: float | None,
) -> Result:
    record = Record()
    records = read_records(path, _given(event), record.readings)
    record.warn(*records.notes)
    if max_km is not None:
        measure = "rrup_km" if records.context.has("rrup_km") else records.distance
        near = records.context[measure] <= max_km
        if not near.all():
            record.warn(f"{(~near).sum()} records with {measure} above {max_km:g} were left out.")
        records = records.select(near)
    imt = parse_measure(imt) if imt else "PGA" if "PGA" in records.motions else next(iter(records.motions))
    models = choose_models(names, region=region, city=city, imt=None if names else imt)
    if sigma is not None and not 0.05 <= sigma <= 2:
        raise InputError(f"--sigma is {sigma:g}; it must be from 0.05 to 2, in ln units.")
    given = {model.name: sigma for model in models if sigma and model.equation and not model.has_sigma}
    models = [with_sigma(model, given[model.name]) if model.name in given else model for model in models]
    return deliver(
        lambda: with_readings(ranking_result(path.stem, rank_models(records, models, imt), given, record)),
        out,
    )


def fit_records(
    path: Path, out: Path, imt: str | None, form: str, free_b: bool, depth_km: float | None
) -> Result:
    record = Record()
    records = read_records(path, _given({"depth_km": depth_km}), record.readings)
    fits, refused = [], []
    for measure in [parse_measure(imt)] if imt else records.motions:
        try:
            fits.append(fit_model(records, measure, form.lower(), free_b))
        except InputError as error:
            refused.append(str(error))
    if not fits:
        raise InputError(refused[0], file=path)
    record.warn(*records.notes, *(f"Left out: {why}" for why in refused))
    return deliver(
        lambda: with_readings(fit_result(f"fitted_{path.stem}", fits, out / "model.toml", record)), out
    )


def _given(figures: Figures) -> dict[str, float]:
    return {key: value for key, value in figures.items() if value is not None}
