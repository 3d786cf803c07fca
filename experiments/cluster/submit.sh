#!/usr/bin/env bash
# Usage: submit.sh DRIVER RESULTS ARGUMENT...
# Runs the driver with these arguments as a job array of shards, and then merges them.
# The settings of site.mk.example, DRY_RUN and RESTART come from the environment.
set -euo pipefail

: "${SCHEDULER:=slurm}" "${WALLTIME:=01:00:00}" "${CORES:=1}" "${SHARDS:=8}"
: "${PARTITION:=}" "${ACCOUNT:=}" "${MODULES:=}" "${SUBMIT_OPTIONS:=}"
: "${DRY_RUN:=0}" "${RESTART:=0}"

refuse() {
  echo "submit: $1" >&2
  exit 2
}

[[ $SCHEDULER =~ ^(slurm|pbs|torque)$ ]] ||
  refuse "SCHEDULER must be slurm, pbs or torque, not \"$SCHEDULER\""
for name in CORES SHARDS; do
  [[ ${!name} =~ ^[1-9][0-9]*$ ]] || refuse "$name must be a positive number, not \"${!name}\""
done

project=$PWD
results=$(realpath --canonicalize-missing -- "$2")
driver=("$(realpath --canonicalize-missing -- "$1")" --results "$results" "${@:3}")
read -r -a modules <<<"$MODULES"
read -r -a site_options <<<"$SUBMIT_OPTIONS"

# The driver replaces the shell, so it gets the scheduler's SIGTERM itself. It is one process on
# one node, and needs no srun.
job_script() { # CORES LAST-ARGUMENTS
  if ((${#modules[@]})); then
    printf '#!/bin/bash -l\nmodule load %s || exit\n' "${modules[*]@Q}"
  else
    printf '#!/bin/bash\n'
  fi
  cat <<END
cd ${project@Q} || exit
export OMP_NUM_THREADS=$1 OMP_PLACES=cores OMP_PROC_BIND=close
exec ${driver[*]@Q} $2
END
}

# Sets `command` to the submission of NAME.sh: an array, unless it is to follow another job.
compose() { # NAME CORES [JOB-TO-FOLLOW]
  local follow=${3:-} array=0-$((SHARDS - 1))
  # OpenPBS rejects an array of one job.
  [[ -z $follow && $SHARDS != 1 ]] || array=
  case $SCHEDULER in
    slurm)
      command=(sbatch --parsable --job-name="zturbo-$1" --nodes=1 --ntasks=1 --cpus-per-task="$2"
        --time="$WALLTIME" --requeue --signal=B:TERM@60 --open-mode=append
        --output="$1${array:+-%a}.log" ${PARTITION:+"--partition=$PARTITION"}
        ${ACCOUNT:+"--account=$ACCOUNT"} ${array:+"--array=$array"}
        ${follow:+"--dependency=afterany:${follow%%;*}"})
      ;;
    pbs)
      command=(-l "select=1:ncpus=$2" ${array:+-J "$array"} ${follow:+-W "depend=afterany:$follow"})
      ;;&
    torque)
      local after=afterany
      [[ $SHARDS == 1 ]] || after=afteranyarray
      command=(-l "nodes=1:ppn=$2" ${array:+-t "$array"} ${follow:+-W "depend=$after:$follow"})
      ;;&
    pbs | torque)
      command=(qsub -N "zturbo-$1" -S /bin/bash -V -r y -j oe -l "walltime=$WALLTIME"
        ${PARTITION:+-q "$PARTITION"} ${ACCOUNT:+-A "$ACCOUNT"} "${command[@]}")
      ;;
  esac
  command+=("${site_options[@]}" "$1.sh")
}

case $SCHEDULER in
  slurm) index=SLURM_ARRAY_TASK_ID ;;
  pbs) index=PBS_ARRAY_INDEX ;;
  torque) index=PBS_ARRAYID ;;
esac
if [[ $SHARDS == 1 ]]; then shard=0; else shard="\${$index:?}"; fi
shard_script=$(job_script "$CORES" "--shard \"$shard/$SHARDS\"")
merge_script=$(job_script 1 "--merge$([[ $RESTART == 0 ]] || echo ' --restart')")

if [[ $DRY_RUN != 0 ]]; then
  compose shard "$CORES"
  printf '# In %s/jobs:\n%s\n\n# shard.sh\n%s\n\n' "$results" "${command[*]}" "$shard_script"
  compose merge 1 JOB_ID
  printf '%s\n\n# merge.sh\n%s\n' "${command[*]}" "$merge_script"
  exit
fi

compose shard "$CORES"
command -v "${command[0]}" >/dev/null || refuse "there is no ${command[0]} here; DRY_RUN=1 shows the jobs"

# Once, here: a shard that restarted by itself would lose its rows at each requeue.
if [[ $RESTART != 0 ]]; then
  for argument in "${@:3}"; do
    [[ $argument =~ ^[a-z_]+$ ]] || break
    rm -f -- "$results/shards/$argument".*.h5
  done
fi

# Logs land in the working folder, whose name no scheduler option then has to carry.
mkdir -p -- "$results/jobs"
cd -- "$results/jobs"
printf '%s\n' "$shard_script" >shard.sh
printf '%s\n' "$merge_script" >merge.sh
shards_job=$("${command[@]}")
echo "shards: job $shards_job"
compose merge 1 "$shards_job"
merge_job=$("${command[@]}")
echo "merge: job $merge_job"
echo "logs: $results/jobs"
