"""Instance folders: nodes.csv, edges.csv, buildings.csv, and our own instance.json."""

import io
import json
import warnings
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from fpp_core.base import limits
from fpp_core.base.arrays import Flags, Ints
from fpp_core.base.disk import FilePath, in_set, read_file, reading, write_set
from fpp_core.base.errors import FppError, unreadable_as
from fpp_core.base.wording import quoted
from fpp_core.model.instance import RESIDENTS, About, Edges, Homes, Instance, Nodes, rows_of
from fpp_core.storage.records import check_format, restore, stored_document
from fpp_core.tables.safe_csv import columns_to_csv, csv_rows, unguard
from fpp_core.tables.text import decode

FORMAT = 1
HOMES = "buildings.csv"
TABLES = ("nodes.csv", "edges.csv", HOMES)
ABOUT = "instance.json"


def load_instance(folder: FilePath) -> Instance:
    """Read an instance folder."""
    folder = Path(folder)
    with reading(folder):
        found = folder.is_dir()
    if not found:
        raise FppError(f"{folder} is not an instance folder. Make one from a map with `fpp build`.")
    names = [*TABLES, ABOUT] if in_set(folder, ABOUT).exists() else TABLES
    return parse_instance({name: read_file(in_set(folder, name), limits.MAP_FILE) for name in names})


def save_instance(instance: Instance, folder: FilePath) -> None:
    """Write an instance folder; other files in it stay."""
    write_set(Path(folder), instance_files(instance))


def instance_files(instance: Instance) -> dict[str, bytes]:
    nodes, edges = instance.nodes, instance.edges
    candidate = nodes.candidate.astype(int)
    return {
        "nodes.csv": _csv(
            id=nodes.id,
            lon=nodes.lon,
            lat=nodes.lat,
            candidate=candidate,
            street=nodes.street,
            fpp_ground=nodes.ground.astype(int),
            fpp_transit=nodes.transit,
            fpp_work_m2=nodes.work_m2,
            fpp_main=nodes.main.astype(int),
            fpp_address=nodes.address,
        ),
        "edges.csv": _csv(u=nodes.id[edges.u], v=nodes.id[edges.v], length_m=edges.length_m),
        **home_files(instance),
    }


def home_files(instance: Instance) -> dict[str, bytes]:
    """The files that change with the users."""
    homes = instance.homes
    return {
        HOMES: _csv(
            id=homes.id,
            lon=homes.lon,
            lat=homes.lat,
            node=instance.nodes.id[homes.node],
            users=homes.users,
            fpp_floor_m2=homes.floor_m2,
            fpp_district=homes.district,
            fpp_layer=homes.layer,
            **({"fpp_residents": homes.residents} if instance.about.share == 0 else {}),
        ),
        ABOUT: stored_document(FORMAT, instance.about),
    }


def _csv(**columns: Any) -> bytes:
    return columns_to_csv(columns)


def parse_instance(files: Mapping[str, bytes]) -> Instance:
    about, nodes = _about(files), _nodes(_Table("nodes.csv", files))
    table = _Table("edges.csv", files)
    edges = Edges(table.nodes("u", nodes), table.nodes("v", nodes), table.numbers("length_m", 0))
    return Instance(nodes, edges, _homes(_Table(HOMES, files), nodes, about), about)


def with_homes(instance: Instance, files: Mapping[str, bytes]) -> Instance:
    """The same streets, with what `home_files` wrote."""
    about = _about(files)
    return Instance(instance.nodes, instance.edges, _homes(_Table(HOMES, files), instance.nodes, about), about)


def _about(files: Mapping[str, bytes]) -> About:
    if ABOUT in files:
        with unreadable_as(f"{ABOUT} is damaged. Delete it, or build the instance again."):
            document = json.loads(files[ABOUT])
            if "format" in document:  # else the file is somebody else's
                check_format(document, FORMAT, "This instance")
                return restore(About, document)
    return About()


def _homes(table: "_Table", nodes: Nodes, about: About) -> Homes:
    ids = table.ids()  # first, as it tells how long the optional columns are
    district = table.column("fpp_district", np.int64, default=-1)
    layer, users = table.column("fpp_layer", np.int64, default=RESIDENTS), table.numbers("users", 0)
    layer = np.where((layer >= 0) & (layer < len(about.layers)), layer, RESIDENTS)
    # Somebody may have edited the users; only at a share of 0 do they not tell the residents.
    residents = table.numbers("fpp_residents", 0, default=0) if about.share == 0 else users / (about.share or 1)
    homes = Homes(
        ids,
        table.numbers("lon", -180, 180),
        table.numbers("lat", -90, 90),
        table.nodes("node", nodes),
        users,
        table.numbers("fpp_floor_m2", 0, default=0),
        np.where((district >= 0) & (district < len(about.districts)), district, -1),
        layer,
        residents * (layer == RESIDENTS),
    )
    if not homes.users.any():
        raise FppError("buildings.csv holds no building with users. Add some, or build the instance again.")
    return homes


def _nodes(table: "_Table") -> Nodes:
    ids = table.ids()
    if not len(ids):
        raise FppError("nodes.csv holds no nodes. Build the instance again.")
    candidate = table.column("candidate", np.int64, default=1)
    table.refuse((candidate != 0) & (candidate != 1), "candidate", "is neither 1 nor 0")
    street, address = (
        np.array([*map(unguard, table.column(name, object, default=""))], object) for name in ("street", "fpp_address")
    )
    lon, lat = table.numbers("lon", -180, 180), table.numbers("lat", -90, 90)
    ground = table.column("fpp_ground", np.int64, default=1) != 0
    main = table.column("fpp_main", np.int64, default=0) != 0
    transit, work_m2 = (table.numbers(name, 0, default=0) for name in ("fpp_transit", "fpp_work_m2"))
    return rows_of(
        Nodes(ids, lon, lat, candidate == 1, street, ground, transit, work_m2, main, address), np.argsort(ids)
    )


class _Table:
    """Columns are parsed in bulk; only a fault is traced to its line."""

    def __init__(self, name: str, files: Mapping[str, bytes]) -> None:
        self.name = name
        limits.INSTANCE_ROWS.check(files[name].count(b"\n"), name)
        self.text = decode(files[name], name).text
        self.content = self.text.replace("\r\n", "\n").replace("\r", "\n").rstrip().encode()
        first_line = io.BytesIO(self.content).readline().decode()
        self.header = [cell.strip(' "\n').lower() for cell in first_line.split(",")]
        self.size = 0

    def column(self, name: str, kind: type, default: object = None) -> Any:
        if name not in self.header:
            if default is not None:
                return np.full(self.size, default, kind)
            raise FppError(
                f"{self.name}, line 1: there is no column {name}. "
                "The first line must name the columns, separated by commas."
            )
        try:
            values = _parse(io.BytesIO(self.content), kind, self.header.index(name))
        except ValueError:
            self._trace(name, kind)
        self.size = len(values)
        return values

    def numbers(self, name: str, least: float, most: float = 1e15, default: float | None = None) -> Any:
        values = self.column(name, np.float64, default)
        self.refuse(~np.isfinite(values), name, "is not a number")
        self.refuse(values < least, name, "is negative" if least == 0 else f"is below {least}")
        self.refuse(values > most, name, f"is above {most:g}")
        return values

    def ids(self) -> Ints:
        ids = self.column("id", np.int64)
        repeated = np.ones(len(ids), bool)
        repeated[np.unique(ids, return_index=True)[1]] = False
        self.refuse(repeated, "id", "is repeated")
        return ids

    def nodes(self, name: str, nodes: Nodes) -> Ints:
        ids = self.column(name, np.int64)
        found = np.searchsorted(nodes.id, ids).clip(max=len(nodes.id) - 1)
        self.refuse(nodes.id[found] != ids, name, "is not in nodes.csv")
        return found

    def refuse(self, wrong: Flags, name: str, fault: str) -> None:
        if wrong.any():
            line, value = next(islice(self._cells(name), int(wrong.argmax()), None))
            self._fail(line, f"{name} {quoted(value)} {fault}")

    def _cells(self, name: str) -> Iterator[tuple[int, str]]:
        index = self.header.index(name)
        with unreadable_as(f"{self.name} is not a CSV file. Build the instance again."):
            for line, row in islice(csv_rows(self.text, ","), 1, None):
                if row:
                    yield line, row[index] if index < len(row) else ""

    def _trace(self, name: str, kind: type) -> NoReturn:
        for line, value in self._cells(name):
            if not value.strip():
                self._fail(line, f"{name} is missing")
            try:
                kind(value)
            except (ValueError, OverflowError):
                wanted = "a whole number of at most 64 bits" if kind is np.int64 else "a number"
                self._fail(line, f"{name} {quoted(value)} is not {wanted}")
        raise FppError(f"{self.name}: column {name} cannot be read. Build the instance again.")

    def _fail(self, line: int, fault: str) -> NoReturn:
        raise FppError(f"{self.name}, line {line}: {fault}. Correct that line, or build the instance again.")


def _parse(file: io.BytesIO, kind: type, column: int) -> Any:
    with warnings.catch_warnings(action="ignore"):  # NumPy warns of a table without rows
        return np.loadtxt(file, kind, None, ",", skiprows=1, usecols=column, ndmin=1, quotechar='"', encoding="utf-8")
