"""Peninsular India, on bedrock: the PGA rows of the tables that the authors extended in 2007."""

from microzone.gmpe.model import Model, variants
from microzone.gmpe.papers.raghukanth_iyengar_2007 import bedrock

MODELS = variants(
    Model(
        id="iyengar_raghukanth_2004",
        citation="Iyengar & Raghukanth (2004), Seismol. Res. Lett. 75, 530-540",
        region="peninsular India",
        settings=("stable",),
        status="corrected",
        equation=bedrock,
        magnitudes=(5, 8),
        distances_km=(30, 300),
        rock="bedrock of 3,600 m/s",
        doubts=(
            "It does not saturate near the source.",
            "It is raghukanth_iyengar_2007 on bedrock: never weight the two as separate models.",
        ),
    ),
    "southern",
    "western_central",
    "koyna_warna",
)
