"""The compiled inner loops: simulated annealing with a fine on each stranded demand and each broken group.

Totals are whole numbers, and other sums have a fixed order, so a seed gives the same run everywhere.
"""

import math
from typing import NamedTuple

import numpy as np

from fpp_core.base.arrays import Floats, Index, Ints
from fpp_core.base.compiled import inlined, kernel
from fpp_core.solvers.auto.blocks import block_sum, prefetch
from fpp_core.solvers.covering.links import Links

CLOSED = -1
OPEN, SHUT = np.int64(1), np.int64(-1)  # for each plain constant, Numba would compile `_count` anew
COVERED, STRANDED, BROKEN, RECORD = range(4)  # the entries of State.totals
BATCHES_A_MOVE, STEPS_A_BATCH = 2, 8  # a jump gets one batch more, to climb from where it lands
JUMP_SHARE = 0.15
LARGEST_FINE = 1e9
# A group's fine hovers around the least that keeps it, so that stations can trade places across its border.
GROUP_FINE_UP, GROUP_FINE_DOWN = 1.05, 0.995


class State(NamedTuple):
    # For each demand:
    users: Ints
    fine: Ints
    near: Ints  # how many open stations are near
    far: Ints
    gain: Floats  # what one more near station earns; then, for each again, what one more far station does
    # For each site:
    block_start: Ints  # its entries in `gain`; see blocks.py
    block: Ints
    taken: Ints  # by how many stations
    group_start: Ints  # its groups are `group[group_start[site]:group_start[site + 1]]`
    group: Ints
    # For each group:
    least: Ints
    most: Ints
    held: Ints
    group_fine: Ints
    member_start: Ints  # its sites are `member[member_start[group]:member_start[group + 1]]`
    member: Ints
    # For each station:
    site: Ints  # or CLOSED
    worth: Ints  # what it earned when it last moved
    best: Ints  # its site in the best feasible placement seen
    steps: Ints  # room for one batch
    totals: Ints
    random: Ints  # the generator's one word


@kernel
def move_to(links: Links, state: State, sites: Ints) -> None:
    """Put every station on its given site, and take up changed fines."""
    for station in range(len(sites)):
        if state.site[station] != sites[station]:
            _count(links, state, state.site[station], SHUT)
            _count(links, state, sites[station], OPEN)
            state.site[station] = sites[station]
    for demand in range(len(state.users)):
        _price(state, demand)
    for station in range(len(sites)):
        state.worth[station] = _own_users(links, state, sites[station])
    _record(state)


@kernel
def anneal(links: Links, state: State, active: Ints, watched: Ints, moves: int, heat: Floats, rise: Floats) -> None:
    """Move the active stations. Each entry of `heat` and `rise` is one round of `moves` moves,
    after which the fines of stranded demands rise. Others than active stations can strand `watched`."""
    stranded, culprits = np.empty(len(state.users), np.int64), np.empty(len(active), np.int64)
    fined_in = np.full(len(state.users), -1, np.int32)
    victims = guilty = 0
    for turn in range(len(heat)):
        for _ in range(moves):
            station, aim = active[_below(state, len(active))], -1
            if _uniform(state) < JUMP_SHARE:
                station = _weakest_of_three(state, active, station)
                aim = _aim(state, stranded, victims)
            elif guilty and _uniform(state) < 0.5:
                station = culprits[_below(state, guilty)]
            elif state.site[station] == CLOSED:
                aim = _aim(state, stranded, victims)
            _move(links, state, station, aim, heat[turn])
            _record(state)
        victims = guilty = 0
        for group in range(len(state.held)):
            fine = state.group_fine[group]
            state.group_fine[group] = (
                min(fine * GROUP_FINE_UP + rise[turn], LARGEST_FINE)
                if _breach(state, group)
                else fine * GROUP_FINE_DOWN
            )
        if state.totals[STRANDED]:
            for station in active:
                site = state.site[station]
                if _strands(links, state, site):
                    culprits[guilty], guilty = station, guilty + 1
                    far = links.demand[links.split[site] : links.start[site + 1]]
                    victims = _raise_fines(state, far, rise[turn], turn, fined_in, stranded, victims)
            victims = _raise_fines(state, watched, rise[turn], turn, fined_in, stranded, victims)


@kernel
def close_culprits(links: Links, state: State) -> None:
    """Close stations that strand someone, until none does."""
    closing = True
    while closing:
        closing = False
        for station in range(len(state.site)):
            if _strands(links, state, state.site[station]):
                _count(links, state, state.site[station], SHUT)
                state.site[station], closing = CLOSED, True
    _record(state)


@inlined
def _move(links: Links, state: State, station: int, aim: int, heat: float) -> None:
    """Lift a station, let it wander from where it stood or from near the demand `aim`, and set it down."""
    site = state.site[station]
    _count(links, state, site, SHUT)
    worth = _worth(state, site) if site != CLOSED else 0
    origin = _site_near(links, state, aim) if aim >= 0 else site
    if aim >= 0 and state.totals[BROKEN] and _uniform(state) < 0.5:
        origin = _site_of_short_group(state, origin)
    if origin != CLOSED:
        end, end_worth = _wander(links, state, origin, heat, BATCHES_A_MOVE + (origin != site))
        if origin == site or _accepts(state, end_worth - worth, heat):
            site, worth = end, end_worth
    if worth < 0 and not _accepts(state, worth, heat):
        site, worth = CLOSED, 0
    state.site[station], state.worth[station] = site, worth - (_group_worth(state, site) if site != CLOSED else 0)
    _count(links, state, site, OPEN)


@inlined
def _site_near(links: Links, state: State, demand: int) -> Index:
    choices = links.site_start[demand + 1] - links.site_start[demand]
    return np.int64(links.site[links.site_start[demand] + _below(state, choices)]) if choices else CLOSED


@inlined
def _wander(links: Links, state: State, site: Index, heat: float, batches: int) -> tuple[int, int]:
    """A short Metropolis walk of the lifted station. A step only reads, so waiting for memory is most of its cost.
    Steps are therefore drawn in batches and stage by stage, which lets those waits overlap."""
    worth, steps = _worth(state, site), state.steps
    for _ in range(batches):
        first, size = links.start[site], links.split[site] - links.start[site]
        if not size:  # it can only fill a minimum
            break
        # Both lists are nearest first, so squaring favours short steps.
        for n in range(STEPS_A_BATCH):
            steps[n] = links.demand[first + int(_uniform(state) ** 2 * size)]
        for n in range(STEPS_A_BATCH):
            first, end = links.site_start[steps[n]], links.site_start[steps[n] + 1]
            steps[n] = links.site[first + int(_uniform(state) ** 2 * (end - first))]
        for n in range(STEPS_A_BATCH):
            prefetch(state.block, state.block_start[steps[n]])
        for n in range(STEPS_A_BATCH):
            step_worth = _worth(state, steps[n])
            if _accepts(state, step_worth - worth, heat):
                site, worth = steps[n], step_worth
    return site, worth


@inlined
def _worth(state: State, site: Index) -> int:
    earned = block_sum(state.gain, state.block, state.block_start[site], state.block_start[site + 1])
    return _group_worth(state, site) + int(earned)


@inlined
def _group_worth(state: State, site: Index) -> int:
    """The fines that opening a site would spare, less those that it would bring."""
    worth = 0
    if len(state.held) and not state.taken[site]:
        for entry in range(state.group_start[site], state.group_start[site + 1]):
            group = state.group[entry]
            held = state.held[group]
            worth += state.group_fine[group] * (
                np.int64(held < state.least[group]) - np.int64(held >= state.most[group])
            )
    return worth


@inlined
def _breach(state: State, group: int) -> int:
    return max(0, state.least[group] - state.held[group], state.held[group] - state.most[group])


@inlined
def _site_of_short_group(state: State, otherwise: Index) -> Index:
    first = _below(state, len(state.held))
    for turn in range(len(state.held)):
        group = (first + turn) % len(state.held)
        size = state.member_start[group + 1] - state.member_start[group]
        if state.held[group] < state.least[group]:
            for _ in range(min(4 * size, 256)):
                site = np.int64(state.member[state.member_start[group] + _below(state, size)])
                if not state.taken[site]:
                    return site
    return np.int64(otherwise)


@inlined
def _count(links: Links, state: State, site: Index, change: np.int64) -> None:
    """Open or shut a site."""
    if site == CLOSED:
        return
    state.taken[site] += change
    if state.taken[site] == (change > 0):
        for entry in range(state.group_start[site], state.group_start[site + 1]):
            state.totals[BROKEN] -= _breach(state, state.group[entry])
            state.held[state.group[entry]] += change
            state.totals[BROKEN] += _breach(state, state.group[entry])
    covered = stranded = 0
    for pair in range(np.uint64(links.start[site]), np.uint64(links.split[site])):
        demand = links.demand[pair]
        flips = (state.near[demand] == 0) | (state.near[demand] + change == 0)
        covered += flips * state.users[demand]
        stranded -= flips & (state.far[demand] > 0)
        state.near[demand] += change
        _price(state, demand)
    for pair in range(np.uint64(links.split[site]), np.uint64(links.start[site + 1])):
        demand = links.demand[pair]
        stranded += ((state.far[demand] == 0) | (state.far[demand] + change == 0)) & (state.near[demand] == 0)
        state.far[demand] += change
        _price(state, demand)
    state.totals[COVERED] += change * covered
    state.totals[STRANDED] += change * stranded


@inlined
def _price(state: State, demand: int) -> None:
    unserved, touched = state.near[demand] == 0, state.far[demand] > 0
    state.gain[demand] = unserved * (state.users[demand] + touched * state.fine[demand])
    state.gain[np.uint64(len(state.users)) + np.uint64(demand)] = (unserved & (not touched)) * -state.fine[demand]


@inlined
def _record(state: State) -> None:
    if state.totals[STRANDED] == state.totals[BROKEN] == 0 and state.totals[COVERED] > state.totals[RECORD]:
        state.totals[RECORD] = state.totals[COVERED]
        for station in range(len(state.site)):
            state.best[station] = state.site[station]


@inlined
def _own_users(links: Links, state: State, site: Index) -> int:
    users = 0
    if site != CLOSED:
        for pair in range(links.start[site], links.split[site]):
            users += state.users[links.demand[pair]] * (state.near[links.demand[pair]] == 1)
    return users


@inlined
def _strands(links: Links, state: State, site: Index) -> bool:
    if site != CLOSED:
        for pair in range(links.split[site], links.start[site + 1]):
            if state.near[links.demand[pair]] == 0:
                return True
    return False


@inlined
def _raise_fines(
    state: State, demands: Ints, rise: float, turn: int, fined_in: Ints, stranded: Ints, found: int
) -> int:
    for demand in demands:
        if state.near[demand] == 0 and state.far[demand] > 0 and fined_in[demand] != turn:
            state.fine[demand] = min(state.fine[demand] + rise + 1, LARGEST_FINE)
            _price(state, demand)
            fined_in[demand], stranded[found] = turn, demand
            found += 1
    return found


@inlined
def _weakest_of_three(state: State, active: Ints, station: int) -> int:
    for _ in range(2):
        rival = active[_below(state, len(active))]
        if state.worth[rival] < state.worth[station]:
            station = rival
    return station


@inlined
def _aim(state: State, stranded: Ints, victims: int) -> int:
    """A demand to jump to: a stranded one, or an uncovered one."""
    if victims and _uniform(state) < 0.5:
        return stranded[_below(state, victims)]
    for _ in range(16):
        demand = _below(state, len(state.users))
        if state.gain[demand] > 0:
            break
    return demand


@inlined
def _accepts(state: State, change: int, heat: float) -> bool:
    return change >= 0 or (change > -12 * heat and change > heat * math.log(_uniform(state)))


@inlined
def _below(state: State, end: int) -> int:
    return int(_uniform(state) * end)


@inlined
def _uniform(state: State) -> float:
    """Knuth's 64-bit linear congruential generator; its top 53 bits make a number in [0, 1)."""
    state.random[0] = state.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state.random[0] >> np.uint64(11)) * 2.0**-53
