; An activation that `refresh` brings back is removed in the place that its match had.
(defrule pair (a ?x) (b ?y) =>)
(watch activations)
(assert (a 1) (b 1) (b 2))
(run 1)
(assert (b 3))
(refresh pair)
(retract 1)
