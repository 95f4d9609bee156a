"""Small random instances, and plain, slow answers that share no code with the product."""

import itertools
import random

from fpp_core.storage.instances import parse_instance

INFINITY = float("inf")


class Graph:
    def __init__(self, nodes, edges, homes, candidates=None):
        """`edges` are (u, v, metres); `homes` are (node, users)."""
        self.nodes, self.edges, self.homes = nodes, edges, homes
        self.candidates = sorted(nodes if candidates is None else candidates)
        far = {(a, b): 0 if a == b else INFINITY for a in nodes for b in nodes}
        for u, v, metres in edges:
            far[u, v] = far[v, u] = min(far[u, v], metres)
        for via, a, b in itertools.product(nodes, repeat=3):
            far[a, b] = min(far[a, b], far[a, via] + far[via, b])
        self.distance = {pair: round(metres, 6) for pair, metres in far.items()}
        self.instance = parse_instance({name: text.encode() for name, text in self.files().items()})

    def files(self):
        def table(header, rows):
            return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"

        nodes = [(n, 6 + i / 1000, 50, int(n in self.candidates)) for i, n in enumerate(self.nodes)]
        homes = [(i, 6, 50, node, users) for i, (node, users) in enumerate(self.homes)]
        return {
            "nodes.csv": table("id,lon,lat,candidate", nodes),
            "edges.csv": table("u,v,length_m", self.edges),
            "buildings.csv": table("id,lon,lat,node,users", homes),
        }

    def covered(self, stations, reach):
        """Walks by home."""
        walks = {
            home: min((self.distance[node, station] for station in stations), default=INFINITY)
            for home, (node, users) in enumerate(self.homes)
            if users > 0
        }
        return {home: walk for home, walk in walks.items() if walk <= reach + 0.001}

    def score(self, stations, reach):
        walks = self.covered(stations, reach)
        return round(sum(self.homes[home][1] for home in walks), 6), max(walks.values(), default=0)

    def every_outcome(self, problem):
        """(users, walk, count) of every placement, and under walk-limit of every limit too."""
        sites = self.candidates if problem.sites is None else set(self.candidates) & set(problem.sites)
        free, reach = [node for node in sites if node not in problem.keep], problem.reach_m
        for size in range(problem.stations - len(problem.keep) + 1):
            for new in itertools.combinations(free, size):
                stations = (*problem.keep, *new)
                limits = set(self.covered(stations, reach).values())
                for limit in limits if problem.tradeoff == "walk-limit" else [reach] * bool(limits):
                    yield *self.score(stations, limit), len(stations)

    def true_front(self, problem):
        """(users, walk or count), most users first."""
        cost = 2 if problem.tradeoff == "stations" else 1
        front = []
        for outcome in sorted(self.every_outcome(problem), key=lambda o: (o[cost], -o[0])):
            if not front or outcome[0] > front[-1][0]:
                front.append((outcome[0], outcome[cost]))
        return front[::-1]


def random_graph(seed, size=11):
    """With parallel edges, edges of no length, ties, separate parts, empty homes and 64-bit ids."""
    dice = random.Random(seed)
    nodes = dice.sample([*range(-5, 60), 2**62 + 1, 2**62 + 2], size)
    lengths = [0, 10, 20, 20, 30, 40] if seed % 2 else [round(dice.uniform(3, 45), 1) for _ in range(40)]
    edges = [(n, dice.choice(nodes[:i]), dice.choice(lengths)) for i, n in enumerate(nodes) if i and i != size - 2]
    edges += [(*dice.choices(nodes, k=2), dice.choice(lengths)) for _ in range(size // 3)]
    users = [0, 1, 2, 3, 5, 9] if seed % 3 else [0, 0.02, 0.1, 0.2, 0.3, 1.7]
    homes = [(nodes[0], 1), *((dice.choice(nodes), dice.choice(users)) for _ in range(size + 3))]
    return Graph(nodes, edges, homes, [nodes[0], *(node for node in nodes[1:] if dice.random() < 0.8)])


def street(users, metres=100):
    """Nodes 1, 2, 3, … in a row, with one home each."""
    nodes = list(range(1, len(users) + 1))
    return Graph(nodes, [(n, n + 1, metres) for n in nodes[:-1]], list(zip(nodes, users, strict=True)))
