"""Draw Concordant's shots on a `dask.distributed` cluster. Dask is not imported until it is used."""

from concordant_core.interfaces import Backend, hookimpl
from concordant_dask._executor import DaskExecutor

__all__ = ["DaskExecutor"]


@hookimpl
def concordant_backends() -> list[Backend]:
    return [
        Backend(
            "executor",
            "dask",
            DaskExecutor,
            api_version=1,
            summary="a dask.distributed cluster",
            options={"address": "", "task_shots": 2**22, "timeout": 10},
            requires=("distributed",),
        )
    ]
