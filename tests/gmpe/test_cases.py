"""What is said of the figures that a person types."""

from microzone.gmpe import get_model
from microzone.gmpe.cases import one_case


def test_every_figure_that_a_model_ignores_is_named_but_for_the_reference_vs30():
    _, notes = one_case(get_model("campbell_1981"), 6, 20, {"vs30": 800, "rhyp_km": 800})
    assert notes == ["campbell_1981 takes no account of rhyp_km."]
