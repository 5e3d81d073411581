Maximize
 objective: + 1.2 bread + 3.6 cake + 2 pie
Subject To
 oven: + 1 bread + 3 cake + 2 pie <= 240
 labour: + 2 bread + 10 cake + 5 pie <= 720
Bounds
 10 <= cake <= +inf
End
