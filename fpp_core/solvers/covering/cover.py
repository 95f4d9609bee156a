"""The problem at one limit z on the walk, cut down to what can matter.

A site's demands within z are *near*. Under `longest-walk`, those between z and the reach are *far*:
opening the site strands them unless another station is near. A placement is feasible if it strands nobody.
"""

from dataclasses import dataclass

import numpy as np

from fpp_core.base.arrays import Flags, Floats, Ints
from fpp_core.base.progress import Watch
from fpp_core.model.decay import SLACK_M
from fpp_core.model.reach import Reach
from fpp_core.solvers.covering.groups import Grouping
from fpp_core.solvers.covering.links import Links, link, lookalike, of_sites
from fpp_core.solvers.covering.pruning import undominated_sites, usable_sites


@dataclass(frozen=True, eq=False)
class Cover:
    links: Links
    site_node: Ints
    users: Floats  # of each demand; 0 where a kept station is near, or no site is
    required: Flags  # demands that a kept station strands
    kept_users: float  # covered by the kept stations already
    kind: Ints  # of each site; see groups.py
    needed: Ints  # for each kind, how many of its sites a minimum may call for

    @property
    def sites(self) -> int:
        return len(self.site_node)

    @property
    def near_pairs(self) -> int:
        return len(self.links.site)

    @property
    def strands(self) -> bool:
        """Whether a placement can be infeasible at all."""
        return len(self.links.demand) > self.near_pairs or bool(self.required.any())

    @property
    def far_share(self) -> float:
        """Of all pairs: how hard it is to strand nobody."""
        return 1 - self.near_pairs / max(1, len(self.links.demand))

    @property
    def impossible(self) -> bool:
        return bool((self.required & (np.diff(self.links.site_start) == 0)).any())

    def near(self, site: int) -> Ints:
        return self.links.demand[self.links.start[site] : self.links.split[site]]

    def far(self, site: int) -> Ints:
        return self.links.demand[self.links.split[site] : self.links.start[site + 1]]

    def covered_users(self, sites: Ints) -> float:
        covered = np.zeros(len(self.users), bool)
        for site in sites:
            covered[self.near(site)] = True
        return float(self.users[covered].sum())

    @property
    def available(self) -> Ints:
        """The sites of each kind."""
        return np.bincount(self.kind, minlength=len(self.needed))

    def lookalike(self, demands: Ints) -> int:
        """The site that best stands in for one near these demands (nearest first), or -1."""
        return lookalike(self.links, demands, len(self.users))

    def only(self, sites: Flags) -> "Cover":
        """The same problem with fewer sites, less those that then become unusable."""
        sites = usable_sites(self.links, sites, self.needed[self.kind] > 0)
        links = Links(*of_sites(self.links, sites))
        users = np.where(np.diff(links.site_start) > 0, self.users, 0)
        return Cover(links, self.site_node[sites], users, self.required, self.kept_users, self.kind[sites], self.needed)


def make_cover(reach: Reach, kept: Flags, limit_m: float, counted_m: float, grouping: Grouping, watch: Watch) -> Cover:
    """`kept` flags the sites that stay open; homes count up to `counted_m`."""
    is_near = reach.metres <= limit_m + SLACK_M
    counts = reach.metres <= counted_m + SLACK_M
    served, touched = np.zeros((2, len(reach.users)), bool)
    for site in np.flatnonzero(kept):
        row = reach.row(site)
        served[reach.demand[row][is_near[row]]] = True
        touched[reach.demand[row][counts[row]]] = True
    if kept.any():
        counts &= ~served[reach.demand] & ~np.repeat(kept, np.diff(reach.start))
    watch.require_wanted()
    links = Links(*link(reach.start, reach.demand, reach.metres, counts, is_near, len(reach.users)))
    kept_users, kind = float(reach.users[served].sum()), grouping.kind[reach.site_node]
    cover = Cover(links, reach.site_node, reach.users, touched & ~served, kept_users, kind, grouping.needed)
    watch.require_wanted()
    cover = cover.only(~kept)
    return cover.only(undominated_sites(cover.links, cover.kind, cover.needed, cover.strands, watch))
