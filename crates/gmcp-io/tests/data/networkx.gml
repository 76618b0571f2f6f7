graph [
  directed 1
  multigraph 1
  node [
    id 0
    label "Z&#252;rich"
  ]
  node [
    id 1
    label "Bern"
  ]
  node [
    id 2
    label "007"
  ]
  node [
    id 3
    label "New York"
  ]
  edge [
    source 0
    target 1
    key 0
    capacity 1200.5
    factor 0.95
  ]
  edge [
    source 1
    target 2
    key 0
    capacity 25000
    factor 0.5
  ]
  edge [
    source 2
    target 3
    key 0
    capacity 3
    factor 1
  ]
  edge [
    source 2
    target 3
    key 1
    capacity +INF
    factor 0.125
  ]
]
