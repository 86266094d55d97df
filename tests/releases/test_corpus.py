"""What worked in a release still works, and gives what the latest release that could do it gave."""

import json

from tests.releases import corpus


def keeps(old, new):
    """Whether a result is the old one, but for new fields in its lines of JSON."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(name in new and keeps(value, new[name]) for name, value in old.items())
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(keeps, old, new))
    if isinstance(old, str) and isinstance(new, str) and old[:2] == new[:2] == '{"':
        return keeps(*([*map(json.loads, text.splitlines())] for text in (old, new)))
    return old == new


def test_only_new_fields_are_forgiven():
    old = {"status": 0, "-": '{"a": [{"b": 1}]}\n'}
    assert keeps(old, {"status": 0, "-": '{"a": [{"b": 1, "c": 2}], "d": 3}\n'})
    for text in ('{"a": [{"b": 2}]}\n', '{"a": []}\n', old["-"] * 2, ""):
        assert not keeps(old, {"status": 0, "-": text})
    assert not keeps(old, None)


def test_every_command_that_worked_in_a_release_gives_its_result(monkeypatch):
    monkeypatch.delenv("NLC2INDEX_DB", raising=False)
    releases = [corpus.recorded(release) for release in reversed(corpus.RELEASES)]
    expected = {
        line: result
        for line in corpus.command_lines()
        if (result := next(filter(None, (each.get(line) for each in releases)), None))
    }
    assert set(expected) == set().union(*releases), "the recordings do not match commands.txt"
    broken, silent, release_1_1 = [], [], corpus.recorded("1.1")
    for line, result, messages in corpus.results(expected):
        if not keeps(expected[line], result) or result.keys() != expected[line].keys():
            broken.append((line, expected[line], result, messages))
        was_refused = not release_1_1.get(line)
        if was_refused and " -o " in line and ".jsonl" not in line and "warning" not in messages:
            silent.append(line)
    assert broken == []
    assert silent == [], "an output that is not what its name promises needs a warning"
