# Memory and runtime come from the rules. Add your site's account and partition here.
executor: slurm
jobs: 100
latency-wait: 60
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
