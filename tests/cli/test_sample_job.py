"""The sample project from pretranslation to export, with the real engine."""

from engine.cli.app import run
from engine.project.sample import create_sample
from engine.store.store import Store


def test_pretranslation_loses_no_tag_and_uses_the_web(tmp_path, capsys):
    folder = tmp_path / "sample"
    create_sample(folder).close()
    assert run(["pretranslate", str(folder)]) == 0
    assert run(["export", str(folder), "--output", str(tmp_path / "out")]) == 0
    assert "warning" not in capsys.readouterr().err
    with Store.open(folder) as store:
        segments = {segment.source.plain: segment for segment in store.segments.of()}
    assert all(set(one.target.tags) == set(one.source.tags) for one in segments.values())
    never = segments["Never open the battery."]
    assert (never.origin, never.target.parts[2]) == ("match", "niemals")
    assert "Seitenständer" in segments["Use the kickstand only on firm ground."].target.plain
