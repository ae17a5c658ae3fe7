"""What follows from a model's limits, and what else an analyst must hear.

crossing       the estimated shelf life
claim          the shelf life that ICH Q1E lets one propose, and departures from it
flags          single results outside the specification, or far from their line
history        a batch against the others
combinations   which strengths and packs were tested when
cautions       the remaining diagnostics
release        what a new batch must measure at release
planning       the power of a study that has not yet been run
durations      times in words
"""
