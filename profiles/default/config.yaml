scheduler: greedy  # quickest for many independent jobs
rerun-incomplete: true  # resume after a kill
show-failed-logs: true
quiet: [host]
