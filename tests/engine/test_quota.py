import pytest

from nlc2index.core.quota import processor_quota
from nlc2index.engine import pipeline

V1 = "3:memory:/other\n2:cpu,cpuacct:/docker/a\n"
PERIOD = {"cpu,cpuacct/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("groups", "files", "quota"),
    [
        ("0::/\n", {"cpu.max": "150000 100000\n"}, 2),
        ("0::/\n", {"cpu.max": "max 100000\n"}, None),
        ("0::/pod/a\n", {"pod/cpu.max": "20000 100000\n", "pod/a/cpu.max": "400000 100000\n"}, 1),
        ("0::/pod/a\n", {"pod/b/cpu.max": "100000 100000\n"}, None),
        (V1, {"cpu,cpuacct/cpu.cfs_quota_us": "300000\n", **PERIOD}, 3),
        (V1, {"cpu,cpuacct/cpu.cfs_quota_us": "-1\n", **PERIOD}, None),
        ("nonsense", {"cpu.max": "1 0"}, None),
    ],
)
def test_the_quota_of_both_versions(tmp_path, groups, files, quota):
    assert processor_quota(str(tmp_path)) is None
    paths = {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{name}": text for name, text in files.items()}}
    for path, text in paths.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)
    assert processor_quota(str(tmp_path)) == quota


@pytest.mark.parametrize(("quota", "cores"), [(None, 8), (3, 3), (20, 8)])
def test_the_default_number_of_threads_heeds_it(monkeypatch, quota, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(pipeline, "_quota", lambda: quota)
    assert pipeline.available_cores() == cores
