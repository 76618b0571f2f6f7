\ Generalized maximum capacity path from node 0 to node 2
\ vs is sent, vt is delivered, x enters an arc, y chooses it
\ 15.0 stands in for infinite capacities
\ x0, y0: input arc 1 from node 0 to node 1
\ x1, y1: input arc 0 from node 1 to node 2
\ x2, y2: input arc 2 from node 2 to node 2
Maximize
 z: vt
Subject To
 balance0: + x0 - vs = 0
 balance1: - 0.5 x0 + x1 = 0
 balance2: - 2.0 x1 + 0.75 x2 + vt = 0
 choice0: + y0 <= 1
 choice1: + y1 <= 1
 capacity0: + x0 - 15.0 y0 <= 0
 capacity1: + x1 - 3.0 y1 <= 0
 capacity2: + x2 + 0.0 y2 <= 0
Bounds
 0 <= vs <= 7.5
Binary
 y0
 y1
 y2
End
