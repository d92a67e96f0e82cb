"""`microzone gmpe show`"""

from microzone.cli.gmpe.options import ModelArgument, VariantOption
from microzone.cli.terminal import JsonOption, print_json, print_table
from microzone.gmpe.index import describe, facts
from microzone.inputs.rock.models import open_model


def command(name: ModelArgument, variant: VariantOption = None, json: JsonOption = False) -> None:
    """Show a model's source, range, inputs and caveats."""
    model = open_model(name, variant)
    if json:
        print_json(describe(model))
    else:
        print_table(("", ""), facts(model), model.name)
