"""No work is lost when the program is killed, the disk is full, the folder is read-only or the file is damaged."""

import os
import random
import shutil
import subprocess
import sys
import time

import pytest

from engine.project.project import Project
from engine.store.backups import list_backups
from engine.store.errors import DamagedProject
from engine.store.store import Store
from tests import needs
from tests.cli.dying import DIED
from tests.cli.running import ROOT, attempt, make_job, spawn, state, succeed

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and limits")

TYPIST = """
import itertools, pathlib, sys
from engine.project.project import Project
from engine.text.tagged import Text
project = Project.open(pathlib.Path(sys.argv[1]))
segment = project.store.segments.of()[1]
for number in itertools.count():
    project.edit(segment.id, Text.of(str(number)))
    project.confirm(segment.id)
    print(number, flush=True)
"""


@pytest.fixture
def job(tmp_path):
    project = make_job(tmp_path)
    rows = "".join(f"Open file number {number}.\tÖffnen Sie die Datei Nummer {number}.\n" for number in range(2500))
    (tmp_path / "large.tsv").write_text(f"en\tde\n{rows}", encoding="utf-8")
    (tmp_path / "long.txt").write_text("Open the file. " + "One more sentence here.\n\n" * 600)
    return project


def is_sound(project):
    with Store.open(project) as store:
        return store.database.value("PRAGMA integrity_check") == "ok"


@pytest.mark.parametrize(
    "command",
    [
        "add {project} memory {folder}/large.tsv",
        "add {project} glossary {folder}/large.tsv",
        "add {project} reference {folder}/long.txt",
        "add {project} document {folder}/long.txt --replace job.txt",
        "pretranslate {project} --pseudo",
        "remove {project} memory memory.tsv",
    ],
)
def test_a_command_killed_at_a_random_moment_did_all_or_nothing(job, tmp_path, command):
    def run_on_copy(fatal):
        copy = shutil.copytree(job, tmp_path / f"copy {fatal}")
        arguments = [word.format(project=copy, folder=tmp_path) for word in command.split()]
        dying = [sys.executable, "-m", "tests.cli.dying", str(fatal), *arguments]
        return copy, arguments, subprocess.run(dying, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)

    finished, _, done = run_on_copy(0)
    before, after, statements = state(job), state(finished), int(done.stdout.split()[-1])
    assert before != after
    moments = int(os.environ.get("PHRASEWELL_KILLS", "2"))
    for fatal in random.Random(command).sample(range(1, statements - 2), min(moments, statements - 3)):
        copy, arguments, killed = run_on_copy(fatal)
        assert killed.returncode == DIED
        assert is_sound(copy)
        if state(copy) == before:
            succeed(*arguments)
        assert state(copy) == after


def test_a_killed_typist_loses_no_confirmed_segment(job):
    for delay in (0.003, 0.04):
        with subprocess.Popen([sys.executable, "-c", TYPIST, job], cwd=ROOT, stdout=subprocess.PIPE) as typist:
            first = typist.stdout.readline()
            time.sleep(delay)
            typist.kill()
            last = int([first, *(line for line in typist.stdout if line.endswith(b"\n"))][-1])
        with Project.open(job) as project:
            segment = project.store.segments.of()[1]
            assert int(segment.target.plain) >= last
            assert int(project.store.entries.confirmation(segment.id).entry.target.plain) >= last
            assert project.store.entries.count() == 3


@posix
@pytest.mark.parametrize(
    "command", ["add {project} memory {folder}/large.tsv", "export {project} --output {folder}/out"]
)
def test_a_full_disk_gives_a_message_and_loses_nothing(job, tmp_path, command):
    import resource

    (tmp_path / "job.txt").write_text("A long line of text. " * 10_000)
    if "export" in command:
        succeed("add", job, "document", tmp_path / "job.txt")
    before = state(job)
    arguments = [word.format(project=job, folder=tmp_path) for word in command.split()]
    code, _, err = spawn(*arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000)))
    assert code == 1 and "cannot be" in err.splitlines()[-1] and "Traceback" not in err
    assert state(job) == before and is_sound(job)
    assert not list(tmp_path.glob("out/*")) + list(tmp_path.glob("out/.*"))


@posix
def test_a_project_on_a_disk_with_no_room_at_all_can_still_be_read(job):
    import resource

    listed = spawn("list", job, "segments", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)))
    assert listed == succeed("list", job, "segments")


@posix
def test_a_read_only_project_can_be_read_and_delivered_but_not_changed(job, tmp_path):
    # The superuser may write anywhere, so the commands are run without that right.
    prefix = [needs.program("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    succeed("pretranslate", job, "--matches-only")
    job.chmod(0o555)
    try:
        assert spawn("export", job, "--output", tmp_path / "out", prefix=prefix).code == 0
        for command in (["pretranslate", job, "--pseudo"], ["config", job, "translation.author", "Ann"]):
            code, _, err = spawn(*command, prefix=prefix)
            assert (code, len(err.splitlines()), "read-only" in err) == (1, 1, True), err
    finally:
        job.chmod(0o755)
    assert "Öffnen" in (tmp_path / "out" / "job.txt").read_text(encoding="utf-8")


def test_a_damaged_project_is_restored_with_the_last_commands_work(job):
    succeed("pretranslate", job, "--pseudo")
    before = state(job)
    (job / "project.sqlite").write_bytes(b"junk" * 5000)
    assert "phrasewell restore" in attempt("list", job, "segments").err
    assert succeed("list", job, "backups").out
    succeed("restore", job)
    assert state(job) == before


def test_opening_makes_a_backup_only_of_what_has_changed_and_reports_damage(job, tmp_path):
    succeed("add", job, "memory", tmp_path / "large.tsv")
    made = list_backups(job)
    Project.open(job).close()
    assert list_backups(job) == made
    data = (job / "project.sqlite").read_bytes()
    page = data.index(b"number 1500.") // 4096 * 4096
    (job / "project.sqlite").write_bytes(data[:page] + bytes(4096) + data[page + 4096 :])
    faults = []
    with Project.open(job, faults.append) as project:
        project.wait_for_backup()
    assert [type(fault) for fault in faults] == [DamagedProject]
    assert list_backups(job) == made


def test_a_project_moved_away_from_its_files_opens_whole(job, tmp_path, tmp_path_factory):
    succeed("pretranslate", job, "--pseudo")
    before, elsewhere = state(job), tmp_path_factory.mktemp("elsewhere")
    (elsewhere / "moved").mkdir()
    shutil.copy(job / "project.sqlite", elsewhere / "moved")
    shutil.rmtree(tmp_path)
    assert state(elsewhere / "moved") == before
    succeed("export", elsewhere / "moved", "--output", elsewhere)
    assert (elsewhere / "job.txt").read_text(encoding="utf-8-sig").startswith("⟦Open the file.⟧ ")
