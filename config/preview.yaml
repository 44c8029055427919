# Every figure of the paper, from few replicates.
name: preview
replicates: 10
