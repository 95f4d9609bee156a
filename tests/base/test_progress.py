import pytest

from fpp_core import Monitor
from fpp_core.base.child import run_in_child
from fpp_core.base.progress import Watch
from fpp_core.cli.terminal import progress_bar


def reports(watch):
    watch.report(0, "Compiling is only a word here")
    watch.step(0.5, "This takes long", announce=True)
    watch.report(1, "This takes long", announce=True)


def reports_from_a_child(watch):
    run_in_child(reports, (), watch, grace=0)


@pytest.mark.parametrize("work", [reports, reports_from_a_child])
def test_a_log_gets_only_the_announcements_and_each_once(work, capsys):
    with progress_bar() as monitor:
        work(Watch(monitor))
    assert capsys.readouterr().err == "This takes long\n"


@pytest.mark.parametrize("work", [reports, reports_from_a_child])
def test_a_callback_gets_an_announcement_like_any_other_report(work):
    heard = []
    work(Watch(Monitor(lambda *report: heard.append(report))).part(0.5, 1))
    assert heard == [(0.5, "Compiling is only a word here"), (0.75, "This takes long"), (1, "This takes long")]
