"""Models made from other models. Each is data, so it can be pickled and hashed."""

import math
from dataclasses import dataclass, replace

from microzone.gmpe.context import Context
from microzone.gmpe.measures import PGV_PER_SA1
from microzone.gmpe.model import Model, Prediction


@dataclass(frozen=True)
class _Adapted:
    parent: Model
    sigma: float | None = None
    factor: float = 1.0

    def __call__(self, imt: str, context: Context, variant: str) -> Prediction:
        if imt in self.parent.imts:
            found = self.parent.predict(imt, context)
        else:
            found = self.parent.predict("SA(1.0)", context).scaled(math.log(PGV_PER_SA1))
        found = found.scaled(math.log(self.factor))
        return found if self.sigma is None else Prediction(found.ln_median, self.sigma)


def with_pgv(model: Model) -> Model:
    """Adds PGV, in proportion to SA(1.0), to a model that has the second and lacks the first."""
    if model.covers("PGV") or not model.covers("SA(1.0)"):
        return model
    return replace(model, imts=(*model.imts, "PGV"), equation=_Adapted(model))


def with_sigma(model: Model, sigma_ln: float) -> Model:
    return replace(model, has_sigma=True, equation=_Adapted(model, sigma=sigma_ln))


def with_factor(model: Model, factor: float) -> Model:
    """Multiplies every median, to convert a component or a reference rock."""
    return model if factor == 1 else replace(model, equation=_Adapted(model, factor=factor))
