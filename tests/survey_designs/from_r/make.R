# Makes up rows.csv, and stores what R's survey package finds in it. Run here: Rscript make.R
library(survey)
options(survey.lonely.psu = "adjust")
set.seed(1)
n <- 160
rows <- data.frame(id = 1:n, stratum = rep(1:5, each = 32), psu = rep(1:2, 5, each = 16))
rows$uneven <- ifelse(rows$stratum == 1, 1, sample(3, n, TRUE))
rows$w <- round(rlnorm(n, 3, 0.6), 1)
rows$w2 <- round(rows$w * rlnorm(n, 0, 0.3), 1)
rows$sex <- sample(2, n, TRUE)
rows$town <- ifelse(rows$stratum == 5, 1, rows$psu)
latent <- rnorm(10)[2 * rows$stratum + rows$psu - 2] / 2 + rnorm(n)
answer <- function(x) ifelse(runif(n) < 0.1, 0, cut(x, c(-Inf, -0.5, 0.5, Inf), labels = FALSE))
rows$pre <- answer(latent)
rows$post <- answer(latent + rnorm(n, 0.3, 0.5))
rows$misses <- sample(0:2, n, TRUE, c(0.6, 0.2, 0.2))

clustered <- svydesign(~psu, strata = ~stratum, weights = ~w, data = rows, nest = TRUE)
made <- function(design, ...) weights(as.svrepdesign(design, ...), "analysis")
signs <- 2 * hadamard(15)[-1, ] - 1
replicates <- list(
  jk = made(svydesign(~ I(id %% 12), weights = ~w, data = rows), type = "JK1"),
  jkn = made(clustered, type = "JKn"),
  brr = made(clustered, type = "BRR"),
  fay = made(clustered, type = "Fay", fay.rho = 0.5),
  # A few are stretched, so that they can be negative.
  sdr = rows$w * (1 + ifelse(rows$id %% 20, 8^-0.5, 0.625) * (signs[rows$id %% 15 + 1, ] - signs[(rows$id + 1) %% 15 + 1, ]))
)
for (name in names(replicates)) {
  rows[paste0(name, "_", seq_len(ncol(replicates[[name]])))] <- replicates[[name]]
}
write.csv(rows, "rows.csv", row.names = FALSE, quote = FALSE)

rows <- transform(read.csv("rows.csv"), a = factor(pre), b = factor(post))
long <- rbind(transform(rows, wave = 1), transform(rows, wave = 2, a = b, w = w2))
long <- subset(long, misses != wave)
design <- function(data, ids, ...) svydesign(ids, data = data, nest = TRUE, ...)
clustered <- function(data, ids = ~psu) design(data, ids, strata = ~stratum, weights = ~w)
twice <- function(design) unname(vcov(svymean(~ a + b, design)))
groups <- function(design, by) {
  first <- c(1, 3, 5, 7, 2, 4, 6, 8)  # svyby alternates the groups
  unname(vcov(svyby(~a, by, design, svymean, covmat = TRUE))[first, first])
}
replicated <- function(name, ...) {
  columns <- paste0("^", name, "_")
  whole <- svrepdesign(data = rows, weights = ~w, repweights = columns, mse = TRUE, ...)
  part <- subset(whole, stratum < 4)
  list(groups = groups(whole, ~sex), twice = twice(whole), degf = degf(whole),
       part = unname(vcov(svymean(~a, part))), part_degf = degf(part))
}
values <- list(
  version = as.character(packageVersion("survey")),
  shared_clusters = groups(clustered(rows), ~sex),
  whole_clusters = groups(clustered(rows), ~town),
  lonely_cluster = groups(clustered(rows, ~uneven), ~sex),
  subpopulation = groups(subset(clustered(rows), id > 16 & misses != 1), ~sex),
  strata_alone = groups(clustered(rows, ~1), ~sex),
  weighted_panel = twice(design(rows, ~1, weights = ~w)),
  clustered_panel = twice(clustered(rows)),
  rotating = groups(design(transform(long, w = 1), ~id, weights = ~w), ~wave),
  rotating_weighted = groups(design(long, ~id, weights = ~w), ~wave),
  rotating_stratified = groups(clustered(long, ~id), ~wave),
  rotating_clustered = groups(clustered(long), ~wave),
  jk = replicated("jk", type = "JK1", scale = 11 / 12),
  jkn = replicated("jkn", type = "JKn", scale = 1, rscales = rep(0.5, 10)),
  brr = replicated("brr", type = "BRR"),
  fay = replicated("fay", type = "Fay", rho = 0.5),
  sdr = replicated("sdr", type = "successive-difference")
)
writeLines(jsonlite::toJSON(values, digits = I(12), auto_unbox = TRUE), "values.json")
