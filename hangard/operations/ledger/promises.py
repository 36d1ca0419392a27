"""Whether a confirmed visit can be sure of a slot, however long it has to wait."""

from collections.abc import Iterable

from hangard.model.floor import misfit, shut_out_by
from hangard.model.problem import Aircraft, Hangar, KeepOut


def why_no_place(aircraft: Aircraft, hangar: Hangar, keep_outs: Iterable[KeepOut]) -> str | None:
    if unfit := misfit(aircraft, hangar):
        return unfit[1]
    if names := shut_out_by(aircraft, hangar, keep_outs):
        return f"keep-outs that have no 'to' leave it no room ({', '.join(names)})"
    return None
