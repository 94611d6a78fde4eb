# Writes r_forecast.json, with the choices and benchmarks of R's forecast package. From the top of the repository:
#   apt-get install r-cran-forecast r-cran-jsonlite
#   Rscript tests/reference/r_forecast.R
suppressMessages(library(forecast))
data <- function(name) read.csv(sprintf("datasets/%s.csv", name))
airline <- ts(data("airline")$passengers, frequency = 12)
sales <- ts(read.csv("chapters/data/online-sales.csv")$ECOMNSA, frequency = 4)
oj <- data("orange_juice")

chosen <- function(y, ...) {
  fit <- auto.arima(y, approximation = FALSE, ...)
  list(order = fit$arma[c(1, 6, 2)], seasonal = fit$arma[c(3, 7, 4)], names = I(names(coef(fit))), aicc = fit$aicc)
}
ends <- function(f) c(tail(f$mean, 1), tail(f$lower, 1), tail(f$upper, 1))
known <- window(airline, end = c(10, 12))
logs <- Arima(known, c(0, 1, 1), c(0, 1, 1), lambda = 0)
parts <- stl(log(airline), s.window = 11, s.jump = 1, t.jump = 1, l.jump = 1)$time.series

jsonlite::write_json(list(
  forecast = as.character(packageVersion("forecast")),
  chosen = list(
    airline = chosen(log(airline)),
    passengers = chosen(airline),
    sales = chosen(log(sales)),
    nile = chosen(data("nile")$flow),
    swiss = chosen(log(data("swiss_gdp")$gdp)),
    saving = chosen(data("us_saving")$saving),
    returns = chosen(data("dem_gbp")$change[1:300]),
    income = chosen(data("us_saving")$saving, xreg = cbind(income = data("us_saving")$income)),
    frost = chosen(100 * diff(log(oj$price / oj$ppi)), xreg = cbind(fdd = oj$fdd[-1]), max.q = 0),
    every = chosen(data("nile")$flow, stepwise = FALSE),
    bic = chosen(data("nile")$flow, ic = "bic")
  ),
  stl = list(seasonal = c(parts[1:14, 1]), trend = c(parts[131:144, 2])),
  strength = sapply(list(log(airline), log(sales), ts(oj$price, frequency = 12)), forecast:::seas.heuristic),
  naive = ends(naive(known, 14, level = 80)),
  snaive = ends(snaive(known, 14, level = 80)),
  mase = accuracy(snaive(known, 1), airline)[2, "MASE"],
  median = c(forecast(logs, 14)$mean)
), "tests/reference/r_forecast.json", digits = 10, auto_unbox = TRUE, pretty = TRUE)
