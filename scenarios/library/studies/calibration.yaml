# The log is no real ship's. keelsim made it from the bundled bulk carrier with known figures,
# and added noise, gaps and wild values. The hull fouls by 6 % a year.
study: calibration
title: A bulk carrier's noon reports, made by keelsim
ship: bulk-carrier
log:
  file: noon-reports.csv
  given: {distance: distance, duration: hours, draught: draught, wind_speed: wind}
  measured: {me.fuel_used: fuel, propeller.propeller_speed: rpm}
fit_until: 2025-07-01
