"""The job scripts, run by hand with the variables that each scheduler would set."""

import os
import subprocess

import pytest
from zturbo_analysis import load

SITE = {"PARTITION": "short", "ACCOUNT": "maths", "WALLTIME": "00:10:00", "CORES": 2, "SHARDS": 3}
PBS = ["-q short", "-A maths", "-l walltime=00:10:00", "-r y"]
SCHEDULERS = {
    "slurm": (
        "SLURM_ARRAY_TASK_ID",
        [
            "--partition=short",
            "--account=maths",
            "--time=00:10:00",
            "--cpus-per-task=2",
            "--array=0-2",
        ],
        "--dependency=afterany:41 ",
    ),
    "pbs": ("PBS_ARRAY_INDEX", [*PBS, "select=1:ncpus=2", "-J 0-2"], "depend=afterany:41[].head"),
    "torque": ("PBS_ARRAYID", [*PBS, "nodes=1:ppn=2", "-t 0-2"], "depend=afteranyarray:41[].head"),
}


@pytest.fixture
def submit(make, geometries, tmp_path):
    """Submits to stand-ins for sbatch and qsub, and returns the command lines that they got."""
    log = tmp_path / "submitted"
    log.touch()
    for name, job in {"sbatch": "41;cluster", "qsub": "41[].head"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\necho \"$*\" >> '{log}'\necho '{job}'\n")
        (tmp_path / name).chmod(0o755)
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}

    def call(**variables):
        done = make(
            "submit", env=env, EXPERIMENTS="paper", QUICK=1, GEOMETRIES=geometries(), **variables
        )
        return done, log.read_text().splitlines()

    return call


def run_job(results, name, **variables):
    script = results / f"jobs/{name}.sh"
    return subprocess.run(["bash", script], cwd="/", env=os.environ | variables).returncode


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_an_array_and_its_merge(submit, results, scheduler):
    index_variable, options, dependency = SCHEDULERS[scheduler]
    _, (array, merge) = submit(SCHEDULER=scheduler, **SITE)
    assert [option for option in options if option not in array] == []
    assert dependency in merge
    assert "0-2" not in merge

    job_variable = "SLURM_JOB_ID" if scheduler == "slurm" else "PBS_JOBID"
    for index in range(3):
        assert run_job(results, "merge") == 1
        assert (
            run_job(results, "shard", **{index_variable: str(index), job_variable: "41.head"}) == 0
        )
    assert run_job(results, "merge") == 0
    record = load(results / "paper.h5")
    assert record["row"].tolist() == list(range(7))
    assert (record.provenance["threads"], record.provenance["job_id"]) == (2, "41")
    assert "close" in record.provenance["binding"]


def test_one_shard_is_no_array(submit, results):
    _, (job, _) = submit(SCHEDULER="pbs", SHARDS=1)
    assert "-J" not in job
    assert run_job(results, "shard") == run_job(results, "merge") == 0


def test_a_restart_discards_old_shards_but_a_requeue_does_not(submit, results):
    submit(SHARDS=1)
    run_job(results, "shard")
    submit(SHARDS=1, RESTART=1, ARGS="--seed 2")
    assert run_job(results, "shard") == 0
    first = load(results / "shards/paper.0-of-1.h5")["default_seconds"]
    assert run_job(results, "shard") == run_job(results, "merge") == 0
    assert load(results / "paper.h5")["default_seconds"].tolist() == first.tolist()


def test_a_dry_run_of_the_example_site_only_prints(submit, results):
    done, submitted = submit(SITE="experiments/cluster/site.mk.example", DRY_RUN=1)
    for text in ("--array=0-7", "--exclusive", "module load 'gcc/12' 'hdf5' 'boost'", "--merge"):
        assert text in done.stdout
    assert submitted == []
    assert not results.exists()


@pytest.mark.parametrize("setting", [{"SCHEDULER": "lsf"}, {"SHARDS": 0}, {"CORES": "many"}])
def test_bad_settings_submit_nothing(submit, setting):
    done, submitted = submit(status=2, **setting)
    assert f"{next(iter(setting))} must be" in done.stderr
    assert submitted == []
