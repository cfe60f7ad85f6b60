\ two mills
Maximize
 gain: 3 ap + 1 aq + 2bp
Subject To
 a: ap + aq <= 4
 b: - bp >= -5
 p: ap + bp = 6
 few: ap <= 3
Bounds
 0 <= aq <= 9
End
