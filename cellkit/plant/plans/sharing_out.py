"""Which rows of the machine table go to which station, when a type stands in several cells."""

from collections.abc import Sequence

from ...shop.equipment import FIXED, MachineType, Member


def positioned_members(machine_type: MachineType, counts: Sequence[int]) -> list[list[Member]]:
    """For each station of a type, those of its machines that have a position today.

    The machines of one row stay together if they can. A station may get fewer than its count, since
    the others have no position or are bought.

    Args:
        machine_type: The type.
        counts: The number of machines in each of its stations.
    """
    waiting = [member for member in machine_type.members if member.x is not None]
    by_station = []
    for n_lacking in counts:
        own = []
        while n_lacking and waiting:
            fitting = (row for row, member in enumerate(waiting) if member.on_hand <= n_lacking)
            member = waiting.pop(next(fitting, 0))
            n_taken = min(member.on_hand, n_lacking)
            own.append(member._replace(on_hand=n_taken))
            if n_taken < member.on_hand:
                waiting.insert(0, member._replace(on_hand=member.on_hand - n_taken))
            n_lacking -= n_taken
        by_station.append(own)
    return by_station


def station_types(machine_type: MachineType, counts: dict[str, int]) -> list[MachineType]:
    """Each station of a type as a type of its own, with all that the machine table says of it.

    Args:
        machine_type: The type.
        counts: The number of machines in each of its stations, by the station's name.
    """
    if counts == {machine_type.name: machine_type.on_hand}:
        return [machine_type]
    positioned = positioned_members(machine_type, list(counts.values()))
    role = None if machine_type.role == FIXED else machine_type.role  # that role needs a position
    types = []
    for (name, count), members in zip(counts.items(), positioned, strict=True):
        n_others = count - sum(member.on_hand for member in members)
        if n_others:
            members.append(Member(name, n_others, role=role))
        rows = [
            member._replace(
                name=name if len(members) == 1 else f"{name}, row {number}",
                capacity=machine_type.capacity,
                price=machine_type.price,
            )
            for number, member in enumerate(members, 1)
        ]
        types.append(MachineType(name, tuple(rows)))
    return types
