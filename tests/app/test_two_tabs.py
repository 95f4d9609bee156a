"""Random actions from two pages that are redrawn only now and then, with restarts and a disk that fills up."""

import contextlib
import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from fpp_app.work import new_area, new_results
from fpp_app.work.edits.projects import reopen_project
from fpp_app.work.edits.results import delete_result, rename_result
from fpp_app.work.edits.settings import configure
from fpp_app.work.edits.station_lists import set_current, set_sites
from fpp_app.work.edits.users import set_residents, set_share
from fpp_app.work.edits.zones import ZoneKind, draw_zone
from fpp_app.work.tab import Tab
from fpp_app.work.workspace import Workspace
from fpp_core import FppError
from fpp_core.model.scoring import score
from fpp_core.projects.result import Pick
from fpp_core.selections import hand_edits
from fpp_core.selections.selection import Selection
from fpp_core.solvers.options import Options
from fpp_core.storage.projects import parse_project
from tests.support.projects import listed, solved, town_instance, town_project
from tests.support.towns import rectangle, town

tabs, numbers = st.integers(0, 1), st.integers(0, 5)


class Planner(RuleBasedStateMachine):
    """`finished` is what must be found again: each result's solved stations, and each plan adjusted by hand."""

    disk = None

    def __init__(self):
        super().__init__()
        self.folder, self.disk.full = Path(tempfile.mkdtemp()), False
        self.space = Workspace(self.folder / "work")
        project = town_project(options=Options("iterative-coverage")).updated(instance=town_instance(3))
        self.space.open(solved(project))
        self.tabs, self.shelved = [Tab(self.space), Tab(self.space)], {}
        self.finished, self.adjusted = {r.id: r.front.points[0].stations for r in self.space.project.results}, {}

    def teardown(self):
        shutil.rmtree(self.folder)

    @contextlib.contextmanager
    def acting(self, number):
        """A refusal changes nothing. Either way, the page is drawn again."""
        before = self.space.project
        try:
            yield self.tabs[number]
        except FppError as error:
            assert self.space.project is before
            assert "damage" not in str(error)
        self.tabs[number] = Tab(self.space)

    def seen(self, number, which, pick=None):
        project = self.tabs[number].project
        results = project.results
        return Selection(project, results[which % len(results)], pick) if results else None

    @rule(number=tabs, stations=st.integers(1, 4), keep=st.sampled_from(["none", "all"]))
    def solve(self, number, stations, keep):
        with self.acting(number) as tab:
            configure(tab, stations=stations, keep=keep)
        with self.acting(number) as tab:
            result_id = new_results.solve(tab)
            self.space.job.wait()
            if not self.space.job.error:
                self.finished[result_id] = self.space.project.result(result_id).front.points[0].stations

    @rule(number=tabs, blocks=st.integers(2, 3))
    def load_a_map(self, number, blocks):
        with self.acting(number) as tab:
            new_area.build(tab, file=town(blocks).write(self.folder / "map.osm"))
            self.space.job.wait()
            assert self.space.job.error is None

    @rule(number=tabs, which=numbers, spot=st.integers(0, 40), moving=st.booleans(), afresh=st.booleans())
    def adjust(self, number, which, spot, moving, afresh):
        if seen := self.seen(number, which, Pick() if afresh else None):
            node = int(seen.plan.instance.nodes.id[spot])
            old = seen.point.stations[0] if moving else None
            if node != old:
                with self.acting(number) as tab:
                    tab.change(lambda project: hand_edits.with_station(project, seen, node, old))
                    if seen.pick.series != "edited" and (earlier := self.adjusted.get(seen.result.id)):
                        self.adjusted[object()] = earlier
                    self.adjusted[seen.result.id] = frozenset({*seen.point.stations, node} - {old})

    @rule(number=tabs, which=numbers, undo=st.booleans())
    def undo_or_save(self, number, which, undo):
        if (seen := self.seen(number, which)) and len(seen.result.edits) > 1:
            with self.acting(number) as tab:
                tab.change(lambda project: (hand_edits.undone if undo else hand_edits.saved)(project, seen))
                plan = self.adjusted.pop(seen.result.id)
                if not undo:
                    self.adjusted[object()] = plan
                elif len(seen.result.edits) > 2:
                    self.adjusted[seen.result.id] = frozenset(seen.result.edits[-2])

    @rule(number=tabs, which=numbers, name=st.sampled_from(["A", "B", "2 stations, 400 m"]))
    def rename(self, number, which, name):
        if seen := self.seen(number, which):
            with self.acting(number) as tab:
                rename_result(tab, seen.result.id, name)

    @rule(number=tabs, which=numbers)
    def delete(self, number, which):
        if (seen := self.seen(number, which)) and not seen.result.front.under.by_hand:
            with self.acting(number) as tab:
                delete_result(tab, seen.result.id)
                del self.finished[seen.result.id]
                if len(seen.result.edits) > 1:  # only those that the page showed may go with it
                    del self.adjusted[seen.result.id]

    @rule(number=tabs, which=numbers)
    def change_an_input(self, number, which):
        with self.acting(number) as tab:
            [
                lambda: set_current(tab, None),
                lambda: set_current(tab, listed(("Middle", 200, 200))),
                lambda: draw_zone(tab, ZoneKind.NO_GO, rectangle(-9, -9, 250, 250)),
                lambda: set_share(tab, 0.05),
                lambda: set_residents(tab, 1000, 0.1, "floor-area"),
                lambda: set_sites(tab, listed(("Yard", 400, 400), ("Lot", 0, 400))),
            ][which]()

    @rule(number=tabs, which=numbers)
    def reopen(self, number, which):
        if entries := self.space.shelf.entries():
            with self.acting(number) as tab:
                reopen_project(tab, entries[which % len(entries)].key)

    @rule(full=st.booleans())
    def fill_or_free_the_disk(self, full):
        self.disk.full = full

    @rule()
    def restart(self):
        self.disk.full = False
        if self.space.unsaved:  # as the next page does
            self.space.save()
        self.space = Workspace(self.space.folder)
        assert self.space.trouble is None
        self.tabs = [Tab(self.space), Tab(self.space)]

    @invariant()
    def nothing_finished_is_lost(self):
        for entry in (entries := self.space.shelf.entries()):
            if entry.key not in self.shelved:
                self.shelved[entry.key] = self.space.shelf.read(entry.key)
        projects = [self.space.project, *(self.shelved[entry.key] for entry in entries)]
        results = [result for project in projects for result in project.results]
        assert self.finished.items() <= {result.id: result.front.points[0].stations for result in results}.items()
        plans = {frozenset(result.edits[-1]) for result in results if result.edits}
        plans |= {frozenset(result.front.points[0].stations) for result in results if result.front.under.by_hand}
        assert set(self.adjusted.values()) <= plans

    @invariant()
    def the_saved_project_opens_and_its_figures_are_true(self):
        project = parse_project((self.space.folder / "project.fpp").read_bytes(), "saved")
        for result in project.results:
            point, then = result.front.points[0], result.scenario.instance
            assert point.users == pytest.approx(score(then, point.stations, result.reach_m).users, abs=1e-4)
        if not self.space.unsaved:
            assert [r.id for r in project.results] == [r.id for r in self.space.project.results]


def test_nothing_finished_is_ever_lost_and_the_saved_project_always_opens(disk, monkeypatch):
    monkeypatch.setattr(Planner, "disk", disk)
    run_state_machine_as_test(
        Planner, settings=settings(max_examples=25, stateful_step_count=30, phases=[Phase.generate])
    )
