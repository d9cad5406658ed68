# Every script starts by sourcing this, from the package's root.
source("bench/lib/harness.R")
source("bench/lib/problems.R")
source("bench/lib/slasso.R")
