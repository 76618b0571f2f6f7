Creator "igraph version 0.10.2"
Version 1
graph
[
  directed 1
  node
  [
    id 0
    name "Zürich"
  ]
  node
  [
    id 1
    name "Bern"
  ]
  node
  [
    id 2
    name "007"
  ]
  node
  [
    id 3
    name "New York"
  ]
  edge
  [
    source 0
    target 1
    capacity 1200.5
    factor 0.95
  ]
  edge
  [
    source 1
    target 2
    capacity 25000
    factor 0.5
  ]
  edge
  [
    source 2
    target 3
    capacity 3
    factor 1
  ]
  edge
  [
    source 2
    target 3
    capacity Inf
    factor 0.125
  ]
]
