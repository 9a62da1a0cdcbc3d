"""VaR, expected shortfall and layer premiums, all per loss: fitted and empirical."""
