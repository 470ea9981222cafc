keep-going: true
rerun-incomplete: true
quiet: [rules, host, reason]
scheduler: greedy  # the default starts a solver for each choice among jobs that are all alike
rerun-triggers: [mtime]  # the stamps cover the others, whose checks slow every start
scheduler-subsample: 32  # else it weighs every waiting job each time that one ends
