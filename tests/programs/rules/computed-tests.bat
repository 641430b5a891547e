; Tests that compute: in a pattern and at a join, on multifields, with many operands, and with an error.
(defrule within (row $?before ?x&:(> (* 2 ?x) (length$ ?before)) $?) => (println "within " ?x))
(defrule joined (size ?n) (row $?all&:(= (length$ ?all) (+ ?n 1))) => (println "joined " ?all))
(defrule wide
  (nine ?a ?b ?c ?d ?e ?f ?g ?h ?i) (size ?n&:(= ?n (- (+ ?a ?b ?c ?d ?e ?f ?g ?h ?i) 43)))
  => (println "wide " ?n))
(defrule either (size ?n) (limit ?m&1|:(evenp (div ?m ?n))) => (println "either " ?n " " ?m))
(defrule absent (size ?n) (not (limit ?m&:(< (mod ?m ?n) 0))) => (println "absent " ?n))
(assert (size 2) (row 1 0 5) (nine 1 2 3 4 5 6 7 8 9) (limit 4) (limit 6) (limit 1))
(run)
(assert (size 0))
(agenda)
