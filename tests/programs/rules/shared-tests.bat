; A rule that shares a test with another keeps it when that other is replaced.
(defrule first (a ?x&:(oddp ?x)) (b ?y&:(evenp (+ ?x ?y))) => (println first))
(defrule second (a ?x&:(oddp ?x)) (b ?y&:(evenp (+ ?x ?y))) => (println second " " ?x " " ?y))
(defrule first (c ?z&:(symbolp ?z)) => (println replaced))
(assert (a 1) (a 2) (b 3) (b 4) (c d))
(run)
; A module in focus goes with `clear`.
(defmodule ALERT)
(defrule quiet (declare (auto-focus TRUE)) (not (alarm)) =>)
(clear)
(get-focus-stack)
