\ One day's output of a company's four plants, in MWh. All figures are invented.
Minimize
 cost: 32 coal + 55 gas + 4 hydro + 95 peaker
Subject To
 demand: coal + gas + hydro + peaker = 1500
Bounds
 coal <= 900
 gas <= 800
 hydro <= 400
 peaker <= 700
End
