# What the recording scripts share: their arguments SEED and OUT, and the JSON Lines that they write.
suppressMessages({library(ccgarch); library(jsonlite)})
argv <- commandArgs(TRUE)
base_seed <- as.integer(argv[1])
out <- gzfile(argv[2], "w")
ns <- asNamespace("ccgarch")

number <- function(x) ifelse(is.finite(x), sprintf("%.17g", x), ifelse(is.na(x), "NaN", ifelse(x > 0, "Infinity", "-Infinity")))
short <- function(x) { s <- sprintf("%.10g", x); ifelse(is.finite(x) & suppressWarnings(as.numeric(s)) == x, s, number(x)) }
row_json <- function(x) paste0("[", paste(short(x), collapse = ","), "]")
encode <- function(x) {
  if (is.null(x)) return("null")
  if (is.list(x)) return(paste0("{", paste0('"', names(x), '":', vapply(x, encode, ""), collapse = ","), "}"))
  if (is.character(x)) return(as.character(toJSON(x, auto_unbox = TRUE)))
  if (is.matrix(x)) {
    rows <- paste0("[", paste(apply(x, 1, row_json), collapse = ","), "]")
    if (is.null(rownames(x)) || is.null(colnames(x))) return(rows)
    return(sprintf('{"index":%s,"columns":%s,"data":%s}', toJSON(rownames(x)), toJSON(colnames(x)), rows))
  }
  if (length(x) == 1) short(x) else row_json(x)
}
emit <- function(x) writeLines(encode(x), out)

datasets <- list()
dataset <- function(name, x) {
  datasets[[name]] <<- matrix(as.numeric(sprintf("%.6g", x)), nrow(x))
  emit(list(dataset = name, data = datasets[[name]]))
  paste0("@", name)
}
resolve <- function(x) if (is.character(x) && startsWith(x, "@")) datasets[[substring(x, 2)]] else x
last_rows <- function(fit) {
  for (k in intersect(c("h", "DCC", "std.resid"), names(fit))) fit[[k]] <- unname(tail(fit[[k]], 3))
  fit
}
