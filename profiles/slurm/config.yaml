# snakemake --profile profiles/slurm

default-resources:
  # Your account and partition go here. Without them, the cluster's defaults apply.
  # slurm_account: my_account
  # slurm_partition: my_partition
  mem_mb: 2000
  runtime: 30

executor: slurm
jobs: 200
local-cores: 2
# A retry gets more time and memory, and carries on from the job's checkpoint.
retries: 4
latency-wait: 60
# sacct needs accounting, and misses cancelled jobs.
slurm-status-command: squeue
