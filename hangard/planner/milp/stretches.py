"""Stretches of time to solve apart. Dropping aircraft breaks no plan, so their bounds add up."""

from collections.abc import Iterator

from hangard.planner.instance import Instance, Schedule


def stretches(instance: Instance, schedule: Schedule, most: int) -> list[list[int]]:
    """All crafts in order of arrival, in stretches of at most `most`.

    Cut wherever nobody wants to be inside or is, and then where the fewest do.
    """
    crafts = instance.crafts
    order = sorted(range(len(crafts)), key=lambda i: crafts[i].earliest)
    inside: list[int] = []  # when each of those before leaves
    across = []  # for each in the order, how many of those before it are still there when it comes
    for i in order:
        craft, slot = crafts[i], schedule[i]
        inside = [leaves for leaves in inside if leaves + instance.gap > craft.earliest]
        across.append(len(inside))
        if not craft.hopeless:
            inside.append(slot.roll_out if slot else craft.earliest + craft.service)

    def halved(start: int, stop: int) -> Iterator[list[int]]:
        if stop - start <= most:
            yield order[start:stop]
            return
        margin, middle = (stop - start + 2) // 3, (start + stop) / 2
        cuts = range(start + margin, stop - margin + 1)
        cut = min(cuts, key=lambda cut: (across[cut], abs(cut - middle)))
        yield from halved(start, cut)
        yield from halved(cut, stop)

    starts = [position for position, count in enumerate(across) if not count]
    stops = [*starts[1:], len(order)] if starts else []
    return [part for start, stop in zip(starts, stops, strict=True) for part in halved(start, stop)]
