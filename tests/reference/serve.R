# Evaluates one R expression a line from standard input, with an installed ccgarch in scope, and
# answers each with a line of JSON in the form that record.R writes.
suppressMessages(library(ccgarch))
scope <- new.env(parent = asNamespace("ccgarch"))
plain <- function(x) {
  if (is.list(x)) return(lapply(x, plain))
  if (is.matrix(x) && !is.null(rownames(x)) && !is.null(colnames(x)))
    return(list(index = rownames(x), columns = colnames(x), data = unname(x)))
  unname(x)
}
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  # What ccgarch prints must not pass for an answer.
  printed <- capture.output(answer <- tryCatch(list(value = plain(eval(parse(text = line), scope))),
                                               error = function(e) list(error = conditionMessage(e))))
  cat(jsonlite::toJSON(answer, digits = I(17), auto_unbox = TRUE, null = "null", na = "string"), "\n")
  flush(stdout())
}
