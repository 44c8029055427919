scheduler: greedy  # quickest for many independent jobs
rerun-incomplete: true  # resume after a kill
show-failed-logs: true
logger: tssdr  # a screenful; the account of each job is in .snakemake/log/
quiet: [host]
