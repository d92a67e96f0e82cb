"""`microzone gmpe list`"""

from microzone.cli.gmpe.options import CityOption, ImtOption, RegionOption
from microzone.cli.terminal import JsonOption, print_json, print_table
from microzone.gmpe.index import COLUMNS, describe, find_models, index_rows


def command(
    region: RegionOption = None, city: CityOption = None, imt: ImtOption = None, json: JsonOption = False
) -> None:
    """List the models. With --city, say which suit it and why."""
    models = find_models(region=region, imt=imt)
    if city is None:
        if json:
            return print_json([describe(model) for model in models])
        print_table(COLUMNS, index_rows(models))
        return print(
            "\nA number in brackets counts variants. For these, the citation and caveats: "
            "microzone gmpe show ID"
        )

    from microzone.inputs.rock.advice import advise

    advice = advise(city, models)
    if json:
        return print_json(
            [describe(v.model) | {"suits": v.suits, "why": v.why} for v in advice.verdicts if v.suits]
        )
    sources = [
        (name, f"{near.distance_km:.0f} km", f"{near.m_max:g}") for name, near in advice.sources.items()
    ]
    print_table(
        ("Tectonic region", "Nearest zone", "Largest M"), sources, f"Earthquakes that reach {advice.name}"
    )
    verdicts = advice.by_paper()
    for title, preset in (("Models of its preset trees", True), ("Other models that suit", False)):
        chosen = {name: v for name, v in verdicts.items() if v.suits and bool(v.serves) == preset}
        print_table(
            ("Model", "Gives", "Why"), [(n, v.model.measures, v.why) for n, v in chosen.items()], title
        )
    reasons = dict.fromkeys(verdict.why for verdict in verdicts.values() if not verdict.suits)
    rest = [(why, ", ".join(name for name, v in verdicts.items() if v.why == why)) for why in reasons]
    return print_table(("Why not", "Models"), rest, "Models that do not suit")
