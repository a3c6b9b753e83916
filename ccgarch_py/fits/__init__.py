"""What every fit does: append, forecast, simulate, risk, report, plot and save."""
