"""From a seed to result rows. An edit to the code here makes the study run again."""
