graph [
  directed 1
  node [
    id 0
    label "ann"
  ]
  node [
    id 1
    label "bob"
  ]
  node [
    id 2
    label "c, d"
  ]
  node [
    id 3
    label "x"
  ]
  node [
    id 4
    label "y"
  ]
  node [
    id 5
    label "zo&#235;"
  ]
  edge [
    source 0
    target 1
    weight 1
  ]
  edge [
    source 1
    target 2
    weight 2
  ]
  edge [
    source 2
    target 0
    weight 3
  ]
  edge [
    source 1
    target 5
    weight 4
  ]
  edge [
    source 3
    target 4
    weight 5
  ]
]
