"""Several jobs, executors, a dask cluster and checkpoints give the report of one job."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest

from qalgebra import gl, limits, load_algebra, prove, prove_all, verify
from qalgebra.errors import AlgebraError
from qalgebra.proofs import checkpoint, parallel, parallel_pools, parallel_tasks
from qalgebra.proofs.prover import Prover

CLAIMS = """
symbols z
let lam = q - q^-1
for i, j in 1..n-1: comm(e[i], f[j]) == delta(i,j)*(K[i] - K[i]^-1)/lam
for i, j in 1..n: z*E[i,j] == (z*E[i,j] if i + j < 7 else 0)
for i, j in 1..n: E[i,j] == E[i,j + delta(i,3)]*(1 + 0*E[1,1])
for i in 1..n: 1/(3 - i) == 1/(3 - i)
for i in 1..n: E[i,4] == E[i,4]
for i in 1..n if i > 9: 1 == 2
for i in 1..n if 1/(i - 3) != 0: e[1] != f[1]
for i in 1..n-1: R*Delta(e[i]) == DeltaT(e[i])*R
claim both
  for i in 1..n-1: S(e[i]) == -e[i]/q
  check respects-relations eps
  printed for i in 1..n-1: S(e[i]) == -e[i]/q^(1 + delta(i,3))
claim wrong
  expect refuted
  e[1] == f[1]
  unknown == 1
this is not an identity
"""
COMMUTATOR = "for i, j in 1..n-1: comm(e[i], f[j]) == delta(i,j)*qint(h[i])"


def without_times(report):
    return [{**claim, "seconds": 0} for claim in report.as_dict()["claims"]]


@pytest.fixture(scope="module")
def one_job():
    report = prove_all(CLAIMS, n="2..4", height=1)
    assert {verdict.status for verdict in report} == {"proved", "refuted", "error"}
    return without_times(report)


class Inline(Executor):
    """Runs each task at once, and loses the result of those for which `loses(number)` says so."""

    def __init__(self, loses=lambda number: False):
        self.loses, self.count = loses, 0

    def submit(self, function, *arguments):
        self.count += 1
        future = Future()
        if self.loses(self.count):
            future.set_exception(OSError("the worker went away"))
        else:
            future.set_result(function(*arguments))
        return future


def test_processes_and_threads_give_the_report_of_one_job(one_job):
    assert without_times(prove_all(CLAIMS, n="2..4", height=1, jobs=2)) == one_job
    with ThreadPoolExecutor(3) as threads:
        assert without_times(prove_all(CLAIMS, n="2..4", height=1, executor=threads)) == one_job


def test_workers_join_a_run_that_has_begun(one_job, monkeypatch):
    monkeypatch.setattr(parallel, "_WORTH_SHARING", 0.005)
    monkeypatch.setattr(parallel, "available_cores", lambda: 2)
    assert without_times(prove_all(CLAIMS, n="2..4", height=1, jobs=None)) == one_job


def test_the_papers_claims_and_other_algebras():
    for decide in [
        lambda **how: verify("a-law-e", "counit-axiom", "a-partitions", n="2..3", **how),
        lambda **how: verify("counit-axiom", "star-involution", parity="01,00,010", **how),
        lambda **how: prove_all(
            "for k in 1..4: y*x^k == q^(2*k)*x^k*y", algebra=load_algebra("quantum-plane"), **how
        ),
    ]:
        executor = Inline()
        assert without_times(decide(executor=executor)) == without_times(decide())
        assert executor.count > 1


def test_a_lost_task_is_tried_again(one_job):
    flaky = Inline(lambda number: number % 5 == 0)
    assert without_times(prove_all(CLAIMS, n="2..4", height=1, executor=flaky)) == one_job


def test_a_task_that_is_always_lost_is_no_proof():
    (verdict,) = prove_all(COMMUTATOR, n=4, executor=Inline(lambda number: number > 3))
    assert verdict.status == "error"
    assert "a worker failed 3 times on this line: the worker went away" in verdict.reason
    with ThreadPoolExecutor(1) as closed:
        pass
    assert prove_all(COMMUTATOR, n=4, executor=closed).exit_status == 2


def dies_on_the_third_instance(order, span):
    if span[0] == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    return parallel_tasks.examine_part(order, span)


def test_a_process_that_dies_fails_its_own_line_only(monkeypatch):
    monkeypatch.setattr(parallel, "examine_part", dies_on_the_third_instance)
    report = prove_all(f"e[1] == e[1]\n{COMMUTATOR}\nfor i in 1..2: f[i] == f[i]", n=3, jobs=2)
    assert [verdict.status for verdict in report] == ["proved", "error", "proved"]


def test_work_begun_beyond_a_refutation_is_not_waited_for():
    endless = "sum(sum(a*b for a in 1..100000) for b in 1..100000)"
    report = prove_all(
        f"for i in 1..9: 1 == (0 if i == 1 else {endless})\nfor i in 1..9: i == i", n=2, jobs=2
    )
    assert [verdict.status for verdict in report] == ["refuted", "proved"]


def test_workers_take_the_limits_and_refuse_another_version(monkeypatch):
    monkeypatch.setattr(limits, "exponent", 3)
    assert "exponent = 3" in prove_all("(e[1] + 1)^4 != 0", n=2, jobs=2)[0].reason
    digests = iter(range(100))
    monkeypatch.setattr(parallel_tasks, "program_digest", lambda: next(digests))
    assert "another version" in prove_all("1 == 1", n=2, executor=Inline())[0].reason


@pytest.mark.parametrize(
    "how",
    [{"jobs": 0}, {"jobs": "2"}, {"executor": 2}, {"executor": Inline(), "scheduler": "x"}, {"scheduler": ""}]
    + [{"checkpoint": path} for path in (3, ".", "no/such/folder/file")],
)
def test_bad_settings_are_refused(how):
    with pytest.raises(AlgebraError):
        prove("1 == 1", n=2, **how)


def test_an_interrupted_run_resumes(tmp_path, monkeypatch, one_job):
    path, examine, calls = tmp_path / "run", Prover.examine, []

    def counted(*arguments):
        calls.append(arguments)
        if len(calls) == interrupt_at:
            raise KeyboardInterrupt
        return examine(*arguments)

    monkeypatch.setattr(Prover, "examine", counted)
    interrupt_at = 10
    with pytest.raises(KeyboardInterrupt):
        prove(COMMUTATOR, n=5, checkpoint=path)
    assert repr(prove(COMMUTATOR, n=5, checkpoint=path)) == "proved for n = 5 (16 instances)"
    assert len(calls) == 17
    for how in ({"executor": Inline(), "jobs": 7}, {}):
        assert without_times(prove_all(CLAIMS, n="2..4", height=1, checkpoint=path, **how)) == one_job


def test_an_entry_counts_only_for_the_same_statement_rules_and_version(tmp_path, monkeypatch):
    path = tmp_path / "run"

    def is_reused(text="let c = q\nc*e[1] == q*e[1]", n=2, **options):
        executor = Inline()
        prove_all(text, n, executor=executor, checkpoint=path, **options)
        return executor.count == 0

    assert not is_reused() and is_reused()
    assert not is_reused("let c = 2\nc*e[1] == q*e[1]")
    assert not is_reused("let c = q\nc*e[1] != q*e[1]")
    assert not is_reused(n=3) and not is_reused(n=None, parity="01") and not is_reused(height=2)
    edited = gl(2).presentation.rule_file.source.text.replace("scale lam", "scale 2*lam")
    assert not is_reused(n=None, algebra=load_algebra(edited, 2))
    monkeypatch.setattr(checkpoint, "program_digest", lambda: "another")
    assert not is_reused()


def test_damage_to_a_checkpoint_costs_only_time(tmp_path):
    path = tmp_path / "run"
    prove(COMMUTATOR, n=3, checkpoint=path)
    heading, first, *rest = path.read_text().splitlines()
    entry = json.loads(first)
    entry[3] = 1000
    path.write_text("\n".join([heading, json.dumps(entry), "7", *rest])[:-9])
    for expected_tasks in (2, 0):
        executor = Inline()
        assert prove(COMMUTATOR, n=3, checkpoint=path, executor=executor).instances == 4
        assert executor.count == expected_tasks


def test_another_file_is_left_as_it_is(tmp_path):
    path = tmp_path / "thesis.tex"
    path.write_text("years of work")
    with pytest.raises(AlgebraError, match="not a checkpoint"):
        prove("1 == 1", n=2, checkpoint=path)
    assert path.read_text() == "years of work"


def test_a_cluster_that_loses_a_worker(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    text, path = "for i, j in 1..n: comm(C[1], A[i,j]) == 0", tmp_path / "run"
    expected = without_times(prove_all(text, n=4))
    settings = {"n_workers": 0, "host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, ThreadPoolExecutor(1) as background:
        address = cluster.scheduler_address
        with monkeypatch.context() as impatient, pytest.raises(AlgebraError, match="has no worker"):
            impatient.setattr(parallel_pools, "_PATIENCE", 1)
            prove("1 == 1", n=2, scheduler=address)
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1"]
        command += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--local-directory", tmp_path]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=120)
            # A stopped worker is still given tasks, so it is certain to hold some when it is killed.
            workers[0].send_signal(signal.SIGSTOP)
            run = background.submit(prove_all, text, n=4, scheduler=address, checkpoint=path)
            while not run.done() and (not path.exists() or len(path.read_text().splitlines()) < 3):
                time.sleep(0.05)
            assert not run.done()
            workers[0].kill()
            assert without_times(run.result(timeout=120)) == expected
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
