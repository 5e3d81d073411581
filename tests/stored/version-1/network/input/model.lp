Minimize
 objective: + 14 lorry(1) + 6 barge(1) + 1 store(1) + 18 lorry(2)
   + 6 barge(2) + 1 store(2) + 14 lorry(3) + 6 barge(3)
   + 1 store(3) + 18 lorry(4) + 6 barge(4) + 1 store(4)
Subject To
 mill(1): + 1 lorry(1) + 1 barge(1) <= 30
 town(1): + 1 lorry(1) - 1 store(1) = 20
 mill(2): + 1 lorry(2) + 1 barge(2) <= 30
 town(2): + 1 lorry(2) + 1 store(1) - 1 store(2) = 20
 mill(3): + 1 lorry(3) + 1 barge(3) <= 30
 town(3): + 1 lorry(3) + 1 barge(1) + 1 store(2) - 1 store(3) = 20
 mill(4): + 1 lorry(4) + 1 barge(4) <= 30
 town(4): + 1 lorry(4) + 1 barge(2) + 1 store(3) - 1 store(4) = 20
Bounds
 0 <= barge(1) <= 10
 0 <= barge(2) <= 10
 0 <= barge(3) <= 10
 0 <= barge(4) <= 10
End
