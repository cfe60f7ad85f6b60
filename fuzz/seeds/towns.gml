graph [
 directed 1
 node [ id 0 label "Zo&#235;" graphics [ x 1 ] ]
 node [ id 1 label "B" ]
 edge [ source 0 target 1 weight 4 ]
]
