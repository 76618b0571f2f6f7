* Generalized maximum capacity path from node 0 to node 2
* vs is sent, vt is delivered, x enters an arc, y chooses it
* 15.0 stands in for infinite capacities
* x0, y0: input arc 1 from node 0 to node 1
* x1, y1: input arc 0 from node 1 to node 2
* x2, y2: input arc 2 from node 2 to node 2
* The objective is -vt, to be minimised
NAME gmcp FREE
ROWS
 N z
 E balance0
 E balance1
 E balance2
 L choice0
 L choice1
 L capacity0
 L capacity1
 L capacity2
COLUMNS
 x0 balance0 1.0
 x0 balance1 -0.5
 x0 capacity0 1.0
 x1 balance1 1.0
 x1 balance2 -2.0
 x1 capacity1 1.0
 x2 balance2 0.75
 x2 capacity2 1.0
 vs balance0 -1.0
 vt balance2 1.0
 vt z -1.0
 begin 'MARKER' 'INTORG'
 y0 choice0 1.0
 y0 capacity0 -15.0
 y1 choice1 1.0
 y1 capacity1 -3.0
 y2 capacity2 -0.0
 end 'MARKER' 'INTEND'
RHS
 rhs choice0 1
 rhs choice1 1
BOUNDS
 UP bound vs 7.5
 UP bound y0 1
 UP bound y1 1
 UP bound y2 1
ENDATA
