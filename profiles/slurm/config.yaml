# snakemake --profile profiles/slurm. docs/clusters.md explains it.

default-resources:
  # Your account and partition go here. Without them, the cluster's defaults apply.
  # slurm_account: my_account
  # slurm_partition: my_partition
  # No submission asks for more, retries included. A longer job goes on from its checkpoint.
  max_runtime: 240 # minutes
  max_mem_mb: 4000
  # For rules of your own
  mem_mb: 2000
  runtime: 30

executor: slurm
jobs: 32 # submissions at a time, each of one core
local-cores: 2
# A job that fails is tried again with more memory. One that is only cut off needs no retry.
retries: 2
latency-wait: 60
# sacct needs accounting, and misses cancelled jobs.
slurm-status-command: squeue
