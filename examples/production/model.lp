\ Two years of quarters. The second repeats for ever.
Minimize
 cost:
  + 20 make_1 + 29 overtime_1 + 2 stock_1
  + 20 make_2 + 29 overtime_2 + 2 stock_2
  + 20 make_3 + 29 overtime_3 + 2 stock_3
  + 20 make_4 + 29 overtime_4 + 2 stock_4
  + 20 make_5 + 29 overtime_5 + 2 stock_5
  + 20 make_6 + 29 overtime_6 + 2 stock_6
  + 20 make_7 + 29 overtime_7 + 2 stock_7
  + 20 make_8 + 29 overtime_8 + 2 stock_8
Subject To
 demand_1: make_1 + overtime_1 - stock_1 = 30
 demand_2: make_2 + overtime_2 + stock_1 - stock_2 = 70
 demand_3: make_3 + overtime_3 + stock_2 - stock_3 = 120
 demand_4: make_4 + overtime_4 + stock_3 - stock_4 = 20
 demand_5: make_5 + overtime_5 + stock_4 - stock_5 = 30
 demand_6: make_6 + overtime_6 + stock_5 - stock_6 = 70
 demand_7: make_7 + overtime_7 + stock_6 - stock_7 = 120
 demand_8: make_8 + overtime_8 + stock_7 - stock_8 = 20
Bounds
 make_1 <= 80
 make_2 <= 80
 make_3 <= 80
 make_4 <= 80
 make_5 <= 80
 make_6 <= 80
 make_7 <= 80
 make_8 <= 80
End
