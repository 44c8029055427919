#!/usr/bin/env bash
# Runs the smoke study on a private one-node SLURM on loopback, and compares it with a local run.
# Not part of `make test`: it needs root, Debian's slurm-wlm and munge, and `make smoke` first.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
export PATH="$root/.venv/bin:$PATH"
work=$(mktemp -d)
chmod 755 "$work"
daemons=()
trap 'kill "${daemons[@]}"; wait; echo "Logs and results are in $work"' EXIT

export SLURM_CONF="$work/slurm.conf"
node=$(hostname -s)
cat > "$SLURM_CONF" <<CONF
ClusterName=check
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=3600
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000
PartitionName=check Nodes=$node Default=YES State=UP
CONF
# Snakemake's plugin clears SLURM_CONF, and without it SLURM's commands would search DNS for a cluster.
mkdir "$work/bin"
for command in sacct sacctmgr sbatch scancel scontrol sinfo squeue srun; do
    printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v $command)" > "$work/bin/$command"
    chmod +x "$work/bin/$command"
done
PATH="$work/bin:$PATH"

mungekey --create --keyfile "$work/munge.key"
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2> "$work/munged.log" &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    "$daemon" -D 2> "$work/$daemon.log" &
    daemons+=($!)
done
timeout 60 bash -c 'until sinfo --noheader | grep -q idle; do sleep 1; done'

tssdr init "$work/study"
cd "$work/study"
# This cluster keeps no accounts, so job states come from squeue.
timeout 1200 snakemake --profile profiles/slurm --configfile config/smoke.yaml \
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 5
echo "SLURM completed $(squeue --noheader --states=COMPLETED | wc -l) jobs."

python - "$root/results/smoke/rows" results/smoke/rows <<'PYTHON'
import sys
from pathlib import Path

import pandas as pd

local, cluster = (sorted(Path(folder).glob("*.parquet")) for folder in sys.argv[1:])
assert local, "Run `make smoke` first."
for ours, theirs in zip(local, cluster, strict=True):
    pd.testing.assert_frame_equal(pd.read_parquet(ours), pd.read_parquet(theirs), check_exact=True)
print(f"The rows of all {len(local)} experiments are identical.")
PYTHON
