"""An example plugin for Concordant."""

from concordant_core.interfaces import Backend, hookimpl


@hookimpl
def concordant_backends() -> list[Backend]:
    return [
        Backend(
            "diagnoser",
            "uniform",
            "concordant_example.uniform:Uniform",
            api_version=1,
            summary="a light cone of maximally mixed inputs",
        ),
        Backend(
            "field",
            "fractions",
            "concordant_example.field:Fractions",
            api_version=1,
            summary="Gaussian rationals on the standard library",
        ),
    ]
