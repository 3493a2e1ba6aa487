# Times one installed R package on one data set, with the package's default settings.
#   Rscript time-peer.R PACKAGE JOB FOLDER
# PACKAGE and JOB: GDINA or CDM with dina or gdina; slamR with path or screened-path.
# FOLDER holds responses.csv and q.csv. Prints "started" and "ended" around the timed work, then a line of JSON.

arguments <- commandArgs(trailingOnly = TRUE)
stopifnot(length(arguments) == 3)
package <- arguments[1]
job <- arguments[2]
invisible(suppressMessages(loadNamespace(package)))

q <- as.matrix(read.csv(file.path(arguments[3], "q.csv"), row.names = 1, check.names = FALSE))
answers <- as.matrix(read.csv(file.path(arguments[3], "responses.csv"), check.names = FALSE)[rownames(q)])
set.seed(1)

# One pattern of each DINA class: the unions of q-vectors.
class_patterns <- function() {
  patterns <- matrix(0, 1, ncol(q))
  for (item in seq_len(nrow(q))) patterns <- unique(rbind(patterns, t(pmax(t(patterns), q[item, ]))))
  patterns
}

penalty_path <- function(candidates, capable, incapable) {
  slamR::perform_shrink(answers, q, candidates, seq(-0.2, -4, by = -0.2), capable, incapable)
}

# `fit` is timed. Reading, listing the candidates and `likelihood` are not.
if (package == "GDINA") {
  fit <- function() GDINA::GDINA(answers, q, model = toupper(job), verbose = 0)
  likelihood <- function(result) as.numeric(logLik(result))
} else if (package == "CDM") {
  estimate <- if (job == "dina") CDM::din else CDM::gdina
  fit <- function() estimate(answers, q, progress = FALSE)
  likelihood <- function(result) as.numeric(result$loglike)
} else {
  if (job == "path") {
    candidates <- class_patterns()
    fit <- function() penalty_path(candidates, rep(0.8, nrow(q)), rep(0.2, nrow(q)))
  } else {
    start <- matrix(rbinom(nrow(answers) * ncol(q), 1, 0.5), nrow(answers))
    fit <- function() {
      screened <- slamR::adg_em(answers, start, q, max_iter = 50, err_prob = 0.2)
      penalty_path(screened$Z_candi, screened$c, screened$g)
    }
  }
  likelihood <- function(result) slamR::get_EM(answers, q, result$A_final, 0.2)$loglik
}

say <- function(...) {
  cat(..., "\n", sep = "")
  flush(stdout())
}
silently <- function(work) {
  sink(nullfile())
  on.exit(sink())
  work
}

say("started ", format(packageVersion(package)))
seconds <- system.time(result <- silently(fit()), gcFirst = FALSE)[["elapsed"]]
say("ended")
say(sprintf('{"seconds": %.4f, "logLikelihood": "%.4f"}', seconds, silently(likelihood(result))))
