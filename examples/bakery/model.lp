Maximize
 profit: 1.2 bread + 5 cake + 2 pie
Subject To
 oven: bread + 3 cake + 2 pie <= 240
 labour: 2 bread + 10 cake + 5 pie <= 720
Bounds
 cake >= 10
End
