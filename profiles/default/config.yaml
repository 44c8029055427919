scheduler: greedy  # quickest for many independent jobs
rerun-incomplete: true  # resume after a kill
show-failed-logs: true
# Params carry the hash of the code that matters, so editing a rule's text reruns nothing.
rerun-triggers: [mtime, params, input]
