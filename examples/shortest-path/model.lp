\ One unit of flow enters at the coast, and moves on by one leg in each stage.
Minimize
 hours:
  + 5 coast_coast_1 + 8 coast_hills_1 + 4 hills_coast_1 + 6 hills_hills_1
  + 9 coast_coast_2 + 6 coast_hills_2 + 4 hills_coast_2 + 3 hills_hills_2
  + 7 coast_coast_3 + 9 coast_hills_3 + 4 hills_coast_3 + 5 hills_hills_3
Subject To
 at_coast_1: coast_coast_1 + coast_hills_1 = 1
 at_hills_1: hills_coast_1 + hills_hills_1 = 0
 at_coast_2: coast_coast_2 + coast_hills_2 - coast_coast_1 - hills_coast_1 = 0
 at_hills_2: hills_coast_2 + hills_hills_2 - coast_hills_1 - hills_hills_1 = 0
 at_coast_3: coast_coast_3 + coast_hills_3 - coast_coast_2 - hills_coast_2 = 0
 at_hills_3: hills_coast_3 + hills_hills_3 - coast_hills_2 - hills_hills_2 = 0
End
