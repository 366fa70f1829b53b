Creator "x"
graph [
 directed 1
 node [ id 1 label "Zoë &amp; &#65;" graphics [ x 1 ] ]
 node [ id 2 label "b" age 3 ]
 edge [ source 1 target 2 weight 2.5 ]
]
