# Times one installed R package on one data set, with the package's default settings.
#   Rscript time-peer.R PACKAGE JOB FOLDER
# PACKAGE and JOB: GDINA or CDM with dina or gdina; slamR with path or screened-path; HighDimenCDM with classify;
# edina with learn-q. FOLDER holds responses.csv and q.csv. Peer.cs describes the three lines of output.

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

bit_rows <- function(bits) paste(apply(bits * 1, 1, paste, collapse = ""), collapse = " ")

# `fit` is timed. Reading, listing the candidates and `outcome` are not.
if (package == "GDINA") {
  fit <- function() GDINA::GDINA(answers, q, model = toupper(job), verbose = 0)
  outcome <- function(result) as.numeric(logLik(result))
} else if (package == "CDM") {
  estimate <- if (job == "dina") CDM::din else CDM::gdina
  fit <- function() estimate(answers, q, progress = FALSE)
  outcome <- function(result) as.numeric(result$loglike)
} else if (package == "HighDimenCDM") {
  fit <- function() HighDimenCDM::stEM(answers, q)
  outcome <- function(result) bit_rows(result$alpha)
} else if (package == "edina") {
  fit <- function() edina::edina(answers, k = ncol(q))
  outcome <- function(result) bit_rows(edina::extract_q_matrix(result, binary = TRUE))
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
  outcome <- function(result) slamR::get_EM(answers, q, result$A_final, 0.2)$loglik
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
used <- system.time(result <- silently(fit()), gcFirst = FALSE)
say(sprintf("ended %.4f", used[["user.self"]] + used[["sys.self"]]))
say("result ", format(silently(outcome(result)), digits = 15))
